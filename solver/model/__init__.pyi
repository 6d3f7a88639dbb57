from .classes import classes_in, code_classes, code_order, count_classes, gap_of_alphabet
from .codes import (
    MAX_SYMBOLS,
    Code,
    Symbol,
    check_alphabet,
    format_code,
    mirrored,
    negated,
    number,
    parse_code,
    parse_word,
    whole_symbols,
)
from .equation import MAX_DEPTH, MAX_GAP, Equation
from .records import Bracket, Child, ErrorEstimate, Progress, Real, Verification
from .settings import DEFAULT_DIGITS, DEFAULT_PSI_INF, DEFAULT_STEP, MAX_DIGITS, METHODS, Settings
from .steps import quietly

__all__ = [
    "DEFAULT_DIGITS",
    "DEFAULT_PSI_INF",
    "DEFAULT_STEP",
    "MAX_DEPTH",
    "MAX_DIGITS",
    "MAX_GAP",
    "MAX_SYMBOLS",
    "METHODS",
    "Bracket",
    "Child",
    "Code",
    "Equation",
    "ErrorEstimate",
    "Progress",
    "Real",
    "Settings",
    "Symbol",
    "Verification",
    "check_alphabet",
    "classes_in",
    "code_classes",
    "code_order",
    "count_classes",
    "format_code",
    "gap_of_alphabet",
    "mirrored",
    "negated",
    "number",
    "parse_code",
    "parse_word",
    "quietly",
    "whole_symbols",
]
