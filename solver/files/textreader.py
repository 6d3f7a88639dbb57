"""A table of numbers from text, as people, spreadsheets and Fortran save it."""

import codecs
import csv
import math
import re
from array import array
from collections import Counter
from dataclasses import dataclass, field

from solver.errors import InputError
from solver.files.columns import role
from solver.numbers.parsing import plain_minus, quoted

MOST_STRAYS = 3
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PROBES = 40
_WIDEST = 1_000_000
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


@dataclass
class TextTable:
    """`values` holds the rows one after another, and `lines` the line that each came from.

    A cell that is no finite number is NaN, and `faults` has the first in each column: it matters only if
    that column is used. `headings` are the lines above that could name the columns, nearest first, and
    `skipped` the places of those that hold only numbers.
    """

    width: int = 0
    values: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    faults: dict[int, str] = field(default_factory=dict)
    headings: list[list[str]] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)


def decoded(data: bytes) -> str:
    """The text, in the encoding that its start shows. Numbers are the same in every 8-bit code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or "cp1252", "replace")
    if len(re.findall("[\0-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) / 50:
        raise InputError("it is not text, and in no form that is read here: save it as plain text")
    return text.replace("\ufeff", "").rstrip("\x1a")


def split_lines(text: str) -> list[str]:
    """As an editor numbers them."""
    return re.sub(r"\r+\n|\r", "\n", text).split("\n") if "\r" in text else text.split("\n")


def read_table(lines: list[str]) -> TextTable:
    """Raises `InputError`, with the line, for a row that is not like the others."""
    separator, pattern = _layout(lines)
    table = TextTable(len(pattern))
    marks: dict[str, int] = {}
    for place, line in enumerate(lines, start=1):
        if table.lines and "." in marks and _take_plain(table, line, separator):
            table.lines.append(place)
            continue
        remark = comment(line)
        if remark is not None and table.lines:
            continue
        row = cells(line if remark is None else remark, separator)
        if not any(row):
            continue
        heading = not table.lines and (remark is not None or not _is_data(row, pattern, table.headings))
        if not table.lines and remark is None and _is_stray(line, row, table.width):
            heading = len(table.skipped) < MOST_STRAYS or heading
            table.skipped.append(place)
        if heading:
            table.headings[:0] = _headings(line if remark is None else remark, separator, table.width)
            del table.headings[8:]
            continue
        if len(row) > table.width or (len(row) < table.width and (separator == " " or len(row) < 2)):
            raise InputError(
                f"line {place} has {len(row)} value{'s' if row[1:] else ''} where most have {table.width}"
                f" ({quoted(line.strip())}): mend it, or start it with # to skip it"
            )
        _take(table, row + [""] * (table.width - len(row)), place, marks)
    return table


def _layout(lines: list[str]) -> tuple[str, tuple[bool, ...]]:
    """The separator, and which cells are numbers, in most of some lines from all over the file."""
    filled = [
        line for line in lines[:: max(len(lines) // 5000, 1) | 1] if line.strip() and comment(line) is None
    ]
    votes: Counter[tuple[str, tuple[bool, ...]]] = Counter()
    for line in filled[:: max(len(filled) // _PROBES, 1)]:
        if len(line) > 30 * _WIDEST:
            raise InputError(f"a line has {len(line):,} characters: save the profile with a row for each x")
        readings = [
            (mark, tuple(number(cell) is not None for cell in cells(line, mark))) for mark in SEPARATORS
        ]
        # A separator that leaves no stray text is the true one: `0,5 1,5` is two numbers, not three cells.
        mark, pattern = max(readings, key=lambda r: (sum(r[1]) > 1, all(r[1]), sum(r[1]) / max(len(r[1]), 1)))
        if sum(pattern) > 1:
            votes[mark, pattern] += 1
    if not votes:
        place = next((k for k, line in enumerate(lines, 1) if filled and line is filled[len(filled) // 2]), 0)
        example = f" (line {place} is {quoted(lines[place - 1].strip())})" if place else ""
        raise InputError(f"it has no rows of two or more numbers{example}: give x and ψ in two columns")
    return votes.most_common(1)[0][0]


def _is_data(row: list[str], pattern: tuple[bool, ...], headings: list[list[str]]) -> bool:
    """Whether the numbers start here. A first row that is damaged must not pass for a title."""
    found = tuple(number(cell) is not None for cell in row)
    if row[:1] == [""] and _numbers_columns(row[1:]):
        return False
    if len(row) != len(pattern):
        return len(row) > 1 and all(found)
    named = any(role(name) == "x" for heading in headings for name in heading)
    return found == pattern or found[0] or (any(found) and (named or not row[0][:1].isalpha()))


def _numbers_columns(row: list[str]) -> bool:
    """pandas names its columns so."""
    return row == [str(k) for k in range(len(row))]


def _is_stray(line: str, row: list[str], width: int) -> bool:
    """Whether a line above the samples holds only numbers, and yet has not the form of a sample."""
    if len(row) == width:
        return _numbers_columns(row)
    return any(all(number(cell) is not None for cell in cells(line, mark)) for mark in SEPARATORS)


def _headings(line: str, separator: str, width: int) -> list[list[str]]:
    rows = [cells(line, mark) for mark in dict.fromkeys((separator, *SEPARATORS))]
    rows.append(cells(re.sub(r"\s+[(\[].*?[)\]]", "", line), " "))
    return [row for row in rows if len(row) == width and not _numbers_columns(row)][:1]


def _take_plain(table: TextTable, line: str, separator: str) -> bool:
    """The common row, several times as fast."""
    try:
        row = list(map(float, line.split(None if separator == " " else separator)))
    except ValueError:
        return False
    if len(row) != table.width or "_" in line or not math.isfinite(sum(row)):
        return False
    table.values.extend(row)
    return True


def _take(table: TextTable, row: list[str], place: int, marks: dict[str, int]) -> None:
    """`marks` has the line on which each decimal mark was first seen."""
    for column, cell in enumerate(row):
        value = number(cell)
        if value is None or not math.isfinite(value):
            what = f"{quoted(cell)} is not a finite number" if cell else "the value is missing"
            table.faults.setdefault(column, f"line {place}, column {column + 1}: {what}")
            value = math.nan
        elif mark := "," if "," in cell else "." if "." in cell else "":
            marks.setdefault(mark, place)
            if len(marks) > 1:
                other = "," if mark == "." else "."
                raise InputError(
                    f"line {place} has {quoted(cell)} but line {marks[other]} has {other!r} in a number,"
                    " so one of the two may group thousands: write every number with the same decimal mark"
                )
        table.values.append(value)
    table.lines.append(place)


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
