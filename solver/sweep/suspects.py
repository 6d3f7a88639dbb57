"""The lines that gapsol 0.1.0 may have got wrong.

It took every cell to hold 2L + 1 states. Where there are more, it could give another code's soliton, or
refuse one that exists. Its lines are those that name no `program`.
"""

import random
from collections import Counter
from collections.abc import Generator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from solver.equation import Equation
from solver.errors import BandError, GapsolError
from solver.records import Progress
from solver.sweep.lines import Record

MOST_POINTS = 200
"""Counting a cell's states takes about as long as a solve, so of more points only a sample is checked."""


class Doubt(NamedTuple):
    """`lines` were found suspect, and `unchecked` may be."""

    lines: int = 0
    unchecked: int = 0
    message: str | None = None


class OldLines:
    """How many there are at each ω and A. They share the `terms` of one file's equation."""

    def __init__(self) -> None:
        self.points: Counter[tuple[Decimal, Decimal]] = Counter()
        self._terms: Record = {}

    def see(self, record: Record) -> None:
        if "program" in record or record["status"] in ("band", "not in alphabet"):
            return
        terms = record["settings"]
        # The plain cubic equation in a cosine lattice has 2L + 1 states.
        if terms.get("harmonics") or terms.get("quintic") or terms.get("g") != [1]:
            self._terms = terms
            self.points[record["omega"], record["A"]] += 1

    def add(self, other: "OldLines") -> None:
        self.points.update(other.points)
        self._terms = other._terms or self._terms

    def doubt(self) -> Generator[Progress, None, Doubt]:
        sample = random.Random(0).sample(list(self.points), min(len(self.points), MOST_POINTS))
        crowded, unchecked = [], self.points.total()
        for done, point in enumerate(sample):
            yield Progress("checking the lines of gapsol 0.1.0", done / len(sample))
            try:
                terms = {name: self._terms[name] for name in ("harmonics", "g", "quintic")}
                crowded += [point] * _crowded(Equation(*point, **terms))
            except (GapsolError, KeyError, TypeError):
                continue
            unchecked -= self.points[point]
        lines = sum(self.points[point] for point in crowded)
        return Doubt(lines, unchecked, _message(lines, unchecked, crowded))


@lru_cache(maxsize=4 * MOST_POINTS)
def _crowded(equation: Equation) -> bool:
    from solver.alphabet import alphabet

    try:
        return any(isinstance(symbol, str) for symbol in alphabet(equation))
    except BandError:
        return False


def _message(lines: int, unchecked: int, crowded: list[tuple[Decimal, Decimal]]) -> str | None:
    cause, remedy = "where a cell has more than 2L + 1 states", "They are kept: sweep again into a new file."
    if not lines:
        risk = f"{_counted(unchecked)} from gapsol 0.1.0 went unchecked, and may be wrong {cause}."
        return f"{risk} {remedy}" if unchecked else None
    omegas, depths = zip(*crowded, strict=True)
    rest = f" Another {_counted(unchecked)} went unchecked." * bool(unchecked)
    return (
        f"{_counted(lines)} from gapsol 0.1.0 may be wrong, at ω {_span(omegas)} and A {_span(depths)}, "
        f"{cause}.{rest} {remedy}"
    )


def _counted(lines: int) -> str:
    return f"{lines:,} line{'s' * (lines != 1)}"


def _span(values: tuple[Decimal, ...]) -> str:
    low, high = (f"{float(end(values)):.8g}" for end in (min, max))
    return f"= {low}" if low == high else f"from {low} to {high}"
