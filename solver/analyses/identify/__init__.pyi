from .identifying import identify_samples
from .record import DEFAULT_TOLERANCE, Identification, parse_tolerance

__all__ = ["DEFAULT_TOLERANCE", "Identification", "identify_samples", "parse_tolerance"]
