"""Taylor series of a program's steps: one evaluator, over doubles at many points or balls at one."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, reduce
from typing import Any, TypeAlias

import numpy as np
from flint import arb, arb_series, ctx
from numpy.typing import NDArray

from solver.formula.program import SWITCHES, Program
from solver.numbers.balls import precision, to_ball, to_fixed

Array: TypeAlias = NDArray[np.floating]
Series: TypeAlias = Any
"""An array in `Doubles`, and an `arb_series` in `Balls`."""
State: TypeAlias = dict[int, int | None]
"""The value of each switch on one smooth piece. None is a switch whose argument is not real there."""

BITS = 256
"""The precision at which switches are decided and breaks are sought."""
TIE_BITS = 4096
"""Two sides of a comparison that agree to this precision are equal."""


class Arithmetic(ABC):
    """Series that are cut after `terms` terms. A step's kind is the name of its method."""

    terms: int
    bits: int

    @abstractmethod
    def constant(self, value: Any) -> Series: ...
    @abstractmethod
    def number(self, value: Fraction) -> Series: ...
    @abstractmethod
    def head(self, u: Series) -> Any:
        """The term of order 0."""

    @abstractmethod
    def scalar(self, name: str, value: Any = None) -> Any:
        """A function of a head: pi, side (1 or −1), log, tanh, atan, erf or agm."""

    @abstractmethod
    def with_head(self, u: Series, value: Any) -> Series: ...
    @abstractmethod
    def add(self, u: Series, v: Series) -> Series: ...
    @abstractmethod
    def multiply(self, u: Series, v: Series) -> Series: ...
    @abstractmethod
    def inverse(self, u: Series) -> Series: ...
    @abstractmethod
    def exp(self, u: Series) -> Series: ...
    @abstractmethod
    def sin(self, u: Series) -> Series: ...
    @abstractmethod
    def cos(self, u: Series) -> Series: ...
    @abstractmethod
    def where(self, condition: Series, u: Series, v: Series) -> Series: ...
    @abstractmethod
    def chain(self, name: str, u: Series, slope: Series) -> Series:
        """The scalar function `name` of u, given the series `slope` of its derivative at u."""

    @abstractmethod
    def truncated(self, function: Callable[[Series], Series], u: Series, tail: Series) -> Series:
        """`function` of u, where each of the function's own Taylor coefficients is wrong by up to `tail`."""

    def times(self, factor: int, u: Series) -> Series:
        return self.multiply(self.constant(factor), u)

    def pi(self) -> Series:
        return self.constant(self.scalar("pi"))

    def agm(self, u: Series) -> Series:
        return self.constant(self.scalar("agm", self.head(u)))

    def log(self, u: Series) -> Series:
        return self.chain("log", u, self.inverse(u))

    def atan(self, u: Series) -> Series:
        return self.chain("atan", u, self.inverse(self.add(self.constant(1), self.multiply(u, u))))

    def erf(self, u: Series) -> Series:
        bell = self.exp(self.times(-1, self.multiply(u, u)))
        return self.chain("erf", u, self.multiply(self.constant(2 / self.scalar("pi") ** 0.5), bell))

    def sech(self, u: Series) -> Series:
        small = self.exp(self.times(-self.scalar("side", self.head(u)), u))
        below = self.add(self.constant(1), self.multiply(small, small))
        return self.multiply(self.times(2, small), self.inverse(below))

    def tanh(self, u: Series) -> Series:
        side = self.scalar("side", self.head(u))
        below = self.add(self.constant(1), self.exp(self.times(-2 * side, u)))
        return self.with_head(self.times(2 * side, self.inverse(below)), self.scalar("tanh", self.head(u)))

    def theta(self, kind: int, v: Series, decay: Series) -> Series:
        """Jacobi's θ₁ to θ₄ with the nome q = exp(−decay). θ₁ and θ₂ lack their factor 2 q^(1/4)."""
        rate = float(np.ravel(np.array(self.head(decay), dtype=float))[0])
        if not rate > 0:
            return self.constant(math.nan)
        # Term n adds at most 2 q^(n²) e^(2n+1) to a coefficient, and from `count` on these bounds halve.
        count = 2 + math.ceil((1 + math.sqrt(1 + rate * self.bits)) / rate)
        tail = self.times(
            4, self.exp(self.add(self.times(-count * count, decay), self.constant(2 * count + 1)))
        )
        odd, wave = kind < 3, self.sin if kind == 1 else self.cos

        def term(n: int, v: Series) -> Series:
            factor = (-1 if n % 2 and kind in (1, 4) else 1) * (2 if n and not odd else 1)
            weight = self.times(factor, self.exp(self.times(-n * (n + odd), decay)))
            return self.multiply(weight, wave(self.times(2 * n + odd, v)))

        return self.truncated(lambda v: reduce(self.add, (term(n, v) for n in range(count))), v, tail)


