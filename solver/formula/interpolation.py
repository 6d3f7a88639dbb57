"""A table as a periodic function: a Fourier sum where the rows allow it, and otherwise a cubic spline."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb, arb_poly
from numpy.lib.stride_tricks import sliding_window_view

from solver.errors import InputError
from solver.formula.breaks import Break
from solver.formula.function import Function
from solver.formula.series import Array, Balls
from solver.formula.table import FIELD, Table
from solver.formula.waves import Waves
from solver.numbers import EXACT, Exact
from solver.numbers.balls import precision, to_ball

EPSILON = 2.0**-52
MARGIN = 6
"""The rows of the neighbouring periods that a spline's slopes and errors look at."""


def _rounding(column: Sequence[Exact]) -> Array:
    """Half a unit of each entry's last place, whether the column has fixed decimals or fixed digits."""
    decimals = [entry.decimal.normalize(EXACT) for entry in column]
    digits = max(len(d.as_tuple().digits) for d in decimals)
    finest = min(0, *(int(d.as_tuple().exponent) for d in decimals))
    places = [max(finest, d.adjusted() + 1 - digits) if d else finest for d in decimals]
    return 0.5 * 10.0 ** np.array(places) + EPSILON * max(map(abs, column))


def _x_rounding(table: Table) -> Array:
    """Short decimals, such as 0, 0.5, 1, and steps that are all exactly equal, are meant exactly."""
    rounding, x = _rounding(table.x), np.array(table.x)
    coarse = rounding.max() > 0.2 * (x[-1] - x[0]) / len(x) and len(x) > 12
    coarse = coarse or len({EXACT.subtract(b.decimal, a.decimal) for a, b in pairwise(table.x)}) == 1
    return (
        np.full(len(x), EPSILON * abs(x).max()) if coarse or rounding.max() > 0.01 * np.ptp(x) else rounding
    )


def _value_rounding(table: Table) -> Array:
    """The heights of steps are meant exactly."""
    x, y = np.array(table.x), np.array(table.values)
    steps = not np.diff(y)[np.diff(x) > 0].any() or 2 * len(set(y)) <= min(len(y), 8)
    return np.full(len(y), EPSILON * abs(y).max()) if steps else _rounding(table.values)


def slack(table: Table) -> float:
    """How far the span of the rows may be from the one meant."""
    rounding = _x_rounding(table)
    return float(rounding[0] + rounding[-1] + 4 * EPSILON * max(map(abs, table.x)))


def is_closed(table: Table) -> bool:
    """Whether the last row is one period after the first."""
    x, y, rounding = np.array(table.x), np.array(table.values), _value_rounding(table)
    steps = np.diff(x)
    if not steps.all() or np.ptp(steps) > 0.25 * steps.mean():
        # Uneven rows imply no next step. Only even rows around jumps do.
        moves = steps[steps > 0]
        if np.ptp(moves) > 0.25 * moves.mean() or not steps[0] or not steps[-1]:
            return True
    if abs(y[-1] - y[0]) > rounding[0] + rounding[-1] + 64 * EPSILON * abs(y).max():
        return False
    # Rows at the middles of equal steps of an even function also end as they begin.
    closed, apart = (abs(np.diff(np.r_[y[-5:], y[start : start + 5]], 4)).max() for start in (1, 0))
    return bool(closed <= 2 * apart + 16 * rounding.max())


@lru_cache(maxsize=32)
def interpolate(table: Table, period: Function) -> Function:
    """See `Table.function`."""
    length = float(period(np.zeros(1))[0])
    x, y = np.array(table.x), np.array(table.values)
    gap = length - (x[-1] - x[0])
    closed = abs(gap) <= slack(table)
    steps = np.diff(x)[np.diff(x) > 0]
    even = np.ptp(steps) <= 4 * _x_rounding(table).max()
    one_step = abs(gap - steps.mean()) <= 2 * slack(table) if even else 0 < gap <= 1.5 * steps.max()
    if not (closed or one_step):
        raise InputError(
            f"the table covers a period of {table.span_period():.12g}, not {length:.12g}: "
            "give that with --period, or rows over one period",
            FIELD,
        )
    rounding = _value_rounding(table)
    jumps_at_end = closed and abs(y[-1] - y[0]) > rounding[0] + rounding[-1] + 64 * EPSILON * abs(y).max()
    fourier = None if jumps_at_end else _fourier(table, period, length, len(x) - int(closed))
    return fourier or _spline(table, period, length, bool(closed), bool(jumps_at_end))


