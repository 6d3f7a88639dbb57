from .decimals import known as known, log10 as log10, significant as significant
from .parsing import (
    EXACT as EXACT,
    Exact as Exact,
    parse_number as parse_number,
    parse_whole as parse_whole,
    plain_minus as plain_minus,
    quoted as quoted,
)
from .ranges import Range as Range, parse_range as parse_range
