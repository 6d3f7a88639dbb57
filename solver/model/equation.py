"""The equation −aψ'' + (U(x) + W(x))ψ + g(x)ψ³ + qψ⁵ = ωψ, and the limits on its parameters."""

import math
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solver import model
from solver.errors import InputError
from solver.formula.parsing import Formula, parse_formula
from solver.formula.table import Table
from solver.model.terms import (
    MAX_CELL,
    Parameters,
    Term,
    read_cell,
    read_coefficients,
    read_optional,
    read_parameters,
    read_period,
    read_potential,
    read_strength,
)
from solver.numbers.parsing import EXACT, Exact, Number, parse_number, parse_whole, quoted
from solver.numbers.shielding import shielded

if TYPE_CHECKING:
    from solver.model.cells import Cells
    from solver.model.medium import Medium

MAX_DEPTH = 200
MAX_GAP = 8

TERMS = (
    Term(
        "harmonics",
        "--harmonics",
        "LIST",
        "",
        "the coefficients of cos 4x, cos 6x, … in U",
        read_coefficients,
        True,
    ),
    Term(
        "g",
        "--g",
        "FORMULA",
        "1",
        "g, of any sign: a formula, or the coefficients of 1, cos 2x, …",
        read_strength,
        True,
    ),
    Term("quintic", "--quintic", "X", "0", "q, of any sign", parse_number, True),
    Term("saturation", "--saturation", "S", "0", "makes the cubic term gψ³/(1 + Sψ²)", parse_number),
    Term("U", "-U", "FORMULA", "", "the lattice, in place of A cos 2x; it may use A", read_potential),
    Term("W", "-W", "FORMULA", "", "a potential that is added to U, and need not be periodic", read_optional),
    Term("first_cell", "--at", "K", "1", "the cell of the code's first symbol", read_cell),
    Term("period", "--period", "X", "pi", "the period of U and g, such as 1 or 2pi", read_period),
    Term("kinetic", "--kinetic", "X", "1", "a, the coefficient of −ψ''", parse_number),
    Term(
        "parameters", "--set", "NAME=X", "", "the value of a formula's parameter; may repeat", read_parameters
    ),
)
"""Flags, fields, files, sweeps and caches all read this table. A term is also a field of `Equation`."""

PARAMETERS = ("omega", "A", *(term.name for term in TERMS))


