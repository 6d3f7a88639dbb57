"""The nonlinear term F(u)ψ, with u = ψ² and F = g(x)c + qu², where c = u/(1 + su).

Nothing else in the solver knows its form. It is here as values, as Taylor series in doubles, and as Taylor
series in multiple precision. All are in the solver's units, in which the equation is ψ'' = (U − ω + F)ψ.
"""

import math
from itertools import zip_longest
from operator import mul
from typing import Any, NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr, mpz

from solver.flow import fixed
from solver.flow.fixed import Series, exact
from solver.flow.grid import ORDER
from solver.flow.series import CHANGE, SPARE, SQUARE, F, G, Pair, pair, product, put, square
from solver.model.equation import Equation
from solver.runtime.arrays import Array
from solver.runtime.compiling import routine
from solver.runtime.lanes import load, spread, store


class Nonlinearity(NamedTuple):
    """`g` is NaN if it varies with x. The methods take its values, as numbers or arrays."""

    g: float
    q: float
    s: float

    def factor(self, g: Any, u: Any) -> Any:
        """F."""
        return (g / (1 + self.s * u) + self.q * u) * u

    def stiffening(self, g: Any, u: Any) -> Any:
        """u ∂F/∂u. The linearised equation has F plus twice this."""
        return (g / (1 + self.s * u) ** 2 + 2 * self.q * u) * u

    def energy(self, g: Any, u: Any) -> Any:
        """∫F du, from 0."""
        return (g * (_logarithmic(self.s * u) if self.s else 0.5) + self.q / 3 * u) * u * u

    def balance(self, g: Array, depth: Array) -> Array:
        """The u at which F = `depth`, where orbits collapse."""
        return 2 * depth / (g + np.sqrt(g * g + 4 * self.q * depth))

    def sharpness(self, u: float) -> float:
        """The rate at which F changes where a ψ with this peak of u has a node, over the rate of ψ itself."""
        return 0.7 * math.sqrt(self.s * u)

    @property
    def critical_norm(self) -> float:
        """No Ψ with a smaller norm becomes infinite in a finite time (Weinstein). It may be ∞."""
        return math.pi / 2 * math.sqrt(-3 / self.q) if self.q < 0 else math.inf

    def cubic_bound(self, g: Array, u: float) -> Array:
        """A bound for |F|/u, up to this u."""
        return np.abs(g) + abs(self.q) * u

    def tail_energy(self, g: Array, u: Array) -> tuple[Array, Array]:
        """The terms of `energy` in u² and in u³."""
        return g / 2 * u * u, (self.q - g * self.s) / 3 * u**3


def _logarithmic(z: Any) -> Any:
    """(z − ln(1 + z))/z², without its cancellation at small z."""
    small, large = np.minimum(z, 0.1), np.maximum(z, 0.1)
    series = np.polynomial.polynomial.polyval(-small, 1 / np.arange(2, 18))
    return np.where(z < 0.1, series, (large - np.log1p(large)) / large**2)


LINEAR = Nonlinearity(0.0, 0.0, 0.0)
_SATURATED, _SATURATED_SQUARE = SPARE, SPARE + ORDER + 1
"""The rows of c and of c²."""


def make_nonlinearity(equation: Equation) -> Nonlinearity:
    medium = equation.medium
    g = float(medium.survey.g[0]) if medium.g.constant else math.nan
    return Nonlinearity(g / medium.energy, equation.quintic / medium.energy, float(equation.saturation))


@routine
def _times_g(terms: Nonlinearity, work: Array, row: int, k: int) -> Pair:
    if math.isnan(terms.g):
        return product(work, G, row, k)
    even, odd = pair(work, row, k)
    return even * terms.g, odd * terms.g


@routine
def factor_terms(terms: Nonlinearity, work: Array, k: int) -> Pair:
    """Coefficients k and k + 1 of F, given u at SQUARE up to those."""
    if terms.s != 0:
        # From c(1 + su) = u.
        inverse = 1.0 / (1.0 + load(work, SQUARE) * terms.s)
        for n in (k, k + 1):
            total = spread(0.0)
            for j in range(n):
                total = total + load(work, _SATURATED + j) * load(work, SQUARE + n - j)
            store(work, _SATURATED + n, (load(work, SQUARE + n) - total * terms.s) * inverse)
    even, odd = _times_g(terms, work, _SATURATED if terms.s != 0 else SQUARE, k)
    if terms.q != 0:
        a, b = square(work, SQUARE, k)
        even, odd = even + a * terms.q, odd + b * terms.q
    return even, odd


