"""The jobs behind the Branch view. The worker keeps the last few branches, with their solitons."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gapsol_tui.explorer.worker.pacing import REDRAW_SECONDS, Recent, Throttle
from gapsol_tui.plots.sampling import sample_point
from gapsol_tui.plots.soliton import Profile
from solver import linear
from solver.analyses import branch
from solver.analyses.branch import Trace
from solver.errors import GapsolError
from solver.model import MAX_DEPTH, Code, Equation, Progress

_ENDLESS = 4
"""How far to go in a gap that has no end, in the solver's units."""


class Strand(NamedTuple):
    """A code's branch, towards `to` or else both ways across the gap."""

    equation: Equation
    code: Code
    parameter: str
    to: tuple[float, ...] = ()

    def targets(self) -> list[float]:
        """If none were given: round values beyond the gap, or else zero and twice the start."""
        if self.to:
            return branch.branch_targets(self.equation, self.parameter, self.to)
        start = branch.parameter_values(self.equation)[self.parameter]
        if not (unit := branch.unit_of(self.equation, self.parameter)):
            return (
                sorted([0, 2 * start])
                if start
                else [1]
                if self.parameter in ("quintic", "saturation")
                else [-1, 1]
            )
        step = 10.0 ** math.floor(math.log10(unit))
        if self.parameter == "A":
            ends = [side * MAX_DEPTH * step for side in (-1, 1)]
        else:
            gap = linear.find_gap(self.equation)
            low = gap.lower if math.isfinite(gap.lower) else start - _ENDLESS * unit
            high = gap.upper if math.isfinite(gap.upper) else start + _ENDLESS * unit
            ends = [(math.floor(low / step) - 1) * step, (math.ceil(high / step) + 1) * step]
        return [float(f"{end:.12g}") for end in ends if abs(end - start) > 1e-6 * unit]

    def tracer(self) -> branch.Tracer:
        return branch.Tracer(self.equation, self.code, self.parameter, self.targets())


class Growth(NamedTuple):
    strand: Strand
    trace: Trace
    progress: Progress


_tracers: Recent[Strand, branch.Tracer] = Recent()


def grow(strands: Sequence[Strand], judged: bool, modes: bool) -> Iterator[Growth | None]:
    """Follow each, and then if asked judge their points. A code that fails does not stop the others."""
    failures: dict[Strand, GapsolError] = {}
    for strand in strands:
        try:
            yield from _reported(strand, _tracer(strand).follow())
        except GapsolError as error:
            failures[strand] = error
    for strand in strands:
        if judged and strand not in failures:
            yield from _reported(strand, _tracer(strand).judge(modes))
    if failures:
        raise next(iter(failures.values()))


def point_profile(strand: Strand, place: tuple[int, int], width: int) -> Iterator[Profile | None]:
    """The soliton at a leg's point. A new worker has to follow the branch again."""
    tracer, (leg, index) = _tracers.get(strand), place
    if not tracer or len(tracer.points[leg]) <= index:
        tracer = strand.tracer()
        for _ in tracer.follow():
            if len(tracer.points[leg]) > index:
                break
            yield None
    L = linear.cell_levels(strand.equation)
    yield sample_point(tracer.points[leg][index], L, len(strand.code), width)


def _tracer(strand: Strand) -> branch.Tracer:
    return _tracers.get(strand) or _tracers.put(strand, strand.tracer())


def _reported(strand: Strand, steps: Iterable[Progress]) -> Iterator[Growth | None]:
    tracer, sent, throttle = _tracer(strand), None, Throttle(REDRAW_SECONDS, delay=0.3)
    for progress in steps:
        if tracer.trace is not sent and throttle.due():
            sent = tracer.trace
            yield Growth(strand, sent, progress)
        else:
            yield None
    yield Growth(strand, tracer.trace, Progress("following the branch"))
