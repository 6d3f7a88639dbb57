"""The cells of a line of text, and the number in a cell, as each program spells it."""

import csv
import math
import re

from solver.numbers.parsing import plain_minus

SEPARATORS = (";", "\t", ",", "|", " ")
"""A space stands for any run of white space."""

_COMMENT = re.compile(r"""\s*["']?(?!#N/A|#[A-Z/0]+[!?])(?:[#%!@]+|//)""")
"""A spreadsheet's #DIV/0! is a broken value, and no comment."""
_TRAILING = re.compile(r"\s(?:#|[%!]\s|//).*")
_DECIMAL = re.compile(
    r"([+-]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+))(?:`(?:`-?)?(?:\d+(?:[.,]\d*)?)?)?"
    r"(?:(?:[eEdDqQf]|\*\^|\s?[*×]\s?10\^)([+-]?\d+)|(?<=\d)([+-]\d{3}))?",
    re.ASCII,
)
_FRACTION = re.compile(r"([+-]?)(\d+)//?(\d+)", re.ASCII)
_OF_PI = re.compile(r"([+-]?)(?:(\d+)(?:/(\d+))?\*)?Pi(?:/(\d+))?", re.ASCII)
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-\d*\.\d)")

_UNIT = r"\*?(?:im|[ijI])"
_IMAGINARY = re.compile(rf"(.+?){_UNIT}|\((.+?){_UNIT}\)")
_SECOND_SIGN = re.compile(r"(?<=[\d.`])(?<!``)(?:\+?(?=-)|(?=\+))")
_PART = r"\s*([+-]?[\d.][\w.`*^+-]*)\s*"
_PAIR = re.compile(rf"(?<![\w)])\({_PART},{_PART}\)|Complex\[{_PART},{_PART}\]")
_SPACED = re.compile(rf"(?<=[\d.`]) +([+−-]) +([\d.][\d.,`*^eEf+−-]*?) ?({_UNIT})\b")


def comment(line: str) -> str | None:
    """The text of a comment line, or None for any other."""
    found = _COMMENT.match(line)
    return line[found.end() :] if found else None


def cells(line: str, separator: str) -> list[str]:
    """Without quotes, padding, a comment after them, or empty ones at the end."""
    line = _complex_joined(_TRAILING.sub("", line))
    if separator == " ":
        return [cell for word in line.split() for cell in _parted(word.strip('"'))]
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        row = None
    row = [cell.strip() for cell in row or line.split(separator)]
    while row and not row[-1]:
        row.pop()
    return row


def _complex_joined(line: str) -> str:
    """Fortran's `(1, -2)` and Julia's `1 - 2im` with no separator inside."""

    def joined(pair: re.Match[str]) -> str:
        real, imaginary = filter(None, pair.groups())
        return f"({real}+{imaginary.removeprefix('+')}j)"

    return _SPACED.sub(r"\1\2\3", _PAIR.sub(joined, line))


def _parted(word: str) -> list[str]:
    """Fortran's fixed widths leave no room for a space before a minus."""
    return [word] if _IMAGINARY.fullmatch(word) else _RUN_TOGETHER.split(word)


def number(cell: str) -> complex | None:
    """The value of a real number, or of `1-2i`, `(1-2j)`, `1-2im` or `1-2*I`."""
    text = (cell if cell.isascii() else plain_minus(cell).strip("\u200b")).strip("'")
    if (value := _real(text)) is not None or not (found := _IMAGINARY.fullmatch(text)):
        return value
    *first, last = _SECOND_SIGN.split(found[1] or found[2], maxsplit=1)
    real, imaginary = _real(first[0]) if first else 0.0, _real(last)
    return None if real is None or imaginary is None else complex(real, imaginary)


def _real(text: str) -> float | None:
    """1.5 or 1,5; Fortran's 1.5D-3 and 1.5-103; Mathematica's 1.5`20.*^-3, 3/2 and (3*Pi)/2."""
    if found := _DECIMAL.fullmatch(text):
        mantissa, exponent, bare = found.groups()
        if bare and "." not in mantissa:
            return None
        return float(f"{mantissa.replace(',', '.')}e{exponent or bare or 0}")
    if found := _FRACTION.fullmatch(text) or _OF_PI.fullmatch(re.sub(r"^\((.*Pi)\)/", r"\1/", text)):
        sign, above, *below = found.groups("1")
        divisor = math.prod(map(float, below))
        return float(sign + above) * (math.pi if "Pi" in text else 1) / divisor if divisor else math.nan
    return float(text) if _NOT_FINITE.fullmatch(text) and text.isascii() else None
