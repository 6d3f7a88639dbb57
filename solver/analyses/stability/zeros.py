"""Counting and finding the zeros of an analytic function in a rectangle, from its logarithm.

The count is the winding number around the rectangle. A pair of zeros close to a side would turn the phase by
2π between two samples, unseen. So a stretch of a side is accepted only when the whole logarithm, modulus
too, is a resolved polynomial on it, and any zero that near puts a sharp dip in the modulus.

A stretch is sampled in the logarithm of the distance from its focus, which is the nearest branch point or a
zero that earlier samples showed. So a few stretches lead all the way down to either.
"""

import cmath
import math
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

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
_SPAN = 5.0
"""Along one stretch, ln of the distance from the focus changes by at most this."""
_AT_ONCE = 32
"""So many stretches are sampled in one call."""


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


class _Stretch(NamedTuple):
    """The part of a side from a to b. Its points are foot + scale·sinh u, for u from `first` to `last`."""

    side: int
    a: complex
    b: complex
    foot: complex
    scale: complex
    first: float
    last: float


def _cover(side: int, a: complex, b: complex, foci: list[complex], least: int = 1) -> list[_Stretch]:
    """At `least` so many stretches from a to b, each graded towards the focus that is nearest to it."""
    length = abs(b - a)
    along = (b - a) / length
    one, other = _nearest(foci, a), _nearest(foci, b)
    p, q = (one - a) / along, (other - a) / along
    if q.real > p.real:
        # From this share of the way on, the other focus is nearer.
        share = (p.real + q.real + (q.imag**2 - p.imag**2) / (q.real - p.real)) / (2 * length)
        earlier, later = ([focus for focus in foci if focus != far] for far in (other, one))
        if share * length < 1e-3 * abs(p):
            return _cover(side, a, b, later, least)
        if (1 - share) * length < 1e-3 * abs(other - b):
            return _cover(side, a, b, earlier, least)
        cut = a + share * (b - a)
        return _cover(side, a, cut, earlier) + _cover(side, cut, b, later)
    foot, height = a + along * p.real, max(abs(p.imag), 1e-15 * length)
    first, last = math.asinh(-p.real / height), math.asinh((length - p.real) / height)
    count = max(math.ceil((last - first) / _SPAN), least)
    us = [first + (last - first) * k / count for k in range(count + 1)]
    ends = [a, *(foot + along * height * math.sinh(u) for u in us[1:-1]), b]
    scale = along * height
    return [_Stretch(side, ends[k], ends[k + 1], foot, scale, us[k], us[k + 1]) for k in range(count)]


def _nearest(foci: list[complex], z: complex) -> complex:
    distances = [abs(focus - z) for focus in foci]
    return foci[distances.index(min(distances))]


def _refined(stretch: _Stretch, z: Complexes, steps: Complexes, branches: list[complex]) -> list[_Stretch]:
    """Shorter stretches for one that is not resolved. `steps` are those of ln f between its points z."""
    side, a, b = stretch[:3]
    if abs(b - a) < 1e-12 * max(abs(a), 1e-3):
        raise Unresolved(a)
    k = int(np.abs(steps).argmax())
    here, gap, step = complex(z[k]), complex(z[k + 1] - z[k]), complex(steps[k])
    focus = stretch.foot + 1j * stretch.scale
    if gap and 0.8 < abs(step) < 30:
        # The secant's zero, held off the path by about its own error.
        zero = 1 / (1 - cmath.exp(step))
        focus = here + gap * complex(zero.real, max(abs(zero.imag), 1e-3))
    return _cover(side, a, b, [focus, *branches], 2)


