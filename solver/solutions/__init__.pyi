from .soliton import Soliton
from .solving import rough_solve, solve, solve_steps, warm_up
from .states import BoundedState, state_steps
from .verifying import verify_steps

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
