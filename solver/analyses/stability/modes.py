"""Internal modes: the real zeros of the Evans function in the gaps of the continuous spectrum.

A gap is stretched to the whole axis by Ω = middle + half·tanh t, which takes the branch points at its edges
to infinity. D is real there, so half a rectangle's winding counts the zeros. A lone zero in a rectangle that
is symmetric about the axis must be real, and a rectangle shrinks until it holds one or none.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.analyses.stability.evans import Evans, make_evans
from solver.analyses.stability.line import CUTS, Line
from solver.analyses.stability.operators import along
from solver.analyses.stability.search import ROUNDING, around_origin, reported
from solver.analyses.stability.shapes import shapes
from solver.analyses.stability.spectra import Mode, Modes
from solver.analyses.stability.transfer import Complexes
from solver.analyses.stability.zeros import Unresolved, trace
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.orbit.profile import Profile
from solver.runtime.lanes import WIDTH
from solver.solutions.soliton import Soliton
from solver.solutions.solving import true_profile

Stretch = tuple[float, float]

MARGIN = 1e-9
"""The search keeps this far from the bands, whose edges have errors of their own."""
_MARGINS = (MARGIN, 1e-8, 1e-7, 1e-6)
"""A gap whose edges are lost in rounding takes the next."""
_SAME = 1e-7
"""A mode that moves by less on a longer line is not made by the cut."""
_TALLEST = 0.7
_NOISE = 30
"""Zeros within so many times their error are not parted."""


def internal_modes(soliton: Soliton) -> Modes:
    """The eigenvalues λ = iν outside the continuous spectrum, with their Krein signatures.

    ν is in the units of ω. The result says which range was searched, and its `note` what was left unresolved.
    Raises `NoSolutionError` if the soliton cannot be solved again with longer tails.
    """
    return last_step(internal_mode_steps(soliton), Modes)


def internal_mode_steps(soliton: Soliton) -> Iterator[Progress | Modes]:
    """Signs of life, and then the result. To cancel, stop iterating."""
    yield (yield from mode_steps((yield from true_profile(soliton))))


def mode_steps(profile: Profile, highest: float = math.inf) -> Generator[Progress, None, Modes]:
    """The modes of a profile whose tails are long enough, as far up as `highest` and the tables allow."""
    energy = profile.lattice.grid.medium.energy
    evans = yield from make_evans(profile, cut=CUTS[1])
    found = yield from _search(evans, highest / energy)
    zeros, bands, lowest, highest, margin, notes = found
    if evans.line.cut:
        shorter = yield from _search((yield from make_evans(profile, cut=CUTS[0])), highest)
        others = np.array([math.inf, *(value for value, _, _ in shorter.zeros)])
        moved = [(zero, float(np.abs(others - zero[0]).min())) for zero in zeros]
        zeros = [(value, error + move, count) for (value, error, count), move in moved if move < _SAME]
        highest = min(highest, shorter.highest)
        notes.append(
            "W does not settle nearby, so these are only the modes that have died away within"
            f" {CUTS[0]} periods of the soliton's tails. There may be others."
        )
    line, modes = along(evans.line), list[Mode]()
    for done, (value, error, count) in enumerate(zeros):
        yield Progress("finding Krein signatures", done / len(zeros))
        modes += [
            Mode(value * energy, krein, error * energy) for krein in shapes(evans, line, value, count).krein
        ]
    shown = tuple((a * energy, min(b, highest) * energy) for a, b in bands if a < highest)
    return Modes(
        tuple(modes), shown, lowest * energy, highest * energy, margin * energy, " ".join(notes) or None
    )


class _Found(NamedTuple):
    """As in `Modes`, in the solver's units. Each zero has its error and its multiplicity."""

    zeros: list[tuple[float, float, int]]
    bands: list[Stretch]
    lowest: float
    highest: float
    margin: float
    notes: list[str]


