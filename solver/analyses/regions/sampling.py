"""The regions of the (ω, A) plane in which solitons are coded: Figure 1 of the paper."""

import time
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from solver.errors import BandError, InputError, NoSolutionError
from solver.files import regioncache
from solver.linear.bands import Gap, spectrum
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number, parse_number

_PARTS = 2**12
"""Samples lie at multiples of 1/_PARTS of a gap, so that every map of a lattice shares them."""
_EVEN_PASSES = 3
"""The passes that halve every interval. Later ones halve only where the verdict may change."""
_MAP_SECONDS, _SAVE_SECONDS = 0.25, 2.0


@dataclass(frozen=True, slots=True)
class Stretch:
    """At this A, ω from `lower` to `upper` in the gap numbered `gap`. `coded` is None until it is tried."""

    A: float
    gap: int
    lower: float
    upper: float
    coded: bool | None


Regions = tuple[Stretch, ...]


def coded_regions(
    equation: Equation, depths: Iterable[Number], omegas: tuple[float, float], resolution: Number = 0.1
) -> Regions:
    """For each A of `depths`, the gaps within the range `omegas`, cut into coded and uncoded stretches.

    `equation` gives the other coefficients. A cut is midway between two samples of `looks_coded` that
    differ, and are at most `resolution` (or 1/4096 of the gap) apart. This is a map, not a proof: a stretch
    shorter than an eighth of its gap can be missed, and a gap narrower than `resolution` is not tried.
    """
    return last_step(region_steps(equation, depths, omegas, resolution), tuple)


def region_steps(
    equation: Equation, depths: Iterable[Number], omegas: tuple[float, float], resolution: Number = 0.1
) -> Iterator[Regions | Progress]:
    """`coded_regions`, as ever finer maps. The last item is the answer; earlier rows are sampled first."""
    spacing = parse_number(resolution, "resolution")
    if spacing <= 0:
        raise InputError(f"resolution must be above 0, not {spacing}", "resolution")
    lines = [
        _Line(row, gap, omegas)
        for row in (equation.at(A=A) for A in depths)
        for gap in spectrum(row.A, row.harmonics).gaps
        if not gap.closed and gap.upper > omegas[0] and gap.lower < omegas[1]
    ]
    lines.sort(key=lambda line: line.gap.index)  # The lower gaps are far quicker to test.
    stored, fresh = regioncache.load(equation), regioncache.Verdicts()

    def so_far() -> Regions:
        return tuple(stretch for line in lines for stretch in line.stretches())

    drawn, saved = -_MAP_SECONDS, time.monotonic()
    try:
        for number in range(1, _PARTS.bit_length()):
            wanted = [(line, part) for line in lines for part in line.wanted(number, spacing)]
            for done, (line, part) in enumerate(wanted):
                key = f"{line.row.A!r} {line.gap.index} {part}"
                if key not in stored:
                    if time.monotonic() > drawn + _MAP_SECONDS:
                        drawn = time.monotonic()
                        yield so_far()
                    if time.monotonic() > saved + _SAVE_SECONDS:
                        regioncache.save(equation, fresh)
                        saved = time.monotonic()
                    yield Progress(f"pass {number}", done / len(wanted))
                    stored[key] = fresh[key] = yield from line.test(part)
                line.verdicts[part] = stored[key]
    finally:
        if fresh:
            regioncache.save(equation, fresh)
    yield so_far()


class _Line:
    """One gap at one A, and the verdicts along it."""

    def __init__(self, row: Equation, gap: Gap, omegas: tuple[float, float]) -> None:
        self.row, self.gap, self.omegas = row, gap, omegas
        self.verdicts: dict[int, bool] = {}

    def wanted(self, number: int, spacing: float) -> list[int]:
        """The samples of this pass. An edge has no verdict, so the interval beside it stays in doubt."""
        return [
            (low + high) // 2
            for low, high in pairwise([0, *sorted(self.verdicts), _PARTS])
            if self._omega(high) - self._omega(low) > spacing
            and self._omega(high) > self.omegas[0]
            and self._omega(low) < self.omegas[1]
            and (number <= _EVEN_PASSES or self.verdicts.get(low) != self.verdicts.get(high))
        ]

    def test(self, part: int) -> Generator[Progress, None, bool]:
        from solver.analyses.islands.evidence import looks_coded

        try:
            return (yield from looks_coded(self.row.at(omega=self._omega(part))))
        except (BandError, NoSolutionError):  # Too near an edge, or no strip found: no evidence of a coding.
            return False

    def stretches(self) -> Iterator[Stretch]:
        runs = [list(run) for _, run in groupby(sorted(self.verdicts), self.verdicts.__getitem__)]
        cuts = [self._omega((before[-1] + after[0]) / 2) for before, after in pairwise(runs)]
        verdicts = [self.verdicts[run[0]] for run in runs]
        for k, (lower, upper) in enumerate(pairwise([self.gap.lower, *cuts, self.gap.upper])):
            ends = max(lower, self.omegas[0]), min(upper, self.omegas[1])
            if ends[0] < ends[1]:
                yield Stretch(self.row.A, self.gap.index, *ends, verdicts[k] if runs else None)

    def _omega(self, part: float) -> float:
        return self.gap.lower + self.gap.width * part / _PARTS