def evaluate(
    program: Program,
    order: Iterable[int],
    arithmetic: Arithmetic,
    x: Series,
    switch: Callable[[int, dict[int, Series]], Any],
    known: dict[int, Series] | None = None,
) -> dict[int, Series]:
    """The series of the steps in `order`. `switch` gives a switch's value from the series so far."""
    values = dict(known or {})
    for index in order:
        kind, args, number = program.steps[index]
        if number is not None:
            values[index] = arithmetic.number(number)
        elif kind == "x":
            values[index] = x
        elif kind in SWITCHES:
            values[index] = arithmetic.constant(switch(index, values))
        elif kind.startswith("theta"):
            values[index] = arithmetic.theta(int(kind[-1]), values[args[0]], values[args[1]])
        else:
            values[index] = getattr(arithmetic, kind)(*[values[arg] for arg in args])
    return values


def _agm(b: Array) -> Array:
    a = np.ones_like(b)
    for _ in range(16):
        a, b = (a + b) / 2, np.sqrt(a * b)
    return a


@cache
def _orders(terms: int) -> Array:
    return np.arange(terms, dtype=float)[:, None]


_SCALARS: dict[str, Callable[[Any], Any]] = {
    "pi": lambda _: math.pi,
    "side": lambda u: np.copysign(1.0, u),
    "log": lambda u: np.log(np.where(np.isinf(u) | (u == 0), np.nan, u)),
    "tanh": np.tanh,
    "atan": np.arctan,
    "erf": np.vectorize(math.erf, otypes=[float]),
    "agm": _agm,
}


class Doubles(Arithmetic):
    """A row for each order and a column for each point. Rows of zeros at the end are left out.

    So a constant has one row, and an affine function two. An overflow becomes NaN, so that it is not lost.
    """

    bits = 53

    def __init__(self, terms: int) -> None:
        self.terms = terms

    def constant(self, value: Any) -> Array:
        return np.asarray(value, dtype=float).reshape(1, -1)

    def number(self, value: Fraction) -> Array:
        return self.constant(float(value) if abs(value) < 1e308 else math.nan)

    def head(self, u: Array) -> Array:
        return u[0]

    def scalar(self, name: str, value: Any = None) -> Any:
        return _SCALARS[name](value)

    def with_head(self, u: Array, value: Array) -> Array:
        return np.concatenate([value[None], u[1:]])

    def padded(self, u: Array, rows: int, columns: int) -> Array:
        result = np.zeros((rows, columns))
        result[: len(u)] = u
        return result

    def add(self, u: Array, v: Array) -> Array:
        if len(u) == len(v):
            return u + v
        u, v = (u, v) if len(u) > len(v) else (v, u)
        result = u.copy()
        result[: len(v)] += v
        return result

    def multiply(self, u: Array, v: Array) -> Array:
        u, v = (u, v) if len(u) >= len(v) else (v, u)
        if len(v) == 1:
            return u * v
        result = np.zeros((min(self.terms, len(u) + len(v) - 1), u.shape[1]))
        for order, row in enumerate(v):
            result[order : order + len(u)] += row * u[: len(result) - order]
        return result

    def _recur(self, first: Array, weights: Array, divide: bool) -> Array:
        """y₀ = first, and y_k = Σ weights_j y_(k−j) over j ≥ 1, divided by k if asked."""
        result = np.empty((self.terms if len(weights) > 1 else 1, len(first)), first.dtype)
        result[0] = first
        for k in range(1, len(result)):
            reach = min(k, len(weights) - 1)
            total = np.einsum("ij,ij->j", weights[reach:0:-1], result[k - reach : k])
            result[k] = total / k if divide else total
        return result

    def _powers(self, slope: Array) -> Array:
        """slope^k / k!"""
        factors = (slope[:1] if (slope == slope[0]).all() else slope) / _orders(self.terms)
        factors[0] = 1
        return factors.cumprod(axis=0)

    def inverse(self, u: Array) -> Array:
        first = np.where(np.isinf(u[0]) | (u[0] == 0), np.nan, 1 / u[0])
        return self._recur(first, -first * u, divide=False)

    def exp(self, u: Array) -> Array:
        first = np.exp(u[0])
        first[np.isinf(first)] = np.nan
        if len(u) == 2:
            return self._powers(u[1]) * first
        return self._recur(first, _orders(len(u)) * u, divide=True)

    def _wave(self, u: Array, sine: bool) -> Array:
        if len(u) == 1:
            return np.sin(u) if sine else np.cos(u)
        if len(u) > 2:
            turning = self._recur(np.exp(1j * u[0]), 1j * _orders(len(u)) * u, divide=True)
            return turning.imag if sine else turning.real
        sin, cos, powers = np.sin(u[0]), np.cos(u[0]), self._powers(u[1])
        cycle = np.array([sin, cos, -sin, -cos] if sine else [cos, -sin, -cos, sin])
        return cycle.take(np.arange(self.terms), axis=0, mode="wrap") * powers

    def sin(self, u: Array) -> Array:
        return self._wave(u, sine=True)

    def cos(self, u: Array) -> Array:
        return self._wave(u, sine=False)

    def where(self, condition: Array, u: Array, v: Array) -> Array:
        shape = max(len(u), len(v)), max(u.shape[1], v.shape[1], condition.shape[1])
        return np.where(condition != 0, self.padded(u, *shape), self.padded(v, *shape)) + 0 * condition

    def chain(self, name: str, u: Array, slope: Array) -> Array:
        first = self.scalar(name, u[:1])
        if len(u) == 1:
            return first
        rate = self.multiply(slope, (_orders(len(u)) * u)[1:])[: self.terms - 1]
        return np.concatenate([first, rate / (_orders(len(rate)) + 1)])

    def truncated(self, function: Callable[[Array], Array], u: Array, tail: Array) -> Array:
        return function(u)


