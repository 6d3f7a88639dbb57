"""The equation ψ'' + (ω − U(x))ψ − g(x)ψ³ − qψ⁵ = 0 and the limits on its parameters."""

import math
import re
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.numbers.context import shielded
from solver.numbers.parsing import EXACT, Exact, Number, parse_number

MAX_DEPTH = 200
MAX_GAP = 8
MAX_COEFFICIENTS = 16


class Term(NamedTuple):
    """A term that the plain cubic equation in a cosine lattice lacks.

    `name` is its keyword and attribute in `Equation`, and its key in files. `plain` is its text in the plain
    equation. A `series` is a list of coefficients; any other term is one number. A term that files have
    `always_stored` is an error to lack; a file without any other has its plain value.
    """

    name: str
    plain: str
    help: str
    series: bool = False
    always_stored: bool = False

    @property
    def flag(self) -> str:
        return f"--{self.name}"

    def parse(self, value: Any) -> Exact | tuple[Exact, ...]:
        return _series(value, self.name) if self.series else parse_number(value, self.name)

    def text(self, equation: "Equation") -> str:
        """Its exact value, spelt as its flag and `Equation` take it."""
        value = getattr(equation, self.name)
        return ",".join(map(repr, value)) if self.series else repr(value)


TERMS = (
    Term("harmonics", "", "the coefficients of cos 4x, cos 6x, … in U", series=True, always_stored=True),
    Term(
        "g", "1", "the coefficients of 1, cos 2x, … in g, which must be > 0", series=True, always_stored=True
    ),
    Term("quintic", "0", "q, 0 or above", always_stored=True),
)
"""Flags, fields, files, sweeps and caches all read this table. A new term is also a field of `Equation`."""

PARAMETERS = ("omega", "A", *(term.name for term in TERMS))


@dataclass(frozen=True, init=False)
class Equation:
    """U = A cos 2x + Σ harmonics[k] cos (2k + 4)x, g = Σ g[k] cos 2kx and q = quintic.

    Values may be numbers or decimal text. They are kept as floats that remember their decimal digits.
    """

    omega: Exact
    A: Exact
    harmonics: tuple[Exact, ...]
    g: tuple[Exact, ...]
    quintic: Exact

    def __init__(
        self,
        omega: Number,
        A: Number,
        *,
        harmonics: Iterable[Number] = (),
        g: Iterable[Number] = (1,),
        quintic: Number = 0,
    ) -> None:
        object.__setattr__(self, "omega", parse_number(omega, "omega", "ω"))
        object.__setattr__(self, "A", parse_number(A, "A"))
        for term, value in zip(TERMS, (harmonics, g, quintic), strict=True):
            object.__setattr__(self, term.name, term.parse(value))
        _check_depth(self.A)
        if sum(map(abs, self.harmonics)) > MAX_DEPTH:
            raise InputError(
                f"the harmonics are too deep: their sizes may add up to {MAX_DEPTH}", "harmonics"
            )
        _check_nonlinearity(self.g, self.quintic)

    @classmethod
    def from_depth(cls, mu: Number, V0: Number, **terms: Any) -> "Equation":
        """The experimenter's form: the lattice V₀ sin²x and the chemical potential μ, and any further terms.

        Since V₀ sin²x = V₀/2 − (V₀/2) cos 2x, it is A = −V₀/2 and ω = μ − V₀/2, exactly in decimals.
        """
        depth = parse_number(V0, "V0")
        if abs(depth) > 2 * MAX_DEPTH:
            raise InputError(
                f"V0 = {depth} is too deep: take V0 from -{2 * MAX_DEPTH} to {2 * MAX_DEPTH}", "V0"
            )
        A = EXACT.divide(depth.decimal, -2)
        return cls(EXACT.add(parse_number(mu, "mu", "μ").decimal, A), A, **terms)

    def at(self, omega: Number | None = None, A: Number | None = None) -> "Equation":
        """The same equation with another ω or A."""
        other = copy(self)
        for name, label, value in ("omega", "ω", omega), ("A", "A", A):
            if value is not None:
                object.__setattr__(other, name, parse_number(value, name, label))
        _check_depth(other.A)
        return other

    @property
    def terms(self) -> dict[str, Any]:
        """The value of each of `TERMS`, so that `Equation(omega, A, **terms)` is this equation."""
        return {term.name: getattr(self, term.name) for term in TERMS}

    @property
    def extra_terms(self) -> dict[str, str]:
        """The text of each term in which this equation differs from the plain one."""
        return {term.name: text for term in TERMS if (text := term.text(self)) != term.plain}

    @property
    def shift(self) -> float:
        """Where the wells are: at x = kπ + shift."""
        return math.pi / 2 if (self.A or sum(self.harmonics[1::2])) > 0 else 0.0

    def well(self, k: int) -> float:
        """The position of the k-th symbol's well; the code starts at k = 1."""
        return k * math.pi + self.shift

    @shielded
    def potential(self, x: float) -> float:
        """U(x)."""
        return _cosine_sum((0.0, self.A, *self.harmonics), x)


def stored_terms(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The terms among a file's keys, as `Equation` takes them. A `KeyError` names one that is lost."""
    return {t.name: keys[t.name] if t.always_stored else keys.get(t.name, t.plain) for t in TERMS}


def _cosine_sum(coefficients: Iterable[float], x: float) -> float:
    return sum(c * math.cos(2 * k * x) for k, c in enumerate(coefficients))


def _check_depth(A: Exact) -> None:
    if abs(A) > MAX_DEPTH:
        raise InputError(f"A = {A} is too deep: take A from -{MAX_DEPTH} to {MAX_DEPTH}", "A")


def _check_nonlinearity(g: tuple[Exact, ...], quintic: Exact) -> None:
    """The coding rests on large solutions collapsing, and they do only if the nonlinearity repels."""
    if quintic < 0:
        raise InputError(
            f"quintic = {quintic} attracts, so large solutions would stop collapsing and could not be coded:"
            " take it 0 or above",
            "quintic",
        )
    points = [math.pi / 2 * k / (256 * len(g)) for k in range(256 * len(g) + 1)] if len(g) > 1 else [0.0]
    least, x = min((_cosine_sum(g, x), x) for x in points)
    if least <= 0:
        raise InputError(
            f"g is {least:.3g} at x = {x:.3g}, but it must be positive everywhere for solutions to collapse:"
            " raise its first coefficient",
            "g",
        )
    if least < g[0] / 100:
        raise InputError(
            f"g falls to {least:.3g} at x = {x:.3g}, where solutions would hardly collapse:"
            " keep it above a hundredth of its first coefficient",
            "g",
        )
    if not 1e-6 <= g[0] <= 1e6:
        raise InputError("g's first coefficient must be from 1e-6 to 1e6: rescale ψ to bring it there", "g")
    if quintic > 1e6 * g[0] ** 2:
        raise InputError("quintic may be at most 1e6 times the square of g's first coefficient", "quintic")


def _series(values: Iterable[Number], field: str) -> tuple[Exact, ...]:
    """Coefficients from numbers, or from text with commas or spaces between them."""
    if isinstance(values, str):
        values = re.split(r"\s*[,;]\s*|\s+", text) if (text := values.strip("[]() \t")) else ()
    terms = [parse_number(value, field) for value in values]
    while terms and not terms[-1]:
        terms.pop()
    if len(terms) > MAX_COEFFICIENTS:
        raise InputError(f"{field} has {len(terms)} coefficients: give at most {MAX_COEFFICIENTS}", field)
    return tuple(terms)
