"""The periodic box, its points and the time step, chosen to suit a soliton."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from solver.analyses.evolution.run import Run
from solver.errors import InputError
from solver.model.equation import Equation
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Field = NDArray[np.complex128]

RESOLUTION = 1e-9
"""The share of the soliton that may lie outside the box, or above the highest wavenumber."""
MAX_SIZE = 65_536
_LEAST_MARGIN = 8
_LAYER = 12
_MAX_WORK = 2e10
"""Steps times points, which is about an hour."""
_STEP_OVERHEAD = 400
"""What a step costs whatever the grid, in points."""
_MAX_KEPT = 3e7


@dataclass(frozen=True)
class Grid:
    """`periods` of `points` each, from the barrier before well `first`; `layer` at each edge absorb."""

    equation: Equation
    first: int
    periods: int
    points: int
    layer: int = 0
    strength: float = 0.0

    @property
    def size(self) -> int:
        return self.periods * self.points

    @property
    def spacing(self) -> float:
        return math.pi / self.points

    @cached_property
    def x(self) -> Array:
        return self.equation.well(self.first) - math.pi / 2 + self.spacing * np.arange(self.size, dtype=float)

    @cached_property
    def k(self) -> Array:
        """The wavenumbers, in the order of the FFT. The highest is `points`."""
        return np.fft.fftfreq(self.size, self.spacing / (2 * math.pi)).astype(float)

    @cached_property
    def potential(self) -> Array:
        """U − ω: in the frame that turns with the soliton, it stands still."""
        return self._cosines((-self.equation.omega, self.equation.A, *self.equation.harmonics))

    @cached_property
    def g(self) -> Array:
        return self._cosines(self.equation.g)

    @cached_property
    def damping(self) -> Array:
        """σ in the term −iσΨ. It sets in as the fourth power of the depth, so that little is reflected."""
        if not self.layer:
            return np.zeros(self.size)
        index = np.arange(self.size)
        depth = 1 - np.minimum(index, self.size - index) / (self.layer * self.points)
        return self.strength * np.maximum(depth, 0) ** 4

    def _cosines(self, coefficients: tuple[float, ...]) -> Array:
        return np.sum([c * np.cos(2 * n * self.x) for n, c in enumerate(coefficients)], axis=0)

    def share_above(self, values: Array | Field, k: float) -> float:
        """The part of the L² norm at wavenumbers beyond ±k."""
        spectrum = np.fft.fft(values)
        return float(np.linalg.norm(spectrum[np.abs(self.k) > k]) / np.linalg.norm(spectrum))

    def resonant_step(self, density: Array) -> float:
        """The step at which the fastest wave turns by π.

        With a longer one, two waves that turn in opposite senses look alike to the splitting and grow
        together, which the equation itself does not do.
        """
        stiffness = self.potential + 3 * self.g * density + 5 * self.equation.quintic * density**2
        return math.pi / (self.points**2 + float(np.abs(stiffness).max()))


def choose_grid(profile: Profile, run: Run, widening: int = 1) -> Grid:
    """The grid that holds the soliton to `RESOLUTION`, with `widening` times the margins, or `run`'s own."""
    equation, wells = profile.lattice.equation, profile.length
    margin, layer = widening * max(_tail_periods(profile), _LEAST_MARGIN), widening * _LAYER * run.absorb
    needed = wells + 2 * (margin + layer)
    _check_size(run.periods or needed, run.points or 8)
    periods = run.periods or next(_fast_sizes(needed))
    if run.periods:
        if periods < wells + 4:
            raise InputError(f"{periods} periods cannot hold this code: take {wells + 4} or more", "periods")
        room = (periods - wells) // 2
        layer = max(room - margin, room // 2) * run.absorb
    whole = Grid(equation, 1 - (needed - wells) // 2, needed, 1)
    points = run.points or _resolving_points(profile, whole)
    _check_size(periods, points)
    # Waves in the bands next to gap L have speeds of about 2L, and must die on their way through.
    return Grid(equation, 1 - (periods - wells) // 2, periods, points, layer, profile.lattice.L + 2.0)


def steps_a_sample(grid: Grid, run: Run, longest: float) -> int:
    """The steps from one sample to the next. A run that would not end, or not fit in memory, is refused."""
    steps = math.ceil(run.time / run.samples / longest * (1 - 1e-12))
    if (run.samples + 1) * grid.size > _MAX_KEPT:
        most = int(_MAX_KEPT / grid.size) - 1
        raise InputError(f"{grid.size:,} points can be kept {most:,} times: take fewer samples", "samples")
    allowed = _MAX_WORK / (grid.size + _STEP_OVERHEAD)
    if run.time / longest > allowed:
        raise InputError(
            f"time {run.time} needs {run.time / longest:.1e} steps on {grid.size:,} points, which is too "
            f"much work: take a time up to {0.95 * allowed * longest:.2g}, or fewer points or a longer dt",
            "time",
        )
    return steps


def _tail_periods(profile: Profile) -> int:
    """The periods from the code's ends to where the soliton is negligible."""
    equation, cell = profile.lattice.equation, np.linspace(-math.pi / 2, math.pi / 2, 65)
    beside = np.concatenate([equation.well(k) + cell for k in (0, profile.length + 1)])
    # A wide soliton is a sech, whose tail is twice what its top suggests.
    height = 2 * float(np.abs(profile.at(beside)[0]).max()) / profile.peak
    return 1 + math.ceil(math.log(max(height / RESOLUTION, 1)) / math.log(abs(profile.lattice.multiplier)))


def _resolving_points(profile: Profile, box: Grid) -> int:
    equation = box.equation
    # Fewer would take the highest cosine of U or g for a lower one.
    least = max(16, 2 * len(equation.harmonics) + 6, 2 * len(equation.g) + 2)
    for points in _fast_sizes(least):
        _check_size(box.periods, points)
        finer = Grid(equation, box.first, box.periods, 2 * points)
        if finer.share_above(profile.at(finer.x)[0], points) < RESOLUTION:
            break
    return points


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
