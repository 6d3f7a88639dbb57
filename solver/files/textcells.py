"""One line of text as cells, and one cell as a number."""

import csv
import re

from solver.numbers.parsing import plain_minus

SEPARATORS = (";", "\t", ",", "|", " ")
"""A space stands for any run of white space."""

_COMMENT = re.compile(r"""\s*["']?(?!#N/A|#[A-Z/0]+[!?])(?:[#%!@]+|//)""")
"""A spreadsheet's #DIV/0! is a broken value, and no comment."""
_TRAILING = re.compile(r"\s(?:#|[%!]\s|//).*")
_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+))(?:(?:[eEdDqQ]|\*\^|\s?[*×]\s?10\^)([+-]?\d+)|(?<=\d)([+-]\d{3}))?",
    re.ASCII,
)
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity)", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-\d*\.\d)")


def comment(line: str) -> str | None:
    """The text of a comment line, or None for any other."""
    found = _COMMENT.match(line)
    return line[found.end() :] if found else None


def cells(line: str, separator: str) -> list[str]:
    """Without quotes, padding, a comment after them, or empty ones at the end."""
    line = _TRAILING.sub("", line)
    if separator == " ":
        # Fortran's fixed widths leave no room for a space before a minus.
        return [cell.strip('"') for cell in _RUN_TOGETHER.sub(" ", line).split()]
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        row = None
    row = [cell.strip() for cell in row or line.split(separator)]
    while row and not row[-1]:
        row.pop()
    return row


def number(cell: str) -> float | None:
    """The value of `1.5`, `1,5`, `1.5D-3`, `1.5-103` (Fortran's three-digit exponent) or `1.5*^-3`."""
    text = cell if cell.isascii() else plain_minus(cell).strip("\u200b")
    text = text.strip("'")
    if found := _NUMBER.fullmatch(text):
        mantissa, exponent, bare = found.groups()
        if bare and "." not in mantissa:
            return None
        return float(f"{mantissa.replace(',', '.')}e{exponent or bare or 0}")
    return float(text) if _NOT_FINITE.fullmatch(text) and text.isascii() else None
