"""Counting and finding the zeros of an analytic function in a rectangle, from its logarithm.

The count is the winding number around the rectangle. A pair of zeros close to a side would turn the phase by
2π between two samples, unseen. So a stretch of a side is accepted only when the whole logarithm, modulus
too, is a resolved polynomial on it, and any zero that near puts a sharp dip in the modulus.
"""

import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.stability.transfer import Complexes
from solver.runtime.arrays import Array
from solver.runtime.lanes import WIDTH

Logarithm = Callable[[Complexes], Complexes]

_ANGLES = np.linspace(0, math.pi, WIDTH)
_POINTS = (1 - np.cos(_ANGLES)) / 2
_HIGHEST = np.cos(np.outer(np.arange(WIDTH - 4, WIDTH), _ANGLES)) * (2 / (WIDTH - 1))
_HIGHEST[:, [0, -1]] /= 2
"""Samples to the four highest Chebyshev coefficients."""
_RESOLVED = 5e-3


class Unresolved(Exception):
    """A path runs through rounding noise, or through a zero, at `where`."""

    def __init__(self, where: complex) -> None:
        super().__init__(where)
        self.where = where


@dataclass(frozen=True, eq=False)
class Side:
    """A horizontal or vertical segment, with a continuous logarithm sampled along it."""

    points: Complexes
    values: Complexes

    @property
    def _along(self) -> Array:
        return np.abs(self.points - self.points[0])

    def split(self, point: complex) -> tuple["Side", "Side"]:
        distance = abs(point - self.points[0])
        k, value = np.searchsorted(self._along, distance), np.interp(distance, self._along, self.values)
        return (
            Side(np.append(self.points[:k], point), np.append(self.values[:k], value)),
            Side(np.append(point, self.points[k:]), np.append(value, self.values[k:])),
        )

    @property
    def turn(self) -> float:
        return float((self.values[-1] - self.values[0]).imag)

    def moment(self, centre: complex) -> complex:
        """∫ (z − centre) d ln f."""
        return complex(((self.points[1:] + self.points[:-1]) / 2 - centre) @ np.diff(self.values))


def trace(
    f: Logarithm, start: complex, end: complex, singular: Sequence[float]
) -> Generator[complex, None, Side]:
    """Sample a segment until ln f is resolved, yielding each point reached. f may branch at `singular`."""
    pending, points, values = [(start, end)], [np.array([start])], [np.empty(0, complex)]
    branches = np.array([*singular, math.inf])
    while pending:
        a, b = pending.pop()
        z = a + (b - a) * _POINTS
        # Zeros can hide beside a branch point, so stretches shrink towards it whatever they show.
        if abs(b - a) < 3 * np.abs(z[:, None] - branches).min():
            logarithm = f(z)
            yield a
            if np.isfinite(logarithm).all():
                logarithm[1:] -= 2j * math.pi * np.rint(np.diff(logarithm.imag) / (2 * math.pi)).cumsum()
                if np.abs(_HIGHEST @ logarithm).max() < _RESOLVED and np.abs(np.diff(logarithm)).max() < 0.8:
                    if len(values[-1]):
                        logarithm += (
                            2j * math.pi * round((values[-1][-1] - logarithm[0]).imag / (2 * math.pi))
                        )
                    else:
                        values.append(logarithm[:1])
                    points.append(z[1:])
                    values.append(logarithm[1:])
                    continue
        if abs(b - a) < 1e-12 * max(abs(a), 1e-3):
            raise Unresolved(a)
        pending += [((a + b) / 2, b), (a, (a + b) / 2)]
    return Side(np.concatenate(points), np.concatenate(values))


