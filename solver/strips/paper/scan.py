"""The searches in ε: for the first collapse, for the 4L + 2 ends inside a bracket, and for the soliton."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpfr

from solver.errors import NoSolutionError, NotCodedError
from solver.numbers.decimals import log10
from solver.numbers.multiprecision import UNBOUNDED, bits_for, power_of_ten
from solver.strips.paper.rk4 import DOUBLE, Shooter, Shot, Work

_POINTS_PER_STRIP = 8
_REFINEMENTS = 6
_END_TOLERANCE = 1e-8
_SPARE_DIGITS = 8
"""Digits of the working precision inside the thinnest strip."""
_THINNEST = 1e-60
"""Of a strip, against its parent. Below this, two fates differ without a strip between them."""


class Interval(NamedTuple):
    """A strip's ends, and the sign with which the right one collapses."""

    left: mpfr
    right: mpfr
    s: int

    @property
    def width(self) -> mpfr:
        return UNBOUNDED.sub(self.right, self.left)


class _TooThinError(Exception):
    """The working precision has no number between two orbits with different fates."""


def root_interval(shooter: Shooter, M: int) -> Work[Interval]:
    """Phase 1: raise ε, from where the orbit stays linear, until it collapses within M periods."""
    start = math.log10(1e-3 * shooter.model.amplitude) - M * math.log10(abs(shooter.multiplier))
    if start < -280:
        shooter.raise_precision(DOUBLE + 11)  # for gmpy2's exponents
    inside = outside = yield from shooter.shoot(shooter.exact.plus(power_of_ten(start)), M)
    while outside.spare > 0:
        inside, outside = outside, (yield from shooter.shoot(shooter.exact.mul(outside.epsilon, 1.02), M))
    if inside is outside:
        raise NoSolutionError("even the smallest launch collapses: ω is too near the gap's edge for RK4")
    end = yield from _end(shooter, outside, inside, M)
    return Interval(shooter.exact.minus(end), end, outside.sign)


def children(shooter: Shooter, parent: Interval, periods: int, L: int, ratio: float) -> Work[list[Interval]]:
    """The 2L + 1 strips that last `periods`, from the left. The thinnest should be `ratio` of the parent."""
    while ratio > _THINNEST:
        shooter.raise_precision(_bits(parent, ratio))
        try:
            found = yield from _scan(shooter, parent, periods, L)
        except _TooThinError:
            ratio *= 1e-8
            continue
        ratio = thinnest(parent, found)
        if _bits(parent, 10 * ratio) <= shooter.bits:
            return found
    raise NotCodedError(f"the strips of well {periods} after the launch cannot be told apart")


def thinnest(parent: Interval, found: list[Interval]) -> float:
    return max(float(UNBOUNDED.div(min(child.width for child in found), parent.width)), 1e-50)


def match(shooter: Shooter, middle: Interval, periods: int) -> Work[mpfr]:
    """Phase 4: the ε with ξψ' + ηψ = 0. Only in the last bracket's child 0 is that line crossed just once."""

    def miss(epsilon: mpfr) -> Work[float]:
        psi, dpsi = (yield from shooter.orbit(epsilon, periods, 1))[-1].tolist()
        return float(shooter.xi * dpsi + shooter.eta * psi)

    shooter.raise_precision(_bits(middle, 1e-7))
    at_left, at_right = (yield from miss(middle.left)), (yield from miss(middle.right))
    if not at_left * at_right < 0:
        raise NoSolutionError("the end condition is not met in the last bracket: take a larger K")
    return (yield from _root(shooter, miss, middle.left, middle.right, at_left, at_right, 1e-13))


def _bits(interval: Interval, ratio: float) -> int:
    size = max(log10(interval.left), log10(interval.right))
    return bits_for(size - log10(interval.width) - math.log10(ratio) + _SPARE_DIGITS)


def _scan(shooter: Shooter, parent: Interval, periods: int, L: int) -> Work[list[Interval]]:
    """A uniform scan, made finer until it shows all the strips."""
    wanted, shots = 2 * L + 1, list[Shot]()
    for refinement in range(_REFINEMENTS):
        count = _POINTS_PER_STRIP * wanted << refinement
        for k in range(1, count, 2) if refinement else range(count + 1):
            shots.append(
                (yield from shooter.shoot(shooter.between(parent.left, parent.right, k / count), periods))
            )
        shots = yield from _separate(shooter, sorted(shots), periods)
        collapsing = [k for k, shot in enumerate(shots) if shot.spare <= 0]
        flips = [(j, k) for j, k in pairwise(collapsing) if shots[j].sign != shots[k].sign]
        if len(flips) >= wanted:
            break
    if len(flips) != wanted:
        raise NotCodedError(
            f"the scan finds {2 * len(flips)} ends, not {2 * wanted}, {periods} periods after the launch"
        )
    found = []
    for j, k in flips:
        left = yield from _end(shooter, shots[j], shots[j + 1], periods)
        right = yield from _end(shooter, shots[k], shots[k - 1], periods)
        found.append(Interval(left, right, shots[k].sign))
    return found


def _separate(shooter: Shooter, shots: list[Shot], periods: int) -> Work[list[Shot]]:
    """Bisect between neighbours that collapse differently, until an orbit that lasts lies between them."""
    done, ahead = shots[:1], shots[:0:-1]
    while ahead:
        a, b = done[-1], ahead[-1]
        if max(a.spare, b.spare) > 0 or (a.sign == b.sign and abs(a.zeros - b.zeros) < 2):
            done.append(ahead.pop())
            continue
        middle = shooter.between(a.epsilon, b.epsilon, 0.5)
        if not a.epsilon < middle < b.epsilon:
            raise _TooThinError
        ahead.append((yield from shooter.shoot(middle, periods)))
    return done


def _end(shooter: Shooter, outside: Shot, inside: Shot, periods: int) -> Work[mpfr]:
    def spare(epsilon: mpfr) -> Work[float]:
        return (yield from shooter.shoot(epsilon, periods)).spare

    ends = outside.epsilon, inside.epsilon
    return (yield from _root(shooter, spare, *ends, outside.spare, inside.spare, _END_TOLERANCE))


def _root(
    shooter: Shooter,
    f: Callable[[mpfr], Work[float]],
    a: mpfr,
    b: mpfr,
    fa: float,
    fb: float,
    tolerance: float,
) -> Work[mpfr]:
    """The Illinois method, with bisection while f is infinite. `tolerance` is for f and for the interval."""
    narrow = UNBOUNDED.mul(UNBOUNDED.abs(UNBOUNDED.sub(b, a)), tolerance)
    while abs(fb) > tolerance and UNBOUNDED.abs(UNBOUNDED.sub(b, a)) > narrow:
        c = shooter.between(a, b, 0.5 if math.isinf(fa - fb) else fa / (fa - fb))
        if c in (a, b):
            return c
        fc = yield from f(c)
        a, fa = (a, fa / 2) if (fc > 0) == (fb > 0) else (b, fb)
        b, fb = c, fc
    return b
