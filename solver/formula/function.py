"""What the solver may ask of a function of x, and a formula's answers."""

import dataclasses
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, Protocol

import numpy as np
from flint import arb

from solver.formula.breaks import Break, find_breaks
from solver.formula.parsing import Formula
from solver.formula.program import SWITCHES, Program
from solver.formula.series import BITS, Array, Doubles, ball_series, evaluate, state_at
from solver.formula.waves import Waves, as_waves
from solver.numbers import Exact, parse_number
from solver.numbers.balls import precision

DOUBT = 1e-9
"""A switch this near to its jump, relative to 1 + |x|, is decided in balls."""
SAMPLES = 257
"""The points at which `check` looks for values too large for a double."""


class Function(Protocol):
    """A real function of x that is analytic between its breaks. It is hashable, and it pickles."""

    @property
    def constant(self) -> bool:
        """Whether it is plain that the function does not depend on x."""

    def __hash__(self) -> int: ...

    def __call__(self, x: Array) -> Array:
        """The values, in the shape of x. They are NaN where the function has none."""

    def breaks(self, low: float, high: float) -> list[Break]:
        """Every jump and kink in [low, high], from left to right. It may raise what `check` does."""

    def check(self, low: float, high: float) -> None:
        """Raise `FormulaError` unless the function is real, finite and, but for breaks, analytic here."""

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        """Taylor coefficients in t of f(x + unit·t), in the shape (terms, len(x)).

        Each is of the smooth piece that holds the matching point of `inside`. x may be that piece's end.
        """

    def ball_series(self, x: arb, inside: float, terms: int, unit: arb) -> list[arb]:
        """The same at one x, in balls at flint's present precision. Too wide an x gives balls of NaN."""

    def error(self, x: Array) -> Array:
        """An estimate of the distance to the function that was meant."""


def bind(formula: Formula, values: Mapping[str, Exact], field: str | None = None) -> Function:
    """The function that `formula` is with these values of its parameters. Other values are ignored.

    A parameter without a value raises `FormulaError`, whose `field` is the one given here.
    """
    # The program refuses a value for e or E where that letter is the base of the exponential.
    letters = (
        {node.word for node in formula.tree.walk() if node.kind == "euler"} if {"e", "E"} & {*values} else ()
    )
    used = sorted(formula.names.union(letters).intersection(values))
    return _bind(formula, tuple((name, _decimal(values[name], name)) for name in used), field)


def _decimal(value: Exact, name: str) -> Decimal:
    return (value if isinstance(value, Exact) else parse_number(value, name)).decimal


@lru_cache(maxsize=256)
def _bind(formula: Formula, values: tuple[tuple[str, Decimal], ...], field: str | None) -> "BoundFormula":
    return BoundFormula(formula, values, Program(formula, dict(values), field))


@dataclasses.dataclass(frozen=True)
class BoundFormula:
    """A formula with values for its parameters, as a `Function`."""

    formula: Formula
    values: tuple[tuple[str, Decimal], ...]
    program: Program = dataclasses.field(compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _bind, (self.formula, self.values, self.program.field)

    @property
    def constant(self) -> bool:
        return not self.program.has_x[self.program.result]

    def __call__(self, x: Array) -> Array:
        points = np.asarray(x, dtype=float).ravel()
        return self._series(points, None, 1, 1.0)[0].reshape(np.shape(x))

    def breaks(self, low: float, high: float) -> list[Break]:
        return list(_breaks(self.program, float(low), float(high))) if self.program.watches else []

    def check(self, low: float, high: float) -> None:
        self.breaks(low, high)
        x = np.linspace(low, high, SAMPLES)
        if (bad := ~np.isfinite(self(x))).any():
            growing = (
                node for node in self.formula.tree.walk() if node.kind in ("exp", "sinh", "cosh", "power")
            )
            place = "" if self.constant else f" at x = {min(x[bad], key=abs):.6g}"
            raise self.program.error(
                f"the formula is too large{place}", next(growing, self.formula.tree).position
            )

    def series(self, x: Array, inside: Array, terms: int, unit: float) -> Array:
        x = np.asarray(x, dtype=float)
        return self._series(
            x, np.broadcast_to(inside, x.shape) if self.program.switches else None, terms, unit
        )

    def ball_series(self, x: arb, inside: float, terms: int, unit: arb) -> list[arb]:
        return ball_series(
            self.program, self.program.result, state_at(self.program, float(inside)), x, terms, unit
        )

    def error(self, x: Array) -> Array:
        return np.zeros(np.shape(x))

    @cached_property
    def _constants(self) -> dict[int, Array]:
        """The steps that depend neither on x nor on a switch."""
        program, order = self.program, dict[int, None]()
        for index in program.needs(program.result):
            kind, args, _ = program.steps[index]
            if kind not in ("x", *SWITCHES) and all(arg in order for arg in args):
                order[index] = None
        return evaluate(program, order, Doubles(1), None, lambda *_: None)

    @cached_property
    def _waves(self) -> Waves | None:
        return as_waves(self.program, self._constants)

    def _run(self, x: Array, terms: int, state: dict[int, Array] | None) -> dict[int, Array]:
        """The steps' series. Without a `state`, each switch follows its argument."""
        program, known = self.program, self._constants

        def switch(index: int, values: dict[int, Array]) -> Array:
            kind, (argument,), _ = program.steps[index]
            return getattr(np, kind)(values[argument][0]) if state is None else state[index]

        order = [index for index in program.needs(program.result, state is not None) if index not in known]
        return evaluate(program, order, Doubles(terms), x, switch, known)

    def _state(self, inside: Array) -> dict[int, Array]:
        values, doubtful = self._run(inside[None], 1, None), np.zeros(len(inside), bool)
        state = {index: values[index][0] + np.zeros(len(inside)) for index in self.program.switches}
        for index in state:
            kind, (argument,), _ = self.program.steps[index]
            u = values[argument][0]
            doubtful |= abs(u if kind == "sign" else u - np.rint(u)) < DOUBT * (1 + abs(inside))
        for point in set(inside[doubtful]):
            for index, value in state_at(self.program, float(point)).items():
                state[index][inside == point] = np.nan if value is None else value
        return state

    def _series(self, x: Array, inside: Array | None, terms: int, unit: float) -> Array:
        with np.errstate(all="ignore"):
            if self._waves:
                return self._waves.series(x, terms, unit)
        result = np.zeros((terms, len(x)))
        if not len(x):
            return result
        variable = np.empty((min(terms, 2), len(x)))
        variable[0], variable[1:] = x, unit
        with np.errstate(all="ignore"):
            series = self._run(variable, terms, None if inside is None else self._state(inside))
            rows = series[self.program.result]
            result[: len(rows)] = rows
            if np.isfinite(rows.sum()):
                return result
        # Balls do not overflow on the way to a value that a double can hold.
        for k in np.flatnonzero(~np.isfinite(result).all(axis=0) & np.isfinite(x)):
            with precision(BITS):
                balls = self.ball_series(arb(x[k]), (x if inside is None else inside)[k], terms, arb(unit))
                result[:, k] = [float(ball) if ball.is_finite() else np.nan for ball in balls]
        return result


@lru_cache(maxsize=64)
def _breaks(program: Program, low: float, high: float) -> tuple[Break, ...]:
    return tuple(find_breaks(program, low, high))
