"""All that an equation says about x: the potential, the strength of the nonlinearity, and their cells."""

import math
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb

from solver.errors import InputError
from solver.formula.breaks import Break
from solver.formula.combination import Combination, merged
from solver.formula.function import Function, bind
from solver.formula.parsing import Formula, parse_formula
from solver.formula.series import Array
from solver.formula.table import Table
from solver.model.cells import Cells, find_cells, find_wells, is_even
from solver.model.terms import Parameters
from solver.numbers.parsing import Exact, quoted

MAX_RANGE = 800
"""Of U, in units of `Medium.energy`."""
_SAMPLES = 4096
_ONE = Exact(Decimal(1))
_SHIFTS = np.array([*range(-32, 0), *range(1, 33)])
PROBES = np.arange(1, 65) * 0.6180339887498949 % 1


class Survey(NamedTuple):
    """U and g at points of one period that show every feature. `shares` are their x/d, from 0 to 1."""

    shares: Array
    U: Array
    g: Array


@dataclass(frozen=True)
class Medium:
    """−a ψ'' + (U + W)ψ + g ψ³ + …, where U and g repeat after `period`, and a is `kinetic`.

    The solver measures x in units of `length`, which makes the period π, and ω, U and g in units of `energy`,
    which makes a = 1. ψ keeps the user's units. A sum of cosines has its `known` cells, and needs only so
    many `samples`.
    """

    U: Function
    g: Function
    period: Function
    kinetic: Exact
    known: Cells | None = None
    samples: int = field(default=_SAMPLES, compare=False)
    W: Function | None = None

    @cached_property
    def d(self) -> float:
        return float(self.period(np.zeros(1))[0])

    @cached_property
    def length(self) -> float:
        return self.d / math.pi

    @cached_property
    def energy(self) -> float:
        return self.kinetic / self.length**2

    def exact_period(self) -> arb:
        """At flint's present precision."""
        return self.period.ball_series(arb(0), 0.0, 1, arb(1))[0]

    def breaks(self, low: float, high: float) -> list[Break]:
        """The jumps and kinks of U and g, in order. One that they share is listed once."""
        return merged((self.U, self.g), low, high)

    @cached_property
    def survey(self) -> Survey:
        shares = np.arange(self.samples) / self.samples
        if len(breaks := np.array([place.x / self.d for place in self.breaks(0, self.d)])):
            # A formula's value at a jump may be that of neither side.
            apart = np.abs((shares[:, None] - breaks + 0.5) % 1 - 0.5).min(axis=1) > 1e-12
            sides = breaks - 1e-13, breaks + 1e-13, (breaks[1:] + breaks[:-1]) / 2
            shares = np.unique(np.concatenate((shares[apart], *sides)) % 1)
        return Survey(shares, self.U(shares * self.d), self.g(shares * self.d))

    @cached_property
    def g_range(self) -> tuple[float, float]:
        """The least and the greatest g. What is zero but for rounding is zero."""
        g = np.where(np.abs(self.survey.g) > 1e-14 * np.abs(self.survey.g).max(), self.survey.g, 0)
        return float(g.min()), float(g.max())

    @property
    def uniform(self) -> bool:
        """Whether nothing depends on x, so that a soliton may be anywhere."""
        return not (self.W or np.ptp(self.survey.U) or np.ptp(self.survey.g))

    @cached_property
    def cells(self) -> Cells:
        return self.known or find_cells((self.U, self.g), self.d, self.survey.shares)

    @cached_property
    def _wells(self) -> tuple[Cells, bool] | None:
        return find_wells(self.U, self.d, self.survey.shares) if np.ptp(self.survey.U) else None

    def cells_at(self, omega: float, released: bool) -> Cells:
        """`cells`, or one for each well where those would have no alphabet.

        That is so if the highest top comes twice in a period, or if a band's states sit on the border. The
        `released` cells of a sum of cosines give way only to the second.
        """
        if not self._wells:
            return self.cells
        wells, tied = self._wells
        return wells if (tied and not released) or self._on_border(omega) else self.cells

    def _on_border(self, omega: float) -> bool:
        """Whether an even cell has two more levels below ω with ψ' = 0 on its borders than with ψ = 0."""
        if not self.cells.even:
            return False
        t, k = (np.arange(128) + 0.5) / 128, np.arange(96)
        potential = (self.U((self.cells.place(1) + t) * self.d) - omega) / self.energy
        cosines, sines = np.cos(np.outer(k, t) * math.pi), np.sin(np.outer(k + 1, t) * math.pi)
        cosines[0] /= math.sqrt(2)
        free, fixed = (
            np.count_nonzero(np.linalg.eigvalsh((waves * potential) @ waves.T / 64 + np.diag(n * n)) < 0)
            for waves, n in ((cosines, k), (sines, k + 1))
        )
        return bool(free - fixed >= 2)

    def is_even_about(self, x: float) -> bool:
        """Whether U, g and W all are, as far as doubles can tell."""
        if not all(is_even(f, self.d, x / self.d, self.survey.shares) for f in (self.U, self.g)):
            return False
        apart = np.append(np.arange(1, 2000) * 0.0061803398875, np.geomspace(10, 1000, 2000)) * self.d
        with np.errstate(all="ignore"):
            left, right = (self.W(x + side * apart) if self.W else 0 * apart for side in (-1, 1))
            return bool(
                (np.abs(left - right) <= 1e-13 * (1 + apart / self.d) * (np.abs(left) + self.energy)).all()
            )

    def with_added(self, W: Function, waves: bool) -> "Medium":
        """With W. One that has the lattice's period becomes a part of U, but does not move the cells.

        Samples could miss a narrow or a distant defect, so its formula must also be made of `waves`.
        """
        W.check(-2 * self.d, 3 * self.d)
        shifts = np.array([1, 2, 3, 7, 1009])
        if not (
            W.constant or (waves and self._mismatch(W, shifts) <= 2e-14 * np.abs(W(PROBES * self.d)).max())
        ):
            return replace(self, W=W)
        total = replace(self, U=Combination(((_ONE, self.U), (_ONE, W))), known=None, samples=_SAMPLES)
        return replace(total, known=replace(self.cells, even=total.is_even(replace(self.cells, even=False))))

    def is_even(self, cells: Cells) -> bool:
        """Whether U and g are even about the centres of any cells."""
        if cells.even and self.cells.even and (2 * (self.cells.offset - cells.offset)).denominator == 1:
            return True
        return all(is_even(f, self.d, float(cells.offset), self.survey.shares) for f in (self.U, self.g))

    @cached_property
    def error(self) -> float:
        """How far U may be from the one meant: a table's interpolation, and a period given to few digits."""
        if self.samples != _SAMPLES:
            return 0.0
        mismatch = self._mismatch(self.U, np.ones(1))
        # An error that is confined to a few rows, as at a kink, acts through its area.
        errors = self.U.error(self.survey.shares * self.d)
        own = float(min(errors.max(), 8 * errors.mean()))
        return own + mismatch * (mismatch > 2e-13 * np.abs(self.survey.U).max())

    def _mismatch(self, function: Function, shifts: Array) -> float:
        """The largest change over so many periods, for each period."""
        moved = function((PROBES + shifts[:, None]).ravel() * self.d).reshape(len(shifts), -1)
        return float((np.abs(moved - function(PROBES * self.d)).max(axis=1) / np.abs(shifts)).max())

    def heights(self, x: Array) -> Array:
        """U + W."""
        return self.U(x) + self.W(x) if self.W else self.U(x)

    def potential(self, x: float) -> float:
        return float(self.heights(np.array([x]))[0])

    def check(self) -> None:
        """Raise `InputError` unless U and g are finite, smooth between their breaks, and periodic."""
        for name, function in ("U", self.U), ("g", self.g):
            function.check(-self.d, 2 * self.d)
            size = np.abs(function(PROBES * self.d)).max()
            if not self._mismatch(function, _SHIFTS) <= 1e-6 * max(size, 1e-6 * self.energy):
                period = "π" if self.d == math.pi else f"{self.d:.10g}"
                raise InputError(
                    f"{name} does not have the period {period}: give its own with --period, to seven digits"
                    " or more, or repeat one period by writing mod(x, PERIOD) for x",
                    name,
                )
        if (depth := np.ptp(self.survey.U)) > MAX_RANGE * self.energy:
            raise InputError(
                f"U is too deep: it varies by {depth:.4g}, and with this period and kinetic coefficient the"
                f" limit is {MAX_RANGE * self.energy:.4g}",
                "U",
            )


