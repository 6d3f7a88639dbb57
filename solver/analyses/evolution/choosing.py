"""The periodic box, its points and the time step, chosen to suit a soliton."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from solver.analyses.evolution.box import Box
from solver.analyses.evolution.elements import ElementBox, sharp_breaks
from solver.analyses.evolution.fourier import FourierBox
from solver.analyses.evolution.run import Run
from solver.errors import InputError
from solver.orbit.profile import Profile

RESOLUTION = 1e-9
"""The share of the soliton that may lie outside the box, or above the highest wavenumber."""
MAX_SIZE = 65_536
_LEAST_MARGIN = 8
_LAYER = 12
_MAX_WORK = 2e10
"""Steps times points, which is about an hour."""
_MOST_WAVES = 96
"""Points a period. With more, the split steps are so short that elements are quicker."""
_MAX_KEPT = 3e7


def choose_box(profile: Profile, run: Run, widening: int = 1) -> Box:
    """The box that holds the soliton to `RESOLUTION`, with `widening` times the margins, or `run`'s own."""
    wells = profile.length
    margin, layer = widening * max(_tail_periods(profile), _LEAST_MARGIN), widening * _LAYER * run.absorb
    needed = wells + 2 * (margin + layer)
    _check_size(run.periods or needed, run.points or 8)
    periods = run.periods or next(_fast_sizes(needed))
    if run.periods:
        if periods < wells + 4:
            raise InputError(f"{periods} periods cannot hold this code: take {wells + 4} or more", "periods")
        room = (periods - wells) // 2
        layer = max(room - margin, room // 2) * run.absorb
    box = _resolving_box(profile, 1 - (needed - wells) // 2, needed, run.points)
    _check_size(periods, box.points)
    # Waves in the bands next to gap L have speeds of about 2L, and must die on their way through.
    strength = profile.lattice.L + 2.0
    return replace(box, first=1 - (periods - wells) // 2, periods=periods, layer=layer, strength=strength)


def steps_a_sample(box: Box, run: Run, longest: float) -> int:
    """The steps from one sample to the next. A run that would not end, or not fit in memory, is refused."""
    if (run.samples + 1) * box.size > _MAX_KEPT:
        most = int(_MAX_KEPT / box.size) - 1
        raise InputError(f"{box.size:,} points can be kept {most:,} times: take fewer samples", "samples")
    allowed = _MAX_WORK / box.step_cost
    if run.time / longest > allowed:
        raise InputError(
            f"time {run.time} needs {run.time / longest:.1e} steps on {box.size:,} points, which is too "
            f"much work: take a time up to {0.95 * allowed * longest:.2g}, or fewer points or a longer dt",
            "time",
        )
    return math.ceil(run.time / run.samples / longest * (1 - 1e-12))


def _tail_periods(profile: Profile) -> int:
    """The periods from the code's ends to where the soliton is negligible."""
    equation, cell = profile.lattice.equation, np.linspace(-0.5, 0.5, 65)
    beside = np.concatenate([equation.well(k) + cell * equation.medium.d for k in (0, profile.length + 1)])
    # A wide soliton is a sech, whose tail is twice what its top suggests.
    height = 2 * float(np.abs(profile.at(beside)[0]).max()) / profile.peak
    return 1 + math.ceil(
        math.log(max(height / RESOLUTION, 1)) / min(profile.lattice.left.decay, profile.lattice.right.decay)
    )


def _resolving_box(profile: Profile, first: int, periods: int, points: int | None) -> Box:
    """The method that suits the lattice, with so many `points` or else enough."""
    equation = profile.lattice.equation
    if not len(breaks := sharp_breaks(equation)):
        # Fewer would take the highest cosine of U or g for a lower one.
        least = max(
            16,
            2 * len(equation.harmonics) + 6,
            2 * len(equation.g) + 2 if isinstance(equation.g, tuple) else 0,
        )
        for size in _fast_sizes(least):
            smooth = FourierBox(equation, first, periods, points or size)
            if points and equation.is_cosine_sum:
                return smooth
            if size > _MOST_WAVES and not equation.is_cosine_sum:
                break
            _check_size(periods, smooth.points)
            if replace(smooth, points=size).missed(profile) < RESOLUTION:
                return smooth
    # The noise's bumps have wavenumbers up to about this.
    wavenumber = 8.0 * (profile.lattice.L + 2)
    box = ElementBox(equation, first, periods, max(24, 3 * len(breaks) + 3), wavenumber=wavenumber)
    while not points and box.missed(profile) > max(RESOLUTION, profile.lattice.lattice_error):
        box = replace(box, points=box.points + box.points // 8)
        _check_size(periods, box.points)
    return replace(box, points=points or box.points)


def _fast_sizes(least: int) -> Iterator[int]:
    """The even numbers from `least` on with no prime factor above 7."""
    return (n for n in count(least + least % 2, 2) if pow(210, 64, n) == 0)


def _check_size(periods: int, points: int) -> None:
    if periods * points > MAX_SIZE:
        raise InputError(
            f"{periods:,} periods of {points} or more points exceed the {MAX_SIZE:,} points of the largest "
            "grid: give fewer periods and points, or take a shorter code or ω farther from the gap's edge",
            "periods",
        )