@dataclass(frozen=True)
class _Interpolant:
    table: Table
    period: Function
    length: float = field(compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return interpolate, (self.table, self.period)

    @property
    def constant(self) -> bool:
        return len(set(self.table.values)) == 1

    def __call__(self, x: Array) -> Array:
        points = np.asarray(x, dtype=float).ravel()
        return self.series(points, points, 1, 1.0)[0].reshape(np.shape(x))

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        raise NotImplementedError

    def check(self, low: float, high: float) -> None:
        """Rows of finite numbers give a function with nothing to refuse."""

    def _place(self, row: int, periods: int) -> arb:
        length = self.period.ball_series(arb(0), 0.0, 1, arb(1))[0]
        return to_ball(Fraction(self.table.x[row].decimal)) + periods * length


@dataclass(frozen=True)
class _FourierSum(_Interpolant):
    """Re Σ amplitudes[k] exp(2πik (x − x₀)/period)."""

    amplitudes: Any = field(compare=False, repr=False)
    distance: float = field(compare=False)

    def breaks(self, low: float, high: float) -> list[Break]:
        return []

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        modes = np.flatnonzero(self.amplitudes)
        waves = Waves(2 * np.pi / self.length * modes, self.amplitudes[modes])
        return waves.series((np.asarray(x) - self.table.x[0]) % self.length, terms, unit)

    def ball_series(self, x: arb, inside: float, terms: int, unit: arb) -> list[arb]:
        with precision(terms=terms):
            balls, start = Balls(terms), self._place(0, 0)
            phase = balls.series(x - start, unit) * (2 * arb.pi() / (self._place(0, 1) - start))
            total = balls.series()
            for k in np.flatnonzero(self.amplitudes):
                sin, cos = (phase * int(k)).sin_cos()
                total += cos * arb(self.amplitudes[k].real) - sin * arb(self.amplitudes[k].imag)
            return [total[k] for k in range(terms)]

    def error(self, x: Array) -> Array:
        return np.full(np.shape(x), self.distance)


def _fourier(table: Table, period: Function, length: float, count: int) -> _FourierSum | None:
    """The Fourier sum through the first `count` rows, if they are evenly spaced and smooth."""
    x, y, x_rounding = np.array(table.x[:count]), np.array(table.values[:count]), _x_rounding(table)
    shift = abs(x - x[0] - length * np.arange(count) / count).max()
    if count < 8 or shift > x_rounding.max() + slack(table) or not np.diff(x).all():
        return None
    slope = abs(y - np.roll(y, 1)).max() * count / length
    noise = _value_rounding(table).max() + slope * shift + 4 * EPSILON * abs(y).max()
    amplitudes = np.fft.rfft(y) / count
    amplitudes[1 : (count + 1) // 2] *= 2
    sizes, floor = abs(amplitudes), 4 * noise / math.sqrt(count)
    tail = sizes[3 * count // 8 :]
    # The spectrum must reach the noise, or fall much faster than that of a kink does.
    resolved = tail.max() <= floor
    if not resolved and tail.max() > 1e-3 * sizes[count // 8 : count // 4 + 1].max():
        return None
    kept = np.arange(len(sizes)) <= max(np.flatnonzero(sizes > floor), default=0)
    amplitudes = np.where(kept, amplitudes, 0)
    if len(set(y)) == 1:
        amplitudes[0] = y[0]
    residual = abs(np.fft.ifft(amplitudes, count).real * count - y).max()
    if residual > 4 * noise:
        return None
    distance = (
        3 * noise + 2 * residual + slope * x_rounding[0] * bool(x[0]) + (0 if resolved else 4 * tail.sum())
    )
    return _FourierSum(table, period, length, amplitudes, float(distance))


@dataclass(frozen=True)
class _Spline(_Interpolant):
    """Piece j starts at the table's row `rows[j]`. `cubics[:, j]` are its coefficients about that row."""

    rows: Any = field(compare=False, repr=False)
    starts: Array = field(compare=False, repr=False)
    cubics: Array = field(compare=False, repr=False)
    distances: Array = field(compare=False, repr=False)

    def _locate(self, x: Array) -> tuple[Any, Array]:
        """The piece and the number of the period."""
        periods, rest = np.divmod(np.asarray(x) - self.starts[0], self.length)
        return np.searchsorted(self.starts - self.starts[0], rest, side="right") - 1, periods

    def breaks(self, low: float, high: float) -> list[Break]:
        before = np.roll(self.cubics, 1, axis=1)
        level = (self.cubics[0] == before[0]) & ~self.cubics[1:].any(axis=0) & ~before[1:].any(axis=0)
        first, last = (math.floor((end - self.starts[0]) / self.length) for end in (low, high))
        found = []
        for periods in range(first - 1, last + 2):
            places = self.starts + periods * self.length
            for j in np.flatnonzero(~level & (low <= places) & (places <= high)):
                found.append(Break(float(places[j]), (partial(self._place, int(self.rows[j]), periods),)))
        return found

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        piece, periods = self._locate(np.broadcast_to(inside, np.shape(x)))
        s, (a, b, c, d) = x - periods * self.length - self.starts[piece], self.cubics[:, piece]
        result = np.zeros((max(terms, 4), len(x)))
        result[:4] = a + s * (b + s * (c + s * d)), b + s * (2 * c + 3 * s * d), c + 3 * s * d, d
        result[:4] *= unit ** np.arange(4.0)[:, None]
        return result[:terms]

    def ball_series(self, x: arb, inside: float, terms: int, unit: arb) -> list[arb]:
        piece, periods = self._locate(np.array(inside))
        row = int(self.rows[piece])
        cubic = arb_poly(
            [to_ball(Fraction(self.table.values[row].decimal)), *map(arb, self.cubics[1:, piece])]
        )
        shifted = cubic(arb_poly([x - self._place(row, int(periods)), unit]))
        return [shifted[k] for k in range(terms)]

    def error(self, x: Array) -> Array:
        return self.distances[self._locate(x)[0]]


def _spline(table: Table, period: Function, length: float, closed: bool, jumps_at_end: bool) -> _Spline:
    count = len(table.x) - (closed and not jumps_at_end)
    x = np.array(table.x)
    if closed:
        x[x == x[-1]] = x[0] + length
    periods, rows = np.divmod(np.arange(-MARGIN, count + MARGIN + 1), count)
    # The end of one period and the start of the next must be the very same double.
    wraps = x[rows] == x[0] + length
    places = np.where(wraps, x[0], x[rows]) + (periods + wraps) * length
    y = np.array(table.values)[rows]
    steps = np.diff(places)
    slopes, distances = np.zeros(len(y)), np.zeros(len(y))
    for start, end in pairwise([0, *(np.flatnonzero(steps == 0) + 1), len(y)]):
        if end - start > 1:
            slopes[start:end], distances[start : end - 1] = _stretch(places[start:end], y[start:end])
    j = MARGIN + np.flatnonzero(steps[MARGIN : MARGIN + count])
    h, left, right = steps[j], slopes[j], slopes[j + 1]
    chord = (y[j + 1] - y[j]) / h
    cubics = np.array([y[j], left, (3 * chord - 2 * left - right) / h, (left + right - 2 * chord) / h**2])
    noise = _value_rounding(table)[rows] + abs(slopes) * _x_rounding(table)[rows]
    distances = distances[j] + 2 * np.maximum(noise[j], noise[j + 1])
    return _Spline(table, period, length, rows[j], x[rows[j]], cubics, distances)


def _stretch(x: Array, y: Array) -> tuple[Array, Array]:
    """The slope at each row between two jumps, and the error of the cubic on each step."""
    count, steps = len(x), np.diff(x)
    width = min(count, 5)
    differences = [y]
    for order in range(1, width):
        differences.append(np.diff(differences[-1]) / (x[order:] - x[:-order]))
    # The derivative of Newton's polynomial through the nearest rows.
    first = np.clip(np.arange(count) - width // 2, 0, count - width)
    free, product, derivative = np.zeros(count), np.ones(count), np.zeros(count)
    for order, difference in enumerate(differences):
        free += difference[first] * derivative
        offset = x - x[first + order]
        product, derivative = product * offset, derivative * offset + product
    # Fritsch and Carlson's limit keeps a step from ringing. It would only flatten a smooth top.
    chords = np.pad(differences[1], 1, mode="edge")
    limit = 3 * np.minimum(abs(chords[:-1]), abs(chords[1:])) * (chords[:-1] * chords[1:] > 0)
    slopes = np.sign(chords[1:]) * np.clip(free * np.sign(chords[1:]), 0, limit)
    if width > 3:
        bends = sliding_window_view(np.pad(differences[2], 2, mode="edge"), 3)
        slopes = np.where(np.ptp(bends, axis=1) < 0.75 * abs(bends).max(axis=1), free, slopes)
    # An unmarked jump J gives a fourth difference of 3J, and may lie anywhere in its step.
    order = width - 1
    reach = np.maximum((x[order:] - x[:-order]) / order, sliding_window_view(steps, order).max(axis=1))
    rough = abs(differences[order]) * math.factorial(order) * reach**order
    nearby = sliding_window_view(np.pad(rough, order - 1, mode="edge"), order).max(axis=1)
    held = abs(slopes - free)
    return slopes, nearby / 2 + steps * (held[:-1] + held[1:]) / 4
