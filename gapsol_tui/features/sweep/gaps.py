"""Which gap each part of a map is in. In another gap, the same code names another family."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from solver.sweep import Record, Row, row_of

Gaps = dict[tuple[Decimal, ...], int]
"""By `Row.point`."""


class Part(NamedTuple):
    """A part of the axis. It ends half way to the next gap's first case."""

    gap: int | None
    end: float

    @property
    def label(self) -> str:
        return f"gap {self.gap}" if self.gap is not None else ""


def gap_of(record: Record) -> Gaps:
    """Only a solved case tells its gap."""
    return {row_of(record).point: record["gap"]} if "gap" in record else {}


def parts_of(rows: Iterable[Row], axis: str, gaps: Gaps) -> list[Part]:
    known = sorted({(float(row.axes[axis]), gap) for row in rows if (gap := gaps.get(row.point)) is not None})
    parts = [Part(gap, (x + y) / 2) for (x, gap), (y, other) in pairwise(known) if gap != other]
    return [*parts, Part(known[-1][1] if known else None, float("inf"))]
