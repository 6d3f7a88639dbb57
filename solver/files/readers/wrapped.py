"""Numbers whose lines are not the table's rows: Fortran breaks a long record wherever a line is full."""

from itertools import product

import numpy as np

from solver.files.readers.cells import cells, comment, number
from solver.files.readers.columns import MOST_STRAYS, RUN, Column, is_grid

_WIDEST = 40


def table_order(values: Column) -> Column | None:
    """The place in `values` of each cell of a table written by rows or by columns. x tells its shape."""
    places = np.arange(len(values))
    for width in range(2, min(_WIDEST, len(values) // RUN) + 1):
        count, rest = divmod(len(values), width)
        if rest:
            continue
        if is_grid(values[:count]):
            last, beyond = np.diff(values[count - 2 : count + 1].real)
            if not last**2 / 9 <= beyond * last <= 9 * last**2:
                return places.reshape(width, count).T
        elif is_grid(values[::width]) and not is_grid(values[:RUN]):
            return places.reshape(count, width)
    return None


def unwrapped(lines: list[str]) -> tuple[Column, Column, list[int]] | None:
    """The table, the line of each row, and the lines left out around it. None if it is not wrapped."""
    rows, words = {}, []
    for place, line in enumerate(lines, start=1):
        row = cells(line.replace(", ", " ").rstrip(", "), " ") if comment(line) is None else []
        if None in (numbers := [*map(number, row)]):
            words.append(place)
        elif row:
            rows[place] = numbers
    values = np.array([value for row in rows.values() for value in row])
    places = np.repeat(list(rows), [len(row) for row in rows.values()])
    edges = np.cumsum([0, *map(len, rows.values())]).tolist()
    for start, end in product(edges[: MOST_STRAYS + 1], edges[: -MOST_STRAYS - 2 : -1]):
        if (order := table_order(values[start:end])) is not None:
            first, last = places[start], places[end - 1]
            broken = any(first < k < last and any(map(str.isdigit, lines[k - 1])) for k in words)
            plain = all(len(row) == order.shape[1] for k, row in rows.items() if first <= k <= last)
            if order[0, 1] > 1:
                # If an array has lost a line, leaving out one of another would move ψ against x.
                steps = np.abs(np.diff(values[max(start - 1, 0) : start + 2]))
                full_after = len(rows.get(last + 1, ())) == len(rows[first])
                broken |= full_after or bool(start and steps[0] < 3 * steps[1])
            if broken or (plain and order[0, 1] == 1) or not np.isfinite(values[start:end]).all():
                return None
            skipped = [k for k in rows if not first <= k <= last] + [k for k in words if k > last]
            return values[start + order], places[start + order[:, 0]], sorted(skipped)
    return None
