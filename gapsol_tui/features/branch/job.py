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
from solver.analyses.branch import Parameter, Trace
from solver.errors import GapsolError, InputError
from solver.model import MAX_DEPTH, Code, Equation, Progress


class Strand(NamedTuple):
    """A code's branch, towards `to` or else both ways across the gap."""

    equation: Equation
    code: Code
    parameter: Parameter
    to: tuple[float, ...] = ()

    def targets(self) -> list[float]:
        """Round values beyond the gap, on each side that has room."""
        if self.to:
            return sorted(self.to)
        if self.parameter == "A":
            return [side for side in (-MAX_DEPTH, MAX_DEPTH) if abs(side - self.equation.A) > 1e-6]
        gap = linear.find_gap(self.equation)
        return [math.floor(gap.lower) - 1, math.ceil(gap.upper) + 1]

    def check(self) -> None:
        """Raise `InputError` unless the targets can be aimed at from here."""
        for to in self.to:
            branch.branch_target(self.equation, *((None, to) if self.parameter == "A" else (to, None)))
        start = getattr(self.equation, self.parameter)
        if len(self.to) > 2 or (len(self.to) == 2 and not min(self.to) < start < max(self.to)):
            raise InputError("give one target, or two that lie on either side of the start", "to")

    def tracer(self) -> branch.Tracer:
        self.check()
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
    L = linear.find_gap(strand.equation).index
    yield sample_point(tracer.points[leg][index], strand.equation, L, len(strand.code), width)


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
