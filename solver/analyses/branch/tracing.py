"""A code's whole branch as it grows: towards one target or two, and then with a verdict at each point."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace

from solver.analyses.branch.following import Branch, BranchPoint, branch_steps, profile_at, spot_of
from solver.analyses.branch.record import Leg, Parameter, Trace
from solver.analyses.stability.record import DEFAULT_THRESHOLD
from solver.analyses.stability.verdict import judge
from solver.linear.bands import find_gap
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import saying
from solver.solutions.solving import rough_solve

JUDGED_NEARNESS = 0.02
"""Nearer to a band than this share of the gap, the tails are so long that a verdict takes many seconds."""


class Tracer:
    """`trace` holds the numbers so far, and `points` the solitons behind them, leg by leg."""

    def __init__(
        self, equation: Equation, code: Code, parameter: Parameter, targets: Sequence[float]
    ) -> None:
        self._equation, self._targets = equation, targets
        gap = find_gap(equation)
        edges = (gap.lower, gap.upper) if parameter == "omega" else None
        self.trace = Trace(code, parameter, (Leg(),) * len(targets), edges)
        self.points: list[list[BranchPoint]] = [[] for _ in targets]

    def follow(self) -> Iterator[Progress]:
        """Find the points. A leg that an earlier call finished is not followed again."""
        if all(leg.end for leg in self.trace.legs):
            return
        soliton = yield from rough_solve(self._equation, self.trace.code, Settings())
        for number, target in enumerate(self._targets):
            if self.trace.legs[number].end:
                continue
            points = self.points[number] = []
            self._change(number, spots=())
            to, to_A = (target, None) if self.trace.parameter == "omega" else (None, target)
            for step in branch_steps(soliton, to=to, to_A=to_A):
                if isinstance(step, BranchPoint):
                    points.append(step)
                    self._change(number, spots=(*self.trace.legs[number].spots, spot_of(step)))
                elif isinstance(step, Branch):
                    self._change(number, end=step.end, note=step.note)
                    self.trace = replace(self.trace, edges=step.edges)
                yield Progress(f"following the branch, point {sum(map(len, self.points)):,}")

    def judge(self, threshold: float = DEFAULT_THRESHOLD) -> Generator[Progress, None, None]:
        """Give the points their stability: the start, then ever closer ones, so the whole shows early."""
        places = [
            (number, k)
            for number, k in self.trace.places()
            if not k or profile_at(self.points[number][k]).lattice.nearness >= JUDGED_NEARNESS
        ]
        order = sorted(range(len(places)), key=lambda k: (places[k][1] > 0, -(k & -k or len(places))))
        for done, rank in enumerate(order):
            number, k = places[rank]
            if self.trace.legs[number].spots[k].stability:
                continue
            progress = Progress(f"stability of point {done + 1:,} of {len(places):,}", done / len(places))
            steps = judge(profile_at(self.points[number][k]), threshold)
            found = yield from saying(steps, progress)
            spots = list(self.trace.legs[number].spots)
            spots[k] = replace(spots[k], stability=found)
            self._change(number, spots=tuple(spots))

    def _change(self, number: int, **changes: object) -> None:
        legs = list(self.trace.legs)
        legs[number] = replace(legs[number], **changes)  # type: ignore[arg-type]
        self.trace = replace(self.trace, legs=tuple(legs))
