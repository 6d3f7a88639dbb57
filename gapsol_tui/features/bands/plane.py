"""The map of coded regions, for `gapsol bands`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.streams import legible
from solver import files
from solver.analyses import regions
from solver.errors import InputError
from solver.model import MAX_DEPTH, Equation, Progress
from solver.numbers import Range, parse_range

COLUMNS = ("A", "gap", "lower", "upper", "coded")
_MOST_ROWS = 1000


def plane_ranges(text: str | None, equation: Equation) -> tuple[Range, Range]:
    """Those of ω and of A. By default they hold the equation, A = 0 and the first gaps."""
    if text is None:
        depth = min(math.ceil(max(1.2 * abs(equation.A), 12)), MAX_DEPTH)
        low, high = (
            math.floor(min(-0.4 * depth, equation.omega - 2)),
            math.ceil(max(0.8 * depth, equation.omega + 2)),
        )
        text = f"{low}:{high}:161,0:{depth if equation.A > 0 else -depth}:41"
    ranges = [parse_range(part, "plane") for part in text.split(",")]
    if len(ranges) != 2 or ranges[0].count < 2 or not 2 <= ranges[1].count <= _MOST_ROWS:
        raise InputError(
            f"the plane is a range of ω and one of up to {_MOST_ROWS:,} A, like -4:10:141,-12:0:25", "plane"
        )
    omega, A = ranges
    for end in A.start, A.stop:
        equation.at(A=end)
    return omega, A


def mapped(equation: Equation, omega: Range, A: Range) -> regions.Regions:
    limits = min(omega.start, omega.stop), max(omega.start, omega.stop)
    with computing() as line:
        for step in regions.region_steps(equation, A, limits, abs(omega.step)):
            if isinstance(step, Progress):
                line.progress = Progress(f"mapping the plane, {step.stage}", step.fraction)
    assert isinstance(step, tuple)
    return step


def region_keys(regions: regions.Regions) -> list[dict[str, files.Cell]]:
    """The ends of a stretch are places on a map, and no more exact than its step."""
    rows = ((s.A, s.gap, Decimal(f"{s.lower:.6f}"), Decimal(f"{s.upper:.6f}"), s.coded) for s in regions)
    return [dict(zip(COLUMNS, row, strict=True)) for row in sorted(rows)]


def region_lines(records: Sequence[dict[str, files.Cell]]) -> Iterator[str]:
    yield "Coded regions (numerical evidence), to within the step in ω:"
    yield f"{'A':>10}  gap  {legible('from ω'):>10}  {legible('to ω'):>10}"
    for row in records:
        if row["coded"]:
            yield f"{row['A']:>10.6g}  {row['gap']:>3}  {row['lower']:>10.3f}  {row['upper']:>10.3f}"