def trace_all(
    f: Logarithm, segments: Sequence[tuple[complex, complex]], singular: Sequence[float]
) -> Generator[complex, None, list[Side]]:
    """Sample segments until ln f is resolved, yielding points reached. f may branch at `singular`."""
    # Zeros can hide beside a branch point, so stretches shrink towards it whatever they show.
    branches, pending = [complex(x) for x in singular], []
    for side, (a, b) in enumerate(segments):
        pending += _cover(side, complex(a), complex(b), [*branches, a + 9j * (b - a)])
    done: list[list[tuple[float, Complexes, Complexes]]] = [[] for _ in segments]
    while pending:
        stretches, pending = pending[:_AT_ONCE], pending[_AT_ONCE:]
        _, starts, ends, foot, scale, first, last = np.array(stretches).T[:, :, None]
        z = foot + scale * np.sinh(first.real + (last - first).real * _POINTS)
        z[:, :1], z[:, -1:] = starts, ends
        values = f(z.ravel()).reshape(z.shape)
        yield stretches[0].a
        with np.errstate(invalid="ignore"):
            steps = _unwrap(values)
            good = (np.abs(values @ _HIGHEST.T).max(axis=1) < _RESOLVED) & (np.abs(steps).max(axis=1) < 0.8)
        again = []
        for k, stretch in enumerate(stretches):
            if good[k]:
                done[stretch.side].append((abs(stretch.a - segments[stretch.side][0]), z[k], values[k]))
            else:
                again += _refined(stretch, z[k], steps[k], branches)
        pending = again + pending  # Depth first, or rounding noise would be sampled all over.
    return [_joined(parts) for parts in done]


def trace(
    f: Logarithm, start: complex, end: complex, singular: Sequence[float]
) -> Generator[complex, None, Side]:
    """`trace_all` for one segment."""
    return (yield from trace_all(f, [(start, end)], singular))[0]


def _unwrap(values: Complexes) -> Complexes:
    """Take the whole turns out of each row of logarithms, in place, and give the steps that are left."""
    turns = np.rint((values.imag[..., 1:] - values.imag[..., :-1]) / (2 * math.pi))
    values.imag[..., 1:] -= 2 * math.pi * turns.cumsum(axis=-1)
    return values[..., 1:] - values[..., :-1]


def _joined(parts: list[tuple[float, Complexes, Complexes]]) -> Side:
    _, points, values = zip(*sorted(parts, key=lambda part: part[0]), strict=True)
    side = Side(np.concatenate(points), np.concatenate(values))
    if len(parts) > 1:
        _unwrap(side.values)
    return side


@dataclass(frozen=True, eq=False)
class Box:
    """A rectangle. Its horizontal sides run to the right, and its vertical ones upwards."""

    bottom: Side
    right: Side
    top: Side
    left: Side

    @cached_property
    def corners(self) -> tuple[complex, complex]:
        return complex(self.bottom.points[0]), complex(self.top.points[-1])

    @cached_property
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


def enclose_all(
    f: Logarithm, corners: Sequence[tuple[complex, complex]], singular: Sequence[float]
) -> Generator[complex, None, list[Box]]:
    """The boxes with these lower left and upper right corners."""
    segments = []
    for low, high in corners:
        right, left = complex(high.real, low.imag), complex(low.real, high.imag)
        segments += [(low, right), (right, high), (left, high), (low, left)]
    sides = yield from trace_all(f, segments, singular)
    return [Box(*sides[k : k + 4]) for k in range(0, len(sides), 4)]


def enclose(
    f: Logarithm, low: complex, high: complex, singular: Sequence[float]
) -> Generator[complex, None, Box]:
    """The box with these two corners."""
    return (yield from enclose_all(f, [(low, high)], singular))[0]


def find_zeros(
    f: Logarithm, box: Box, singular: Sequence[float], guesses: Sequence[complex] = ()
) -> Generator[complex, None, list[tuple[complex, float]]]:
    """Every zero in the box, with a bound for its error. Zeros that rounding cannot part come out equal.

    The zeros that `guesses` lead to spare the search of a part of the box only if its count has no others.
    """
    known: list[tuple[complex, float]] = []
    for guess in guesses if box.count else ():
        zero = (yield from polish(f, guess, box.nearest)) if box.nearest(guess) == guess else None
        if zero and all(abs(zero[0] - z) > 100 * (zero[1] + error) + 1e-5 * z.imag for z, error in known):
            known.append(zero)
    zeros, pending = [], [box]
    while pending:
        box = pending.pop()
        if box.count == 0:
            continue
        if len(inside := [zero for zero in known if box.nearest(zero[0]) == zero[0]]) == box.count:
            zeros += inside
        elif box.count == 1 and (zero := (yield from polish(f, box.centroid(), box.nearest))):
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
        z, free, before = confine(z + step), z + step, z
        if z == free and (abs(step) < 1e-13 * abs(z) or 0.5 * previous < abs(step) < 1e-6 * z.imag):
            return complex(z), float(abs(step))
        if z == before:
            break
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
