"""One period of a function as rows of x and a value, kept as the decimals that they were given as."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.errors import InputError
from solver.numbers import EXACT, Exact, parse_number
from solver.numbers.parsing import Number

if TYPE_CHECKING:
    from solver.formula.function import Function

MIN_ROWS = 4
MAX_ROWS = 5000
FIELD = "U"


@dataclass(frozen=True, init=False, repr=False)
class Table:
    """Rows over one period, by rising or falling x. An x that is given twice is a jump.

    The last row may repeat the first. Bad rows raise `InputError`.
    """

    x: tuple[Exact, ...]
    values: tuple[Exact, ...]

    def __init__(self, x: Iterable[Number], values: Iterable[Number]) -> None:
        columns = list(x), list(values)
        if len(columns[0]) != len(columns[1]):
            raise InputError("the two columns of the table differ in length", FIELD)
        if not MIN_ROWS <= len(columns[0]) <= MAX_ROWS:
            raise InputError(
                f"a table must have {MIN_ROWS} to {MAX_ROWS:,} rows, not {len(columns[0]):,}", FIELD
            )
        places, heights = (
            tuple(
                parse_number(entry, FIELD, f"row {row} of the table") for row, entry in enumerate(column, 1)
            )
            for column in columns
        )
        direction = 1 if places[0] < places[-1] else -1
        for row, (a, b) in enumerate(pairwise(places), 2):
            if direction * (b - a) < 0:
                raise InputError(f"x must rise through the table, but it turns back in row {row}", FIELD)
            if row > 2 and float(b) == places[row - 3]:
                raise InputError(f"x = {b!r} is in three rows of the table: a jump takes two", FIELD)
        object.__setattr__(self, "x", places[::direction])
        object.__setattr__(self, "values", heights[::direction])

    def __repr__(self) -> str:
        return f"table of {len(self.x):,} rows"

    @cached_property
    def text(self) -> str:
        """All rows on one line, as `x,value;x,value;…`. `parse_table` reads it back."""
        return ";".join(f"{x!r},{value!r}" for x, value in zip(self.x, self.values, strict=True))

    def span_period(self) -> Exact:
        """The period that the rows imply: their span, and one step more unless the last repeats the first."""
        from solver.formula.interpolation import is_closed

        span = EXACT.subtract(self.x[-1].decimal, self.x[0].decimal)
        if is_closed(self):
            return Exact(span)
        steps = len(set(self.x)) - 1
        return Exact(Decimal(f"{EXACT.divide(EXACT.multiply(span, steps + 1), steps):.16e}"))

    def has_period(self, period: float) -> bool:
        """Whether `period` is `span_period` to the rounding of x, as π is for rows that end at 3.14159."""
        from solver.formula.interpolation import slack

        return abs(period - self.span_period()) <= 2 * slack(self)

    def function(self, period: "Function") -> "Function":
        """The periodic function through the rows. Raises `InputError` if they do not cover one `period`."""
        from solver.formula.interpolation import interpolate

        return interpolate(self, period)


def parse_table(text: str) -> Table:
    """The table whose `text` this is. Raises `InputError` if there is none."""
    rows = [row.split(",") for row in text.split(";")]
    if any(len(row) != 2 for row in rows):
        raise InputError("a table must be written as x,value;x,value;…", FIELD)
    return Table((row[0] for row in rows), (row[1] for row in rows))