class Balls(Arithmetic):
    """Each coefficient holds the true one. What cannot be bounded is NaN. Use it inside `precision`."""

    def __init__(self, terms: int) -> None:
        self.terms, self.bits = terms, ctx.prec

    def series(self, *coefficients: Any) -> Series:
        return arb_series(list(coefficients[: self.terms]), prec=self.terms)

    def constant(self, value: Any) -> Series:
        return self.series(arb.nan() if value is None else arb(value))

    def number(self, value: Fraction) -> Series:
        return self.series(to_ball(value))

    def head(self, u: Series) -> arb:
        return u[0]

    def scalar(self, name: str, value: Any = None) -> Any:
        if name == "side":
            return -1 if value.mid() < 0 else 1
        return arb.pi() if name == "pi" else value.agm(arb(1)) if name == "agm" else getattr(value, name)()

    def with_head(self, u: Series, value: arb) -> Series:
        return self.series(value, *u.coeffs()[1:])

    def add(self, u: Series, v: Series) -> Series:
        return u + v

    def multiply(self, u: Series, v: Series) -> Series:
        return u * v

    def _unknown(self) -> Series:
        return self.series(*[arb.nan()] * self.terms)

    def inverse(self, u: Series) -> Series:
        return u.inv() if u[0] > 0 or u[0] < 0 else self._unknown()

    def exp(self, u: Series) -> Series:
        return u.exp()

    def sin(self, u: Series) -> Series:
        return u.sin()

    def cos(self, u: Series) -> Series:
        return u.cos()

    def where(self, condition: Series, u: Series, v: Series) -> Series:
        return v if condition[0].is_zero() else u if condition[0] > 0 else self._unknown()

    def chain(self, name: str, u: Series, slope: Series) -> Series:
        first = self.scalar(name, u[0])
        if self.terms == 1:
            return self.series(first)
        return self.with_head((slope * u.derivative()).integral(), first)

    def truncated(self, function: Callable[[Series], Series], u: Series, tail: Series) -> Series:
        blur = arb(0, tail[0].abs_upper())
        if len(u) <= 1:
            return function(u) + blur
        outer = function(self.series(u[0], 1)) + self.series(*[blur] * self.terms)
        return outer(self.with_head(u, arb(0)))


def ball_series(
    program: Program, target: int, state: State, x: arb, terms: int, unit: arb | int = 1
) -> list[arb]:
    """The coefficients in t of the step `target` at x + unit·t, with the switches fixed by `state`."""
    with precision(terms=terms):
        balls, order = Balls(terms), program.needs(target, fixed=True)
        series = evaluate(program, order, balls, balls.series(x, unit), lambda index, _: state.get(index))[
            target
        ]
        return [series[k] for k in range(terms)]


def switch_value(kind: str, argument: arb) -> tuple[int | None, bool]:
    """A switch's value, and whether the ball holds the very place where it jumps."""
    if not argument.is_finite() or (kind == "floor" and not abs(argument) < 2.0**100):
        return None, False
    if kind == "sign":
        return (argument > 0) - (argument < 0), argument.contains(0)
    return int(to_fixed(argument.upper().floor(), 0)), argument.contains_integer()


def state_at(program: Program, x: float) -> State:
    """The switches of the piece that holds x."""
    state: State = {}
    for index in program.switches:
        kind, (argument,), _ = program.steps[index]
        for bits in (BITS, TIE_BITS):
            with precision(bits):
                state[index], tie = switch_value(kind, ball_series(program, argument, state, arb(x), 1)[0])
            if not tie:
                break
    return state
