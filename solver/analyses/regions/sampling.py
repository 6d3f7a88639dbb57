"""The regions of the (ω, A) plane in which solitons are coded: Figure 1 of the paper.

For each A, every gap is tested at its middle, its quarters and its eighths. After that only the intervals
whose ends disagree, or that touch a band, are halved, until they are no wider than a step of the map.
"""

import time
from collections.abc import Generator, Iterable, Iterator, MutableMapping
from dataclasses import dataclass
from itertools import groupby, pairwise

from solver.analyses import islands
from solver.errors import BandError, InputError, NoSolutionError
from solver.linear.bands import Gap, spectrum
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.numbers.parsing import Number, parse_number

_PARTS = 2**12
"""Samples lie at multiples of 1/_PARTS of a gap, so that every map of a lattice shares them."""
_EVEN_PASSES = 3
"""The passes that halve every interval. Later ones halve only where the verdict may change."""
_MAP_SECONDS = 0.25


@dataclass(frozen=True, slots=True)
class Stretch:
    """At this A, ω from `lower` to `upper` in the gap numbered `gap`.

    `coded` is None until it is tried, and where the test does not apply, as with several wells in a period.
    """

    A: float
    gap: int
    lower: float
    upper: float
    coded: bool | None


Regions = tuple[Stretch, ...]
Verdicts = MutableMapping[str, bool | None]


def sample_steps(
    equation: Equation,
    depths: Iterable[Number],
    omegas: tuple[float, float],
    resolution: Number | None,
    known: Verdicts,
) -> Generator[Regions | Progress, None, None]:
    """Ever finer maps. Samples that are `known` are not tested again, and new ones are added there."""
    islands.refuse_without_islands(equation)
    spacing = parse_number(0.1 * equation.medium.energy if resolution is None else resolution, "resolution")
    if spacing <= 0:
        raise InputError(f"resolution must be above 0, not {spacing}", "resolution")
    lines = [
        _Line(row, gap, omegas)
        for row in (equation.at(A=A) for A in depths)
        for gap in spectrum(row).gaps
        if not gap.closed and gap.upper > omegas[0] and gap.lower < omegas[1]
    ]
    lines.sort(key=lambda line: line.gap.index)  # The lower gaps are far quicker to test.

    def so_far() -> Regions:
        return tuple(stretch for line in lines for stretch in line.stretches())

    drawn = -_MAP_SECONDS
    for number in range(1, _PARTS.bit_length()):
        wanted = [(line, part) for line in lines for part in line.wanted(number, spacing)]
        for done, (line, part) in enumerate(wanted):
            key = f"{line.row.A if equation.uses_A else 0!r} {line.gap.index} {part}"
            if key not in known:
                if time.monotonic() > drawn + _MAP_SECONDS:
                    drawn = time.monotonic()
                    yield so_far()
                yield Progress(f"pass {number}", done / len(wanted))
                known[key] = yield from line.test(part)
            line.verdicts[part] = known[key]
    yield so_far()


class _Line:
    """One gap at one A, and the verdicts along it."""

    def __init__(self, row: Equation, gap: Gap, omegas: tuple[float, float]) -> None:
        self.row, self.gap, self.omegas = row, gap, omegas
        self.verdicts: dict[int, bool | None] = {}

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

    def test(self, part: int) -> Generator[Progress, None, bool | None]:
        equation = self.row.at(omega=self._omega(part))
        if not (equation.alike and equation.collapses):
            return None
        try:
            return (yield from islands.looks_coded(equation))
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
