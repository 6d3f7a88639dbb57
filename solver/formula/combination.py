"""Sums of functions with exact factors. Those with other factors share the work on each function."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from flint import arb

from solver.formula.breaks import Break
from solver.formula.function import Function
from solver.formula.series import Array
from solver.numbers.parsing import Exact

_REMEMBERED = 5000
"""The most points at which a function's series are kept."""


@dataclass(frozen=True)
class Combination:
    """Σ factor × function, as a `Function`."""

    parts: tuple[tuple[Exact, Function], ...]

    @property
    def constant(self) -> bool:
        return all(function.constant for _, function in self.parts)

    def __call__(self, x: Array) -> Array:
        points = np.asarray(x, dtype=float)
        return self._series(points.ravel(), None, 1, 1.0)[0].reshape(points.shape)

    def breaks(self, low: float, high: float) -> list[Break]:
        return merged((function for _, function in self.parts), low, high)

    def check(self, low: float, high: float) -> None:
        for _, function in self.parts:
            function.check(low, high)

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        return self._series(
            np.asarray(x, dtype=float), np.asarray(inside, dtype=float).tobytes(), terms, unit
        )

    def _series(self, x: Array, inside: bytes | None, terms: int, unit: float) -> Array:
        series, total = _series if len(x) <= _REMEMBERED else _series.__wrapped__, np.zeros((terms, len(x)))
        for factor, function in self.parts:
            total += float(factor) * series(function, x.tobytes(), inside, terms, unit)
        return total

    def ball_series(self, x: arb, inside: float, terms: int, unit: arb) -> list[arb]:
        total = [arb(0)] * terms
        for factor, function in self.parts:
            ball, series = arb(str(factor.decimal)), function.ball_series(x, inside, terms, unit)
            total = [a + ball * b for a, b in zip(total, series, strict=True)]
        return total

    def error(self, x: Array) -> Array:
        return sum(
            (abs(factor) * function.error(x) for factor, function in self.parts), np.zeros(np.shape(x))
        )


@lru_cache(maxsize=128)
def _series(function: Function, x: bytes, inside: bytes | None, terms: int, unit: float) -> Array:
    points = np.frombuffer(x)
    return function(points) if inside is None else function.series(points, np.frombuffer(inside), terms, unit)


def merged(functions: Iterable[Function], low: float, high: float) -> list[Break]:
    """The breaks of several functions, in order. One that they share, to rounding, is listed once."""
    found = sorted((place for f in functions for place in f.breaks(low, high)), key=lambda place: place.x)
    apart = 4e-15 * max(abs(low), abs(high))
    return [place for k, place in enumerate(found) if not k or place.x - found[k - 1].x > apart]
