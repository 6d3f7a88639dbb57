"""A table of numbers from text, as people, spreadsheets and Fortran save it."""

import cmath
import math
import re
from array import array
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from solver.errors import InputError
from solver.files.readers.cells import SEPARATORS, cells, comment, number
from solver.files.readers.columns import RUN, Column, check_one_profile, choose, monotonic, role
from solver.files.readers.other_columns import Reading, combined
from solver.files.readers.variables import from_variables
from solver.numbers.parsing import quoted

_MOST_STRAYS = 3
_PROBES = 40
_WIDEST = 1_000_000


@dataclass
class TextTable:
    """`values` holds the rows one after another, and `lines` the line that each came from.

    `imaginary` has their imaginary parts, up to the last that is not zero.
    A cell that is no finite number is NaN, and `faults` has the first in each column: it matters only if
    that column is used. `headings` are the lines above that could name the columns, nearest first, and
    `skipped` the places of those that look like samples.
    """

    width: int = 0
    values: "array[float]" = field(default_factory=lambda: array("d"))
    imaginary: "array[float]" = field(default_factory=lambda: array("d"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    faults: dict[int, str] = field(default_factory=dict)
    headings: list[list[str]] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)

    def matrix(self) -> Column:
        values = np.frombuffer(self.values)
        if self.imaginary:
            values = values + 1j * np.pad(self.imaginary, (0, len(values) - len(self.imaginary)))
        return values.reshape(-1, self.width)


def from_text(lines: list[str], wanted: str | None) -> Reading:
    table = read_table(lines)
    matrix = table.matrix()
    if len(matrix) in (2, 3) and table.width > 5 and not table.faults:
        return from_variables({("",): matrix}, wanted)
    if table.width > 3 and wanted is None and (matrix == np.rint(matrix)).all():
        raise InputError(
            f"line {table.lines[0]} and the rest hold only whole numbers, as if commas parted the columns"
            " and marked the decimals: save it with decimal points, or with semicolons"
        )
    # A line of prose can have as many words as there are columns.
    asked = {word.strip().lower() for word in (wanted or "").split(",")}
    named = (row for row in table.headings if any(role(name) or name.lower() in asked for name in row))
    names = next(named, table.headings[0] if table.headings and table.width > 3 else [""] * table.width)
    places = choose(names, lambda k: matrix[:, k], wanted)
    first = _strays(matrix[:, places[0]].real, matrix[:, places[1]])
    check_one_profile(matrix[first:, places[0]].real, "line", np.asarray(table.lines[first:]))

    def column(k: int) -> Column:
        if k in table.faults and (k in places or role(names[k]) in ("phase", "imaginary")):
            raise InputError(f"{table.faults[k]}: mend it, or start the line with # to skip it")
        values = np.nan_to_num(matrix[first:, k])
        return values if values.imag.any() else values.real

    found = combined(names, column, places, chosen=wanted is not None)
    found.notes[:0] = [
        f"Line {place} ({quoted(lines[place - 1].strip())}) is not a sample, and was skipped."
        for place in [*table.skipped, *table.lines[:first]]
    ]
    return found


def _strays(x: Column, psi: Column) -> int:
    """How many of the first rows are no samples, but parameters or the like."""
    for count in range(min(_MOST_STRAYS, len(x) - RUN), 0, -1):
        rest = psi[count:]
        first, second = np.diff(x[count - 1 : count + 2])
        if not monotonic(x[count:]):
            if count == 1 and abs(psi[0]) > 2 * np.abs(rest).max():
                return count
        elif abs(first - second) > 0.05 * abs(second):
            jump = abs(psi[count - 1] - rest[0]) > 5 * np.abs(np.diff(rest[:RUN])).max()
            if first * second < 0 or (jump and abs(psi[count - 1]) > 0.01 * np.abs(rest).max()):
                return count
    return 0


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
            heading = len(table.skipped) < _MOST_STRAYS or heading
            table.skipped.append(place)
        elif heading and remark is None and row[0] and _numbered(row)[1:] == pattern[1:]:
            # A title, or a first sample whose x is damaged.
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
        if value.imag:
            table.imaginary.frombytes(bytes(8 * (len(table.values) - len(table.imaginary))))
            table.imaginary.append(value.imag)
        table.values.append(value.real)
    table.lines.append(place)
