from .soliton import Soliton
from .solving import rough_solve, solve, solve_steps
from .states import BoundedState, state_steps
from .verifying import verify_steps
from .warming import warm_up

__all__ = [
    "BoundedState",
    "Soliton",
    "rough_solve",
    "solve",
    "solve_steps",
    "state_steps",
    "verify_steps",
    "warm_up",
]