def _search(evans: Evans, highest: float) -> Generator[Progress, None, _Found]:
    line = evans.line
    rate, energy = line.model.rate, line.grid.medium.energy
    highest = min(highest, line.highest)
    bands = _bands(line, highest)
    lowest, crowded = yield from reported(
        around_origin(evans, [-bands[0][0], bands[0][0]], 0, math.sqrt(ROUNDING) * rate),
        "looking at the origin",
    )
    found, margin = [], MARGIN
    notes = [
        f"Eigenvalues crowd the origin: modes with Im λ below {lowest * energy:.1e} cannot be resolved."
    ] * crowded
    for lower, upper in zip([0, *(b for _, b in bands)], [a for a, _ in bands], strict=False):
        for kept in _MARGINS:
            first, last = max(lower + kept, lowest), min(upper - kept, highest)
            with suppress(Unresolved):
                search = _Gap(evans, lower, upper, rate).zeros(first, last)
                zeros = (yield from reported(search, "looking for modes")) if first < last else []
                break
        else:
            highest = max(lower, lowest)
            notes.append(f"Rounding hides the modes with Im λ above {highest * energy:.6g}.")
            break
        margin = max(margin, kept)
        found += [(value, error * kept / MARGIN, count) for value, error, count in zeros]
    return _Found(found, bands, lowest * crowded, highest, margin, notes)


def _bands(line: Line, highest: float) -> list[Stretch]:
    """The Im λ at which ω + Im λ or ω − Im λ is in a band at an end, merged. The last goes on for ever."""
    edges = [edge for end in line.edges(highest) if end for edge in (*end, math.inf)]
    distances = np.sort(np.abs(np.reshape(edges or [1.1 * highest, math.inf], (-1, 2))))
    merged: list[Stretch] = []
    for lower, upper in sorted(distances.tolist()):
        if merged and lower <= merged[-1][1] + 2 * MARGIN:
            lower, upper = merged[-1][0], max(merged.pop()[1], upper)
        merged.append((lower, upper))
    return merged


@dataclass(frozen=True)
class _Gap:
    evans: Evans
    lower: float
    upper: float
    rate: float

    def omega(self, t: Complexes) -> Complexes:
        return self.lower + (self.upper - self.lower) / (1 + np.exp(-2 * t))

    def __call__(self, t: Complexes) -> Complexes:
        return self.evans(self.omega(t))

    def zeros(self, first: float, last: float) -> Generator[complex, None, list[tuple[float, float, int]]]:
        """Each real zero between two Ω, rising, with its error and its multiplicity."""
        a, b = (math.log((end - self.lower) / (self.upper - end)) / 2 for end in (first, last))
        found, pending = [], [(a, b, (yield from self._count(a, b)))]
        while pending:
            a, b, count = pending.pop()
            if count == 0:
                continue
            low, high = self.omega(np.array([a, b])).real.tolist()
            error = ROUNDING * self.rate**2 * (100 + 1 / low)
            if count == 1:
                found.append(((yield from self._lone(low, high, error)), error, 1))
            elif high - low > _NOISE * error and (halves := (yield from self._halved(a, b, count))):
                pending += halves
            else:
                found.append(((low + high) / 2, error + (high - low) / 2, count))
        return found

    def _count(self, a: float, b: float) -> Generator[complex, None, int]:
        """The zeros in the rectangle about this stretch. A lower one is tried if a zero is on its side."""
        for share in 1, 0.6:
            height, turn = 1j * share * min((b - a) / 2, _TALLEST), 0.0
            try:
                for start, end in (b, b + height), (b + height, a + height), (a + height, a):
                    turn += (yield from trace(self, start, end, ())).turn / math.pi
            except Unresolved:
                continue
            if abs(turn - round(turn)) < 0.2 and turn > -0.5:
                return round(turn)
        raise Unresolved(a)

    def _halved(
        self, a: float, b: float, count: int
    ) -> Generator[complex, None, Sequence[tuple[float, float, int]] | None]:
        """The upper part and the lower. They are less tall, so they may leave out complex pairs."""
        for fraction in 0.47, 0.61, 0.29:
            cut = a + fraction * (b - a)
            try:
                above, below = (yield from self._count(cut, b)), (yield from self._count(a, cut))
            except Unresolved:
                continue
            if above + below <= count and (count - above - below) % 2 == 0:
                return (cut, b, above), (a, cut, below)
        if b - a > 1e-3:
            raise Unresolved(a)
        return None

    def _lone(self, low: float, high: float, error: float) -> Generator[complex, None, float]:
        """The one Ω at which D changes its sign."""
        while high - low > error / 100:
            points = np.linspace(low, high, WIDTH)
            phases = self.evans(points.astype(complex)).imag
            yield low
            changed = np.flatnonzero(np.cos(phases - phases[0]) < 0)
            if not len(changed):
                raise Unresolved(low)
            low, high = points[changed[0] - 1 : changed[0] + 1].tolist()
        return (low + high) / 2