@routine
def stiffening_terms(terms: Nonlinearity, work: Array, k: int) -> Pair:
    """Those of u ∂F/∂u, given all of F."""
    even, odd = pair(work, F, k)
    if terms.s != 0:
        # u ∂c/∂u = c − sc².
        a, b = square(work, _SATURATED, k)
        put(work, _SATURATED_SQUARE, k, a, b)
        a, b = _times_g(terms, work, _SATURATED_SQUARE, k)
        even, odd = even - a * terms.s, odd - b * terms.s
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
        self._s = fixed.scaled(exact(equation.saturation), 2 * exponent)
        self._fixed_s = mpz(fixed.scaled(self._s, bits))
        self.square: Series = []
        self._saturated: Series = []
        self._cubic: Series = []
        self._quintic: Series = []

    def extend(self, term: mpz) -> mpz:
        """F's next term, from the next of `square`."""
        square, exponent, bits = self.square, self._exponent, self._bits
        square.append(term)
        if s := self._fixed_s:
            earlier = sum(map(mul, self._saturated, reversed(square))) >> bits
            term = (((term << bits) - s * earlier) << bits) // ((1 << 2 * bits) + s * square[0])
        self._saturated.append(term)
        self._cubic.append(
            fixed.shifted(sum(map(mul, self._g, reversed(self._saturated))), 2 * exponent - bits)
        )
        if not self._q:
            return self._cubic[-1]
        fourth = fixed.square_term(square, len(square) - 1)
        self._quintic.append(fixed.shifted(self._q * fourth, 4 * exponent - 2 * bits))
        return self._cubic[-1] + self._quintic[-1]

    @property
    def ended(self) -> bool:
        """Whether the last terms are rounding. That of `square` is magnified if F is large, as for a Bloch
        tail of unit size."""
        parts = self._cubic, self._quintic
        return all(
            fixed.has_ended(part, 256 * max(map(abs, part[:3]), default=0) >> self._bits) for part in parts
        )

    def linearised(self) -> Series:
        """F + 2u ∂F/∂u."""
        terms = zip_longest(
            self._cubic, self._quintic, self._times_s(self._saturated, self._cubic), fillvalue=0
        )
        return [3 * cubic + 5 * quintic - 2 * lost for cubic, quintic, lost in terms]

    def _times_s(self, a: Series, b: Series) -> Series:
        product = fixed.product(a, b, self._bits) if self._fixed_s else []
        return [self._fixed_s * term >> self._bits for term in product]

    def _area(self, a: Series, b: Series) -> mpfr:
        return fixed.area(fixed.product(a, b, self._bits))

    def tail_energy(self) -> tuple[mpfr, mpfr]:
        """The integrals from −1 to 1 of the terms in u² and u³ of ∫F du, in the units of `square`."""
        lost = self._times_s(self.square, self._cubic)
        plain = [a + b for a, b in zip_longest(self._cubic, lost, fillvalue=0)]
        sixth = self._area(self.square, self._quintic) - self._area(
            self.square, self._times_s(self.square, plain)
        )
        return self._area(self.square, plain) / 2, sixth / 3

    def excess(self) -> mpfr:
        """That of ∫F du − uF."""
        square, cubic = self.square, self._area(self.square, self._cubic)
        primitive = cubic / 2
        if self._fixed_s:
            # ∫c du has the derivative cu', and a logarithm for its value at the node.
            slope = fixed.product(
                self._saturated, [k * term for k, term in enumerate(square)][1:], self._bits
            )
            with gmpy2.context(precision=3 * self._bits):
                z = self._s * fixed.scaled(mpfr(square[0]), -self._bits)
                first = mpz(fixed.scaled((z - gmpy2.log1p(z)) / self._s**2, self._bits))
            series = [first, *(term // k for k, term in enumerate(slope, 1))]
            primitive = fixed.scaled(self._area(self._g, series), 2 * self._exponent)
        return primitive - cubic - 2 * self._area(square, self._quintic) / 3
