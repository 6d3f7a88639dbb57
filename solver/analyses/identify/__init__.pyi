from .identifying import identify_samples as identify_samples
from .record import (
    DEFAULT_TOLERANCE as DEFAULT_TOLERANCE,
    Identification as Identification,
    parse_tolerance as parse_tolerance,
)
