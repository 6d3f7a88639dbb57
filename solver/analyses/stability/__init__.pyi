from .collocation import box_spectrum as box_spectrum
from .record import (
    DEFAULT_THRESHOLD as DEFAULT_THRESHOLD,
    Stability as Stability,
    parse_threshold as parse_threshold,
)
from .verdict import (
    linear_stability as linear_stability,
    stability_steps as stability_steps,
    warm_up as warm_up,
)
