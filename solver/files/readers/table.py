"""A table of numbers from text, as people, spreadsheets and Fortran save it."""

import cmath
import math
import re
from array import array
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from solver.errors import InputError
from solver.files.readers.cells import SEPARATORS, cells, comment, number
from solver.files.readers.columns import (
    MOST_STRAYS,
    RUN,
    Column,
    is_grid,
    role,
)
from solver.files.readers.wrapped import unwrapped
from solver.numbers.parsing import quoted

_PROBES = 40
_WIDEST = 1_000_000
_PADDING = ("", "nan", "na", "#n/a", "--")
"""What programs fill a short column with."""


@dataclass
class TextTable:
    """`values` holds the rows one after another, and `lines` the line that each came from.

    `imaginary` has their imaginary parts, up to the last that is not zero.
    A cell that is no finite number is NaN, and `faults` has the row of the first in each column, and what it
    is: it matters only if that column is used. `headings` are the lines above that could name the columns,
    nearest first, and `skipped` the places of those that look like samples or follow them.
    """

    width: int = 0
    values: "array[float]" = field(default_factory=lambda: array("d"))
    imaginary: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    faults: dict[int, tuple[int, str]] = field(default_factory=dict)
    broken: set[int] = field(default_factory=set)
    """The columns with a fault that is not padding."""
    headings: list[list[str]] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    short: int | None = None
    """The first line with too few cells, if only spaces part them: it may not show which are missing."""

    def matrix(self) -> Column:
        values = np.frombuffer(self.values)
        if self.imaginary:
            values = values + 1j * np.pad(self.imaginary, (0, len(values) - len(self.imaginary)))
        return values.reshape(-1, self.width)

    def column(self, k: int) -> Column:
        """Without the padding at its end. Raises `InputError` for any other fault."""
        values = self.matrix()[:, k]
        if k in self.faults:
            end = self.faults[k][0]
            if k in self.broken or not end or np.isfinite(values[end:]).any():
                raise self.refusal(k)
            values = values[:end]
        return values if values.imag.any() else values.real

    def refusal(self, k: int) -> InputError:
        return InputError(f"{self.faults[k][1]}: mend it, or start the line with # to skip it")


def read_table(lines: list[str]) -> TextTable:
    """A row on each line or, if x is in order only otherwise, wrapped records."""
    try:
        table = _by_lines(lines)
    except InputError:
        if wrapped := _wrapped(lines):
            return wrapped
        raise
    matrix = table.matrix()[MOST_STRAYS:-MOST_STRAYS]
    folded = any(is_grid(matrix.ravel()[::k]) for k in (2, 3, 4) if k < table.width and not table.width % k)
    if len(table.lines) not in (2, 3) and (folded or not any(map(is_grid, matrix.T[:_PROBES]))):
        return _wrapped(lines) or table
    return table


def _wrapped(lines: list[str]) -> TextTable | None:
    if not (found := unwrapped(lines)):
        return None
    matrix, places, skipped = found
    table = TextTable(
        matrix.shape[1], array("d", matrix.real.ravel()), lines=array("q", places), skipped=skipped
    )
    table.imaginary = array("d", matrix.imag.ravel() if matrix.imag.any() else ())
    for line in lines[: places[0] - 1]:
        table.headings[:0] = _headings(comment(line) or line, " ", table.width)
    table.notes.append(
        f"The lines were read as wrapped records: {len(matrix):,} rows of {table.width} columns."
    )
    return table


def _by_lines(lines: list[str]) -> TextTable:
    """Raises `InputError`, with the line, for a row that is not like the others."""
    separator, pattern = _layout(lines)
    table = TextTable(_width(lines, separator, pattern))
    end = _end(lines, separator, pattern)
    marks: dict[str, int] = {}
    short = None
    for place, line in enumerate(lines[:end], start=1):
        if table.lines and not short and "." in marks and _take_plain(table, line, separator):
            table.lines.append(place)
            continue
        remark = comment(line)
        if remark is not None and table.lines:
            continue
        row = cells(line if remark is None else remark, separator)
        if not any(row):
            continue
        known = row[: len(pattern)] if len(row) <= table.width else row
        heading = not table.lines and (remark is not None or not _is_data(known, pattern, table.headings))
        if not table.lines and remark is None and _is_stray(line, known, len(pattern)):
            heading = len(table.skipped) < MOST_STRAYS or heading
            table.skipped.append(place)
        elif heading and remark is None and row[0] and _numbered(row)[1:] == pattern[1:]:
            # A title, or a first sample whose x is damaged.
            table.skipped.append(place)
        if heading:
            table.headings[:0] = _headings(line if remark is None else remark, separator, table.width)
            del table.headings[8:]
            continue
        if separator == " " and len(row) < table.width:
            row = _aligned(line, row, lines[table.lines[0] - 1] if table.lines else line)
            short = short or (place, line, row)
        # Only spaces part these cells, so a short row is a fault unless its columns have ended for good.
        resumed = short is not None and len(row) > len(short[2])
        cut = short is not None and short[0] == len(lines)
        if len(row) > table.width or resumed or cut or (len(row) < 2 and separator not in line.strip(" ")):
            place, line, row = short if short and resumed else (place, line, row)
            raise InputError(
                f"line {place} has {len(row)} value{'s' if row[1:] else ''} where most have {table.width}"
                f" ({quoted(line.strip())}): mend it, or start it with # to skip it"
            )
        _take(table, row + [""] * (table.width - len(row)), place, marks)
    table.short = short[0] if short else None
    if not table.lines:
        raise InputError("it has no rows of two or more numbers: give x and ψ in two columns")
    table.skipped += [
        k for k, line in enumerate(lines[end:], end + 1) if line.strip(' \t,;"') and comment(line) is None
    ]
    return table