@lru_cache(maxsize=256)
def make_medium(
    U: Formula | Table | None,
    A: Exact,
    harmonics: tuple[Exact, ...],
    g: tuple[Exact, ...] | Formula,
    period: Formula,
    kinetic: Exact,
    parameters: Parameters,
    depth: float,
    W: Formula | None = None,
) -> Medium:
    """That of an `Equation` with these fields. Equal ones share all that they have worked out."""
    if W:
        bare = make_medium(U, A, harmonics, g, period, kinetic, parameters, depth)
        return bare.with_added(bind(W, {"A": A, **dict(parameters)}, "W"), W.tree.is_made_of_waves())
    values = {"A": A, **dict(parameters)}
    d = bind(period, values, "period")
    if not d.constant or not 1e-50 < d(np.zeros(1))[0] < 1e50:
        raise InputError(f"the period must be a number above 0, not {quoted(period.text)}", "period")
    strength = _cosines(g, 0) if isinstance(g, tuple) else bind(g, values, "g")
    if U:
        potential = U.function(d) if isinstance(U, Table) else bind(U, values, "U")
        return Medium(
            potential if depth == 1 else Combination(((Exact(Decimal(depth)), potential),)),
            strength,
            d,
            kinetic,
        )
    potential = _cosines((A, *harmonics), 1)
    if isinstance(g, Formula) or period.text != "pi":
        return Medium(potential, strength, d, kinetic)
    if not (A or harmonics):
        return Medium(potential, strength, d, kinetic, None, 128 * len(g) + 128)
    # A sum of cosines has its wells where cos 2x alone has them, or else the next term of an odd frequency.
    cells = Cells(Fraction(int((A or sum(harmonics[1::2])) > 0), 2), even=True)
    return Medium(potential, strength, d, kinetic, cells, 128 * max(len(harmonics) + 1, len(g) - 1))


@lru_cache(maxsize=64)
def _cosines(coefficients: tuple[Exact, ...], first: int) -> Function:
    """Σ coefficients[k] cos 2(k + first)x."""
    return Combination(tuple((value, _cosine(k)) for k, value in enumerate(coefficients, first) if value))


@lru_cache
def _cosine(k: int) -> Function:
    return bind(parse_formula(f"cos({2 * k}*x)" if k else "1", "U"), {})
