from .resampling import resample as resample
from .soliton import Soliton as Soliton, way_so_far as way_so_far
from .solving import (
    rough_solve as rough_solve,
    solve as solve,
    solve_steps as solve_steps,
    warm_up as warm_up,
)
from .states import BoundedState as BoundedState, state_steps as state_steps
from .verifying import verify_steps as verify_steps
