"""The lines that gapsol 0.1.0 may have got wrong.

It took every cell to hold 2L + 1 states. Where there are more, it could give another code's soliton, or
refuse one that exists. Its lines are those that name no `program`.
"""

import random
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from solver import orbit
from solver.errors import BandError, GapsolError, NoAlphabetError
from solver.model.codes import letter
from solver.model.equation import Equation, stored_terms
from solver.model.records import Progress
from solver.sweep.lines import Record, Row, at_risk

MOST_POINTS = 5000
"""Counting a cell's states takes some milliseconds, so of more points only a sample is checked."""

Point = tuple[Decimal, Decimal]


class Doubt(NamedTuple):
    """`lines` were found suspect, at these `points` (ω, A), and `unchecked` may be."""

    lines: int = 0
    unchecked: int = 0
    message: str | None = None
    points: frozenset[Point] = frozenset()

    def outcome(self, row: Row) -> str:
        """The row's outcome, with a word of warning if it is one of them."""
        return row.outcome + (", suspect" if row.at_risk and (row.omega, row.A) in self.points else "")


class OldLines:
    """How many there are at each ω and A. They share the `terms` of one file's equation."""

    def __init__(self) -> None:
        self.points: Counter[Point] = Counter()
        self._terms: Record = {}

    def see(self, record: Record) -> None:
        if at_risk(record):
            self._terms = record["settings"]
            self.points[record["omega"], record["A"]] += 1

    def add(self, other: "OldLines") -> None:
        self.points.update(other.points)
        self._terms = other._terms or self._terms

    def doubt(self) -> Iterator[Progress | Doubt]:
        """The last item is the answer."""
        sample = random.Random(0).sample(list(self.points), min(len(self.points), MOST_POINTS))
        crowded, unchecked = [], self.points.total()
        for done, point in enumerate(sample):
            yield Progress("checking the lines of gapsol 0.1.0", done / len(sample))
            try:
                if _crowded(Equation(*point, **stored_terms(self._terms))):
                    crowded.append(point)
            except (GapsolError, KeyError, TypeError):
                continue
            unchecked -= self.points[point]
        lines = sum(self.points[point] for point in crowded)
        yield Doubt(lines, unchecked, _message(lines, unchecked, crowded), frozenset(crowded))


@lru_cache(maxsize=MOST_POINTS)
def _crowded(equation: Equation) -> bool:
    try:
        return any(map(letter, orbit.alphabet(equation)))
    except BandError:
        return False
    except NoAlphabetError:
        return True


def _message(lines: int, unchecked: int, crowded: list[Point]) -> str | None:
    cause = "where a cell has more states than 2L + 1, or states with no symbol"
    remedy = "Nothing is removed: sweep again into a new file."
    if not lines:
        risk = f"{_counted(unchecked)} from gapsol 0.1.0 went unchecked, and may be wrong {cause}."
        return f"{risk} {remedy}" if unchecked else None
    omegas, depths = zip(*crowded, strict=True)
    rest = f" Another {_counted(unchecked)} went unchecked." if unchecked else ""
    return (
        f"{_counted(lines)} from gapsol 0.1.0 may be wrong, at ω {_span(omegas)} and A {_span(depths)}, "
        f"{cause}.{rest} {remedy}"
    )


def _counted(lines: int) -> str:
    return f"{lines:,} line{'' if lines == 1 else 's'}"


def _span(values: tuple[Decimal, ...]) -> str:
    low, high = (f"{float(end(values)):.8g}" for end in (min, max))
    return f"= {low}" if low == high else f"from {low} to {high}"
