"""The profile in a table of text, without the rows that are no samples."""

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import (
    MOST_STRAYS,
    RUN,
    Column,
    check_one_profile,
    choose,
    is_grid,
    monotonic,
    role,
)
from solver.files.readers.other_columns import Reading, combined
from solver.files.readers.table import read_table
from solver.files.readers.variables import from_variables
from solver.numbers.parsing import quoted


def from_text(lines: list[str], wanted: str | None, *, smooth: bool = True) -> Reading:
    """Unless the values are `smooth`, a jump near an end is no sign of a stray row."""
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
    places = choose(names, lambda k: matrix[np.isfinite(matrix[:, k]), k], wanted)
    x, psi = table.column(places[0]).real, table.column(places[1])
    count = len(psi)
    if table.short and (len(x) != count or not monotonic(x)):
        raise InputError(
            f"from line {table.short} on, the rows are shorter, and spaces do not show which columns have"
            " ended: fill those with NaN, or save it with commas"
        )
    # x may go on for the sake of another column, but NaN in ψ alone is a failed computation.
    if len(x) < count or (len(x) > count and not table.faults[places[1]][1].endswith("missing")):
        raise table.refusal(places[len(x) > count])
    first, end = _strays(x[:count], psi) if smooth else 0, count
    if smooth and is_grid(x[first : count - MOST_STRAYS]):
        end -= _strays(x[first:count][::-1], psi[first:][::-1])
    check_one_profile(x[first:end], "line", np.asarray(table.lines[first:]))

    def column(k: int) -> Column:
        if k in places or role(names[k]) in ("phase", "imaginary"):
            values = table.column(k)[first:end]
        else:
            values = matrix[first : end if count == len(matrix) else None, k]
            values = values[np.isfinite(values)]
        return values if values.imag.any() else values.real

    found = combined(names, column, places, chosen=wanted is not None)
    skipped = sorted([*table.skipped, *table.lines[:first], *table.lines[end:count]])
    notes = [
        f"Line {k} ({quoted(lines[k - 1].strip())}) is not a sample, and was skipped." for k in skipped[:RUN]
    ]
    if skipped[RUN:]:
        notes.append(f"So were more, up to line {skipped[-1]}.")
    if count < len(matrix):
        notes.append(f"ψ ends at line {table.lines[count - 1]}, before the table does.")
    found.notes[:0] = notes + table.notes
    return found


def _strays(x: Column, psi: Column) -> int:
    """How many of the first rows are no samples, but parameters or the like."""
    for count in range(min(MOST_STRAYS, len(x) - RUN), 0, -1):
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
