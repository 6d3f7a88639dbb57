from .collocation import box_spectrum
from .record import DEFAULT_THRESHOLD, Stability, parse_threshold
from .verdict import linear_stability, stability_steps, warm_up

__all__ = [
    "DEFAULT_THRESHOLD",
    "Stability",
    "box_spectrum",
    "linear_stability",
    "parse_threshold",
    "stability_steps",
    "warm_up",
]
