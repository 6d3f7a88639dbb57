"""The nonlinear term F(u)ψ, with u = ψ² and F = g(x)u + qu². Nothing else in the solver knows its form.

It is here as values, as Taylor series in doubles, and as Taylor series in multiple precision. All are in the
solver's units, in which the equation is ψ'' = (U − ω + F)ψ.
"""

import math
from itertools import zip_longest
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpfr, mpz

from solver.flow import fixed
from solver.flow.fixed import Series, exact
from solver.flow.series import CHANGE, SQUARE, F, G, Pair, pair, product, square
from solver.model.equation import Equation
from solver.runtime.arrays import Array
from solver.runtime.compiling import routine


class Nonlinearity(NamedTuple):
    """`g` is NaN if it varies with x. The methods take its values, as numbers or arrays."""

    g: float
    q: float

    def factor(self, g: Any, u: Any) -> Any:
        """F."""
        return (g + self.q * u) * u

    def stiffening(self, g: Any, u: Any) -> Any:
        """u ∂F/∂u. The linearised equation has F plus twice this."""
        return (g + 2 * self.q * u) * u

    def energy(self, g: Any, u: Any) -> Any:
        """∫F du, from 0."""
        return (g / 2 + self.q / 3 * u) * u * u

    def balance(self, g: Array, depth: Array) -> Array:
        """The u at which F = `depth`, where orbits collapse."""
        return 2 * depth / (g + np.sqrt(g * g + 4 * self.q * depth))

    def sharpness(self, u: float) -> float:
        """The rate at which F changes where a ψ with this peak of u has a node, over the rate of ψ itself."""
        return 0.0

    def cubic_bound(self, g: Array, u: float) -> Array:
        """A bound for |F|/u, up to this u."""
        return np.abs(g) + abs(self.q) * u

    def tail_energy(self, g: Array, u: Array) -> tuple[Array, Array]:
        """The terms of `energy` in u² and in u³."""
        return g / 2 * u * u, self.q / 3 * u**3


LINEAR = Nonlinearity(0.0, 0.0)


def make_nonlinearity(equation: Equation) -> Nonlinearity:
    medium = equation.medium
    g = float(medium.survey.g[0]) if medium.g.constant else math.nan
    return Nonlinearity(g / medium.energy, equation.quintic / medium.energy)


@routine
def _times_g(terms: Nonlinearity, work: Array, row: int, k: int) -> Pair:
    if math.isnan(terms.g):
        return product(work, G, row, k)
    even, odd = pair(work, row, k)
    return even * terms.g, odd * terms.g


@routine
def factor_terms(terms: Nonlinearity, work: Array, k: int) -> Pair:
    """Coefficients k and k + 1 of F, given u at SQUARE up to those."""
    even, odd = _times_g(terms, work, SQUARE, k)
    if terms.q != 0:
        a, b = square(work, SQUARE, k)
        even, odd = even + a * terms.q, odd + b * terms.q
    return even, odd


@routine
def stiffening_terms(terms: Nonlinearity, work: Array, k: int) -> Pair:
    """Those of u ∂F/∂u, given all of F."""
    even, odd = pair(work, F, k)
    if terms.q != 0:
        a, b = square(work, SQUARE, k)
        even, odd = even + a * terms.q, odd + b * terms.q
    return even, odd


@routine
def change_terms(terms: Nonlinearity, work: Array, k: int) -> Pair:
    """Those of F(u + r) − F(u), given r at CHANGE, with r's relative accuracy. Only the strips need it."""
    even, odd = _times_g(terms, work, CHANGE, k)
    if terms.q != 0:
        (a, b), (c, d) = product(work, CHANGE, SQUARE, k), square(work, CHANGE, k)
        even, odd = even + (2.0 * a + c) * terms.q, odd + (2.0 * b + d) * terms.q
    return even, odd


class PreciseFactor:
    """`scale`·F in fixed point with `bits` places, term by term, for ψ² = 4^`exponent`·`square`.

    `g` is the series of `scale`·g.
    """

    def __init__(self, equation: Equation, g: Series, scale: mpfr, exponent: int, bits: int) -> None:
        self._g, self._exponent, self._bits = g, exponent, bits
        self._q = mpz(fixed.scaled(exact(equation.quintic) * scale, bits))
        self.square: Series = []
        self._cubic: Series = []
        self._quintic: Series = []

    def extend(self, term: mpz) -> mpz:
        """F's next term, from the next of `square`."""
        square, exponent, bits = self.square, self._exponent, self._bits
        square.append(term)
        self._cubic.append(fixed.shifted(sum(map(mul, self._g, reversed(square))), 2 * exponent - bits))
        if not self._q:
            return self._cubic[-1]
        fourth = fixed.square_term(square, len(square) - 1)
        self._quintic.append(fixed.shifted(self._q * fourth, 4 * exponent - 2 * bits))
        return self._cubic[-1] + self._quintic[-1]

    @property
    def ended(self) -> bool:
        return fixed.has_ended(self._cubic) and fixed.has_ended(self._quintic)

    def linearised(self) -> Series:
        """F + 2u ∂F/∂u."""
        return [3 * a + 5 * b for a, b in zip_longest(self._cubic, self._quintic, fillvalue=0)]

    def tail_energy(self) -> tuple[mpfr, mpfr]:
        """The integrals from −1 to 1 of the terms in u² and u³ of ∫F du, in the units of `square`."""
        fourth, sixth = (
            fixed.area(fixed.product(self.square, part, self._bits)) for part in (self._cubic, self._quintic)
        )
        return fourth / 2, sixth / 3

    def excess(self) -> mpfr:
        """That of ∫F du − uF."""
        fourth, sixth = self.tail_energy()
        return -fourth - 2 * sixth
