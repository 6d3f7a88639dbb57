from .collocation import box_spectrum
from .record import DEFAULT_THRESHOLD, Stability, parse_threshold
from .verdict import stability_steps

__all__ = ["DEFAULT_THRESHOLD", "Stability", "box_spectrum", "parse_threshold", "stability_steps"]