@dataclass(frozen=True, eq=False)
class Box:
    """A rectangle. Its horizontal sides run to the right, and its vertical ones upwards."""

    bottom: Side
    right: Side
    top: Side
    left: Side

    @property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.bottom.points[0]), complex(self.top.points[-1])

    @property
    def count(self) -> int:
        turns = (self.bottom.turn + self.right.turn - self.top.turn - self.left.turn) / (2 * math.pi)
        if abs(turns - round(turns)) > 0.2 or turns < -0.5:
            raise Unresolved(self.corners[0])
        return round(turns)

    def centroid(self) -> complex:
        """Roughly the mean of the zeros inside."""
        centre = sum(self.corners) / 2
        bottom, right, top, left = (
            side.moment(centre) for side in (self.bottom, self.right, self.top, self.left)
        )
        return self.nearest(centre + (bottom + right - top - left) / (2j * math.pi * self.count))

    def nearest(self, z: complex) -> complex:
        low, high = self.corners
        return complex(min(max(z.real, low.real), high.real), min(max(z.imag, low.imag), high.imag))


def enclose(
    f: Logarithm, low: complex, high: complex, singular: Sequence[float]
) -> Generator[complex, None, Box]:
    """The box with these two corners."""
    right, left, sides = complex(high.real, low.imag), complex(low.real, high.imag), []
    for start, end in (low, right), (right, high), (left, high), (low, left):
        sides.append((yield from trace(f, start, end, singular)))
    return Box(*sides)


def find_zeros(
    f: Logarithm, box: Box, singular: Sequence[float]
) -> Generator[complex, None, list[tuple[complex, float]]]:
    """Every zero in the box, with a bound for its error. Zeros that rounding cannot part come out equal."""
    zeros, pending = [], [box]
    while pending:
        box = pending.pop()
        if box.count == 0:
            continue
        if box.count == 1 and (zero := (yield from polish(f, box.centroid(), box.nearest))):
            zeros.append(zero)
        elif halves := (yield from _halved(f, box, singular)):
            pending += halves
        else:
            zeros += [(box.centroid(), abs(box.corners[1] - box.corners[0]))] * box.count
        yield box.corners[0]
    return zeros


def polish(
    f: Logarithm, z: complex, confine: Callable[[complex], complex]
) -> Generator[complex, None, tuple[complex, float] | None]:
    """Newton's method, kept inside by `confine`: a zero and the size of the last step, or None."""
    previous = math.inf
    for _ in range(20):
        # The difference is taken upwards, away from the real axis, where f is not analytic.
        h = 1e-4j * min(z.imag, previous + 1e-6 * z.imag)
        here, there = f(np.array([z, z + h]))
        yield z
        step = -h / (np.exp(there - here) - 1) if math.isfinite(here.real) else 0
        z, free = confine(z + step), z + step
        if z == free and (abs(step) < 1e-13 * abs(z) or 0.5 * previous < abs(step) < 1e-6 * z.imag):
            return complex(z), float(abs(step))
        previous = abs(step)
    return None


def _halved(f: Logarithm, box: Box, singular: Sequence[float]) -> Generator[complex, None, list[Box] | None]:
    low, high = box.corners
    size = high - low
    for fraction in (0.47, 0.61, 0.29) if abs(size) > 1e-11 * abs(high) else ():
        try:
            if size.real > size.imag:
                x = low.real + fraction * size.real
                start, end = complex(x, low.imag), complex(x, high.imag)
                cut, bottom, top = (
                    (yield from trace(f, start, end, singular)),
                    box.bottom.split(start),
                    box.top.split(end),
                )
                halves = [Box(bottom[0], cut, top[0], box.left), Box(bottom[1], box.right, top[1], cut)]
            else:
                y = low.imag + fraction * size.imag
                start, end = complex(low.real, y), complex(high.real, y)
                cut, left, right = (
                    (yield from trace(f, start, end, singular)),
                    box.left.split(start),
                    box.right.split(end),
                )
                halves = [
                    replace(box, right=right[0], top=cut, left=left[0]),
                    Box(cut, right[1], box.top, left[1]),
                ]
            if sum(half.count for half in halves) == box.count:
                return halves
        except Unresolved:
            continue
    return None
