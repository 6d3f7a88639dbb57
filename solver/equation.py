"""The equation ψ'' + (ω − U(x))ψ − g(x)ψ³ − qψ⁵ = 0 and the limits on its parameters."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from solver.errors import InputError
from solver.parsing import Exact, Number, parse_number

MAX_DEPTH = 200
MAX_GAP = 8
MAX_TERMS = 16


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
        values = {
            "omega": parse_number(omega, "omega", "ω"),
            "A": parse_number(A, "A"),
            "harmonics": _series(harmonics, "harmonics"),
            "g": _series(g, "g"),
            "quintic": parse_number(quintic, "quintic"),
        }
        for name, value in values.items():
            object.__setattr__(self, name, value)
        if abs(self.A) > MAX_DEPTH:
            raise InputError(f"A = {self.A} is too deep: take A from -{MAX_DEPTH} to {MAX_DEPTH}", "A")

    def at(self, omega: Number | None = None, A: Number | None = None) -> "Equation":
        """The same equation with another ω or A."""
        omega, A = self.omega if omega is None else omega, self.A if A is None else A
        return Equation(omega, A, harmonics=self.harmonics, g=self.g, quintic=self.quintic)

    @property
    def shift(self) -> float:
        """Where the wells are: at x = kπ + shift."""
        return math.pi / 2 if (self.A or sum(self.harmonics[1::2])) > 0 else 0.0

    def well(self, k: int) -> float:
        """The position of the k-th symbol's well; the code starts at k = 1."""
        return k * math.pi + self.shift

    def potential(self, x: float) -> float:
        """U(x)."""
        return sum(u * math.cos(2 * k * x) for k, u in enumerate((self.A, *self.harmonics), start=1))


def _series(values: Iterable[Number], field: str) -> tuple[Exact, ...]:
    terms = [parse_number(value, field) for value in values]
    while terms and not terms[-1]:
        terms.pop()
    if len(terms) > MAX_TERMS:
        raise InputError(f"{field} has {len(terms)} coefficients: give at most {MAX_TERMS}", field)
    return tuple(terms)