def stored_terms(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The terms among a file's keys, as `Equation` takes them. A `KeyError` names one that is lost."""
    return {t.name: keys[t.name] if t.always_stored else keys.get(t.name, t.plain) for t in TERMS}


@dataclass(frozen=True, init=False, repr=False)
class Equation:
    """−aψ'' + (U(x) + W(x))ψ + g(x)ψ³ + qψ⁵ = ωψ, in any units that agree with one another.

    Numbers may be given as decimal text. They are kept as floats that remember their decimal digits.

    Arguments:
        omega: ω.
        A: the depth of the default lattice U = A cos 2x + harmonics[0] cos 4x + …. Formulas may use it.
        U: in place of that, a formula in x as text, or a table of one period as a pair of columns (x, U).
        g: a formula, a number, or the coefficients of 1, cos 2x, cos 4x, ….
        quintic: q.
        saturation: s ≥ 0, which makes the cubic term gψ³/(1 + sψ²).
        W: a formula for a potential that is added to U, and need not be periodic.
        first_cell: the cell of a code's first symbol.
        period: that of U and g, as a number or as text such as "2pi". By default it is π, or a table's own.
        kinetic: a.
        parameters: the values of the other names in the formulas, such as {"b": 0.5}.

    Raises `InputError`, whose `field` names the argument at fault.
    """

    omega: Exact
    A: Exact
    harmonics: tuple[Exact, ...]
    g: tuple[Exact, ...] | Formula
    quintic: Exact
    saturation: Exact
    U: Formula | Table | None
    W: Formula | None
    first_cell: int
    period: Formula
    kinetic: Exact
    parameters: Parameters
    _depth: float = 1.0
    """A factor on a formula or a table for U, on the way from a deeper lattice."""

    def __init__(
        self,
        omega: Number,
        A: Number | None = None,
        *,
        harmonics: Iterable[Number] = (),
        g: Iterable[Number] | Number = (1,),
        quintic: Number = 0,
        saturation: Number = 0,
        U: str | tuple[Iterable[Number], Iterable[Number]] | None = None,
        W: str | None = None,
        first_cell: Number = 1,
        period: Number | None = None,
        kinetic: Number = 1,
        parameters: Mapping[str, Number] | str | None = None,
    ) -> None:
        given = locals()
        self._set(omega=parse_number(omega, "omega", "ω"), A=parse_number(0 if A is None else A, "A"))
        self._set(**{term.name: term.parse(given[term.name]) for term in TERMS})
        if A is None and self.uses_A:
            raise InputError("this equation needs a value of A", "A")
        if period is None and isinstance(self.U, Table) and not self.U.has_period(math.pi):
            self._set(period=parse_formula(repr(self.U.span_period()), "period"))
        if self.U and self.harmonics:
            raise InputError("harmonics belong to A cos 2x, which U replaces: put them into U", "harmonics")
        if not 1e-100 < self.kinetic < 1e100:
            raise InputError(f"kinetic must be above 0 and of a usual size, not {self.kinetic}", "kinetic")
        if unused := [name for name, _ in self.parameters if name not in self._names]:
            raise InputError(
                f"no formula has the parameter {quoted(unused[0])}: check its spelling", "parameters"
            )
        self._check_lattice()
        _check_nonlinearity(self)

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in self.__dict__.items() if name not in ("medium", "cells")}

    def __repr__(self) -> str:
        shown = {t.name: repr(getattr(self, t.name)) for t in TERMS if t.always_stored}
        shown |= {name: repr(value) for name, value in self.stored.items() if isinstance(value, str)}
        return f"Equation(omega={self.omega}, A={self.A}, {', '.join(map('='.join, shown.items()))})"

    @classmethod
    def from_depth(cls, mu: Number, V0: Number, **terms: Any) -> "Equation":
        """The experimenter's form: the lattice V₀ sin²x and the chemical potential μ, and any further terms.

        Since V₀ sin²x = V₀/2 − (V₀/2) cos 2x, it is A = −V₀/2 and ω = μ − V₀/2, exactly in decimals.
        """
        if terms.get("U"):
            raise InputError("μ and V₀ belong to the lattice V₀ sin²x: with U, give μ as ω", "U")
        depth = parse_number(V0, "V0")
        if abs(depth) > 2 * MAX_DEPTH:
            raise InputError(
                f"V0 = {depth} is too deep: take V0 from -{2 * MAX_DEPTH} to {2 * MAX_DEPTH}", "V0"
            )
        A = EXACT.divide(depth.decimal, -2)
        return cls(EXACT.add(parse_number(mu, "mu", "μ").decimal, A), A, **terms)

    def at(self, omega: Number | None = None, A: Number | None = None, **parameters: Number) -> "Equation":
        """The same equation with another ω, A, `first_cell` or formula's parameter. Raises `InputError`."""
        other, values = copy(self), dict(self.parameters)
        if "first_cell" in parameters:
            other._set(
                first_cell=parse_whole(parameters.pop("first_cell"), "first_cell", -MAX_CELL, MAX_CELL)
            )
        if omega is not None:
            other._set(omega=parse_number(omega, "omega", "ω"))
        if A is None and not parameters:
            return other
        if unknown := parameters.keys() - values.keys():
            raise InputError(f"no formula has the parameter {quoted(min(unknown))}", "parameters")
        values |= {name: parse_number(value, "parameters", name) for name, value in parameters.items()}
        other._set(A=self.A if A is None else parse_number(A, "A"), parameters=tuple(values.items()))
        other._check_lattice()
        if isinstance(self.g, Formula):
            _check_nonlinearity(other)
        return other

    def deepened(self, factor: float) -> "Equation":
        """The same equation with U so many times as deep."""
        if not self.U:
            terms = self.terms
            terms["harmonics"] = [term * factor for term in self.harmonics]
            return Equation(self.omega, self.A * factor, **terms)
        other = copy(self)
        other._set(_depth=self._depth * factor)
        return other

    def with_cells(self, cells: "Cells") -> "Equation":
        """The same equation, cut into these cells whatever its own are."""
        other = copy(self)
        other._set(cells=cells)
        return other

    @property
    def values(self) -> dict[str, Exact]:
        """All that `at` can change, by name."""
        return {"omega": self.omega, "A": self.A, **dict(self.parameters)}

    @property
    def terms(self) -> dict[str, Any]:
        """The value of each of `TERMS`, so that `Equation(omega, A, **terms)` is this equation."""
        return {term.name: getattr(self, term.name) for term in TERMS}

    @property
    def extra_terms(self) -> dict[str, str]:
        """The text of each term in which this equation differs from the plain one."""
        return {term.name: text for term in TERMS if (text := term.text(self)) != term.plain}

    @property
    def stored(self) -> dict[str, Any]:
        """The terms as files hold them: numbers, lists of numbers, or text. `stored_terms` reads them."""
        kept = {t.name: getattr(self, t.name) for t in TERMS if t.always_stored}
        return kept | {
            name: value if isinstance(value := getattr(self, name), Exact | int) else text
            for name, text in self.extra_terms.items()
            if not isinstance(kept.get(name), tuple)
        }

    @property
    def is_cosine_sum(self) -> bool:
        """Whether it has only the terms that every release knows, with lists for U and g."""
        extra = self.extra_terms
        return isinstance(self.g, tuple) and all(t.always_stored or t.name not in extra for t in TERMS)

    @property
    def has_cosine_lattice(self) -> bool:
        """Whether its linear part is −ψ'' + (A cos 2x + harmonics)ψ, with the period π."""
        return not (self.U or self.W) and self.period.text == "pi" and self.kinetic == 1

    @property
    def uses_A(self) -> bool:
        return not self.U or "A" in self._names

    @property
    def _names(self) -> frozenset[str]:
        formulas = (value for value in self.terms.values() if isinstance(value, Formula))
        return frozenset().union(*(formula.names for formula in formulas))

    @cached_property
    def medium(self) -> "Medium":
        return model.make_medium(
            self.U,
            self.A,
            self.harmonics,
            self.g,
            self.period,
            self.kinetic,
            self.parameters,
            self._depth,
            self.W,
        )

    @property
    def repels(self) -> bool:
        """Whether the nonlinear term raises the frequency of some states."""
        return self.quintic > 0 or self.medium.g_range[1] > 0

    @property
    def attracts(self) -> bool:
        """Whether it lowers that of some."""
        return self.quintic < 0 or self.medium.g_range[0] < 0

    @property
    def collapses(self) -> bool:
        """Whether every large solution soon becomes infinite, which is what the strips rest on."""
        least, greatest = self.medium.g_range
        return least > greatest / 250 and self.quintic >= 0 and not self.saturation

    @property
    def even(self) -> bool:
        """Whether a cell is its own mirror image, so that a soliton's mirror image is a soliton too."""
        return self.cells.even and not self.medium.W

    @cached_property
    def cells(self) -> "Cells":
        if not (self.U or self.harmonics or self.period.text != "pi"):
            return self.medium.cells
        return self.medium.cells_at(self.omega, not self.U and self.period.text == "pi" and self.collapses)

    @property
    def alike(self) -> bool:
        """Whether all cells are the same."""
        return not self.medium.W and self.cells.count == 1

    def borders(self, k: int) -> tuple[float, float]:
        """The x of the two borders of the k-th symbol's cell."""
        centre = 2 * (k + self.first_cell - 1)
        return self.cells.place(centre - 1) * self.medium.d, self.cells.place(centre + 1) * self.medium.d

    @property
    def shift(self) -> float:
        """The x of the centre of cell 0."""
        return self.well(1 - self.first_cell)

    def well(self, k: int) -> float:
        """The x of the centre of the k-th symbol's cell; the code starts at k = 1."""
        return self.cells.place(2 * (k + self.first_cell - 1)) * self.medium.d

    @shielded
    def potential(self, x: float) -> float:
        """U(x) + W(x)."""
        return self.medium.potential(x)

    def place(self, digits: int = 8) -> str:
        """ω and the lattice's parameters, for a message."""
        values = {"ω": self.omega, **({"A": self.A} if self.uses_A else {}), **dict(self.parameters)}
        words = [f"{name} = {value:.{digits}g}" for name, value in values.items()]
        if self.harmonics:
            words.append(f"harmonics {','.join(f'{h:.{digits}g}' for h in self.harmonics)}")
        if self._depth != 1:
            words.append(f"U times {self._depth:.{digits}g}")
        return ", ".join(words)

    def _check_lattice(self) -> None:
        if not (self.has_cosine_lattice and isinstance(self.g, tuple)):
            self.medium.check()
        elif abs(self.A) > MAX_DEPTH:
            raise InputError(f"A = {self.A} is too deep: take A from -{MAX_DEPTH} to {MAX_DEPTH}", "A")
        elif sum(map(abs, self.harmonics)) > MAX_DEPTH:
            raise InputError(
                f"the harmonics are too deep: their sizes may add up to {MAX_DEPTH}", "harmonics"
            )


def _check_nonlinearity(equation: Equation) -> None:
    """Its scale must leave ψ far from the ends of a double's range, and from ψ∞."""
    if equation.saturation < 0:
        raise InputError("saturation must be 0 or above, or else the nonlinear term has a pole", "saturation")
    if "g" not in equation.extra_terms and equation.has_cosine_lattice and abs(equation.quintic) <= 1e6:
        return
    energy, size = equation.medium.energy, float(abs(equation.medium.survey.g).mean())
    if not (size or equation.quintic):
        raise InputError("with g = 0 and no quintic term the equation is linear, and has no solitons", "g")
    if not 0.999e-6 <= (size / energy or math.sqrt(abs(equation.quintic) / energy)) <= 1.001e6:
        raise InputError(
            f"the mean of |g| must be from {1e-6 * energy:.3g} to {1e6 * energy:.3g}: rescale ψ to bring it"
            " there",
            "g",
        )
    if size and abs(equation.quintic) * energy > 1.001e6 * size**2:
        raise InputError(f"with this g, |quintic| may be at most {1e6 * size**2 / energy:.3g}", "quintic")