def _aligned(line: str, row: list[str], full: str) -> list[str]:
    """A short row, with an empty cell for each column of the `full` one that ends before it starts."""
    if "\t" in full and len(cells(full, "\t")) == len(full.split()):
        return cells(line, "\t")
    indent = len(line) - len(line.lstrip())
    return [""] * sum(word.end() <= indent for word in re.finditer(r"\S+", full)) + row


def _width(lines: list[str], separator: str, pattern: tuple[bool, ...]) -> int:
    """That of most rows or, if some columns are short, that of the first rows or of their heading."""
    filled = (line for line in lines if line.strip() and comment(line) is None)
    rows = [cells(line, separator) for line in islice(filled, _PROBES)]
    widths = [len(row) for row in rows if all(_numbered(row[:2]))]
    named = [len(row) for row in rows if separator != " " and "x" in map(role, row)]
    longer = min(widths[: MOST_STRAYS + 1], default=0), min(max(named, default=0), max(widths, default=0))
    return max(len(pattern), *longer)


def _end(lines: list[str], separator: str, pattern: tuple[bool, ...]) -> int:
    """The number of lines before the text that follows the table. A few numbers may be part of that text."""
    end, samples, run = len(lines), 0, 0
    for place in reversed(range(len(lines))):
        if comment(lines[place]) is not None or not any(row := cells(lines[place], separator)):
            continue
        words = [
            cell for cell, numeric in zip(row, pattern, strict=False) if numeric and number(cell) is None
        ]
        text = any(
            re.search(r"[^\W\d]{2}|=|^[^\d*]+$", cell) for cell in words if cell.lower() not in _PADDING
        )
        lone = (
            len(row) == 1 and separator not in lines[place].strip() and place + 1 < len(lines) and not samples
        )
        if (text or lone) and samples <= MOST_STRAYS:
            end, run = place, 0
        elif text:
            break
        else:
            samples, run = samples + 1, run + 1
            if run >= RUN or len(row) > _PROBES:
                return end
    return len(lines)


def _layout(lines: list[str]) -> tuple[str, tuple[bool, ...]]:
    """The separator, and which cells are numbers, in most of some lines from all over the file."""
    filled = [
        line for line in lines[:: max(len(lines) // 5000, 1) | 1] if line.strip() and comment(line) is None
    ]
    votes: Counter[tuple[str, tuple[bool, ...]]] = Counter()
    for line in filled[:: max(len(filled) // _PROBES, 1)]:
        if len(line) > 30 * _WIDEST:
            raise InputError(f"a line has {len(line):,} characters: save the profile with a row for each x")
        readings = [(mark, _numbered(cells(line, mark))) for mark in SEPARATORS]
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
    found = _numbered(row)
    if row[:1] == [""] and _numbers_columns(row[1:]):
        return False
    if len(row) != len(pattern):
        return len(row) > 1 and all(found)
    named = any(role(name) == "x" for heading in headings for name in heading)
    return found == pattern or found[0] or (any(found) and (named or not row[0][:1].isalpha()))


def _numbered(row: list[str]) -> tuple[bool, ...]:
    return tuple(number(cell) is not None for cell in row)


def _numbers_columns(row: list[str]) -> bool:
    """pandas names its columns so."""
    return row == [str(k) for k in range(len(row))]


def _is_stray(line: str, row: list[str], width: int) -> bool:
    """Whether a line above the samples holds only numbers, and yet has not the form of a sample."""
    if len(row) == width:
        return _numbers_columns(row)
    return any(all(_numbered(cells(line, mark))) for mark in SEPARATORS)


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
        if value is None or not cmath.isfinite(value):
            what = f"{quoted(cell)} is not a finite number" if cell else "the value is missing"
            table.faults.setdefault(column, (len(table.lines), f"line {place}, column {column + 1}: {what}"))
            if cell.lower() not in _PADDING:
                table.broken.add(column)
            value = math.nan
        elif mark := "," if "," in cell else "." if "." in cell else "":
            marks.setdefault(mark, place)
            if len(marks) > 1:
                other = "," if mark == "." else "."
                raise InputError(
                    f"line {place} has {quoted(cell)} but line {marks[other]} has {other!r} in a number,"
                    " so one of the two may group thousands: write every number with the same decimal mark"
                )
        if value.imag:
            table.imaginary.frombytes(bytes(8 * (len(table.values) - len(table.imaginary))))
            table.imaginary.append(value.imag)
        table.values.append(value.real)
    table.lines.append(place)
