"""The periodic box, its points and the time step, chosen to suit a soliton."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from solver.analyses.evolution.box import Box
from solver.analyses.evolution.elements import ElementBox, sharp_breaks
from solver.analyses.evolution.fourier import FourierBox
from solver.analyses.evolution.perturbations import fineness
from solver.analyses.evolution.run import Run
from solver.errors import InputError
from solver.flow.added import survey_added
from solver.flow.grid import TERMS
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

RESOLUTION = 1e-9
"""The share of the soliton that may lie outside the box, or above the highest wavenumber."""
MAX_SIZE = 65_536
_LEAST_MARGIN = 8
_LAYER = 12
_LONGEST_WAY = 100
_MAX_WORK = 2e10
"""Steps times points, which is about an hour."""
_MOST_WAVES = 96
"""Points a period. With more, the split steps are so short that elements are quicker."""
_MAX_KEPT = 3e7
_WALL = 400
"""A period that is all so far above ω, in the solver's units, lets nothing through."""


def choose_box(
    profile: Profile, run: Run, widening: int = 1, covered: tuple[float, float] | None = None
) -> Box:
    """The box that holds the soliton to `RESOLUTION`, with `widening` times the margins, or `run`'s own.

    It has room for a second soliton, for the way that a kick leads, and for the `covered` range of x.
    """
    equation, tail = profile.lattice.equation, _tail_periods(profile)
    medium, wells = equation.medium, math.ceil(profile.length / equation.cells.count + (run.pair or 0))
    margin, layer = widening * max(tail, _LEAST_MARGIN), widening * _LAYER * run.absorb
    kick = abs(run.kick) * medium.length
    if not (kick or run.pair or covered) and (wall := _wall(profile, range(tail, margin + layer))):
        margin, layer = wall, 0
    # A free soliton moves at twice the kick.
    way = math.ceil(min(2 * kick * run.time * medium.energy / math.pi, _LONGEST_WAY)) * (not run.periods)
    before, after = (way if run.pair or side * run.kick > 0 else 0 for side in (-1, 1))
    if covered:
        low, high = ((x - equation.borders(1)[0]) / medium.d for x in covered)
        before += max(math.ceil(-low - 1e-9) - margin, 0)
        after += max(math.ceil(high - 1e-9) - wells - margin, 0)
    wells += before + after
    needed = wells + 2 * (margin + layer)
    _check_size(run.periods or needed, run.points or 8)
    periods = run.periods or next(_fast_sizes(needed))
    if run.periods:
        if periods < wells + 4:
            raise InputError(f"{periods} periods cannot hold this start: take {wells + 4} or more", "periods")
        room = (periods - wells) // 2
        layer = max(room - margin, room // 2) * run.absorb
    box = _resolving_box(profile, 1 - before - (needed - wells) // 2, needed, run.points, kick)
    _check_size(periods, box.points)
    # Waves as short as the lobes have twice their wavenumber as speed, and must die on their way through.
    strength = fineness(profile) + kick + 2
    first = 1 - before - (periods - wells) // 2
    return replace(box, first=first, periods=periods, layer=layer, strength=strength)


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


def _outside(profile: Profile, periods: int) -> Array:
    """Points in each of so many periods from the code's ends: [left or right, period, point]."""
    equation, steps = profile.lattice.equation, np.add.outer(np.arange(periods), np.linspace(0, 1, 65))
    ends = equation.borders(1)[0], equation.borders(profile.length)[1]
    return np.array([ends[0] - steps * equation.medium.d, ends[1] + steps * equation.medium.d])


def _wall(profile: Profile, margins: range) -> int | None:
    """The first of these margins at which a trap is closed on both sides. More would shorten the step."""
    equation = profile.lattice.equation
    for margin in margins if equation.medium.W else ():
        heights = equation.medium.heights(_outside(profile, margin)[:, -1].ravel())
        if heights.min() > equation.omega + _WALL * equation.medium.energy:
            return margin
    return None


def _tail_periods(profile: Profile) -> int:
    """The periods from the code's ends to where the soliton is negligible."""
    lattice = profile.lattice
    # With W, the tails fall at a steady rate only beyond the chain.
    x = _outside(profile, 1 if lattice.grid.alike else max(profile.M, profile.K) + 1)
    heights = np.abs(profile.at(x.ravel())[0]).reshape(x.shape).max(axis=(0, 2)) / profile.peak
    # A wide soliton is a sech, whose tail is twice what its top suggests.
    excess, decay = 2 * heights / RESOLUTION, min(lattice.left.decay, lattice.right.decay)
    further = math.log(max(excess[-1], 1)) / decay / lattice.grid.cells.count
    return 1 + int(np.flatnonzero(excess > 1).max(initial=0)) + math.ceil(further)


def _resolving_box(profile: Profile, first: int, periods: int, points: int | None, kick: float) -> Box:
    """The method that suits the lattice, with so many `points` or else enough."""
    equation = profile.lattice.equation
    breaks = max(len(sharp_breaks(equation, first + k)) for k in range(periods))
    # Attraction can draw humps together into a narrower one.
    spare, least = 1.5 if equation.attracts else 1, _least_points(profile, first, periods)
    _check_size(periods, math.ceil(kick))
    if not breaks:
        for size in _fast_sizes(least):
            smooth = FourierBox(equation, first, periods, points or size)
            if points and equation.is_cosine_sum:
                return smooth
            if size > max(_MOST_WAVES, 24 * fineness(profile)) and not equation.is_cosine_sum:
                break
            _check_size(periods, smooth.points)
            if replace(smooth, points=size).missed(profile) < RESOLUTION:
                return replace(smooth, points=points or next(_fast_sizes(round(spare * size + kick))))
    # The noise's bumps have wavenumbers up to about this.
    wavenumber = 8.0 * (fineness(profile) + 2) + 2 * kick
    box = ElementBox(equation, first, periods, max(24, 3 * breaks + 3, least), wavenumber=wavenumber)
    while not points and box.missed(profile) > max(RESOLUTION, profile.lattice.lattice_error):
        box = replace(box, points=box.points + box.points // 8)
        _check_size(periods, box.points)
    return replace(box, points=points or round(spare * box.points + 3 * kick))


def _least_points(profile: Profile, first: int, periods: int) -> int:
    """Fewer would take the highest cosine of U or g for a lower one, or miss details of W or the noise."""
    equation, powers = profile.lattice.equation, np.arange(TERMS) + 2.0
    edges = FourierBox(equation, first, periods, 1).place(np.array([0.01, periods - 0.01]))
    details = survey_added(equation.medium, *edges).roughness / (powers * (powers - 1))
    return max(
        16,
        2 * len(equation.harmonics) + 6,
        2 * len(equation.g) + 2 if isinstance(equation.g, tuple) else 0,
        math.ceil(10 * (details ** (1 / powers))[3:].max()),
        0 if profile.lattice.has_tree else 5 * fineness(profile) + 10,
    )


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
