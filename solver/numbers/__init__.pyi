from .decimals import known, log10, significant
from .parsing import EXACT, Exact, parse_number, parse_whole, plain_minus, quoted
from .ranges import Range, parse_range

__all__ = [
    "EXACT",
    "Exact",
    "Range",
    "known",
    "log10",
    "parse_number",
    "parse_range",
    "parse_whole",
    "plain_minus",
    "quoted",
    "significant",
]
