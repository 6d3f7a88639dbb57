"""The Taylor step of `taylor`, to any precision, on gmpy2's integers.

A segment's series is in τ = (x − x₀)/h, with ψ scaled by a power of two to the order of 1 and held in fixed
point. Its terms then shrink to nothing, which ends the series, and the short late ones multiply quickly.
One series serves two segments, the one after its node (side +1) and the one before (side −1).
Every function here must be called inside a gmpy2 context with at least the flow's precision.
"""

from collections.abc import Sequence
from itertools import count, zip_longest
from operator import floordiv, mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from solver.model.equation import Equation
from solver.numbers.parsing import Exact

Series = list[mpz]
State = tuple[mpfr, mpfr]
Matrix = tuple[mpfr, mpfr, mpfr, mpfr]

_NEGLIGIBLE = 4
"""In units of the last bit. Three terms in a row below it end a series."""


def exact(value: Exact) -> mpfr:
    """A parameter from its decimal digits, not from its double."""
    return mpfr(str(value.decimal))


class Expansion(NamedTuple):
    """ψ = 2^`exponent` Σ psi[k] τᵏ; `square` is the series of the sum's square, and `cubic`, `quintic` the
    two nonlinear parts of h²w."""

    phase: int
    exponent: int
    psi: Series
    square: Series
    cubic: Series
    quintic: Series


class PreciseFlow:
    """Steps of h = π/steps with `bits` binary places."""

    def __init__(self, equation: Equation, steps: int, bits: int) -> None:
        self.steps, self.bits = steps, bits
        self.spacing = gmpy2.const_pi() / steps
        turn = -1 if equation.shift else 1
        v = [-exact(equation.omega), *map(exact, (equation.A, *equation.harmonics))]
        self._v, self._g = (
            [self._cosine_series([c * turn**j for j, c in enumerate(terms)], phase) for phase in range(steps)]
            for terms in (v, list(map(exact, equation.g)))
        )
        self._q = self._fixed(exact(equation.quintic) * self.spacing**2)
        self._linear: dict[int, Matrix] = {}

    def _fixed(self, value: mpfr, exponent: int = 0) -> mpz:
        return mpz(_scaled(value, self.bits - exponent))

    def _cosine_series(self, coefficients: Sequence[mpfr], phase: int) -> Series:
        """h² Σ coefficients[j] cos 2jx about x = phase·h."""
        h = self.spacing
        series = [self._fixed(coefficients[0] * h * h)]
        for j, coefficient in enumerate(coefficients[1:], start=1):
            sin, cos = gmpy2.sin_cos(2 * j * phase * h)
            size, k = coefficient * h * h, 0
            while self._fixed(size):
                if k == len(series):
                    series.append(mpz(0))
                series[k] += self._fixed(size * (cos, -sin, -cos, sin)[k % 4])
                k += 1
                size *= 2 * j * h / k
        return series

    def expand(self, phase: int, state: State, *, linear: bool = False) -> Expansion:
        """The series about a node; (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ, with w = h²(V + gψ² + qψ⁴).

        If `linear`, the nonlinear terms are computed, for the integrals, but left out of w.
        """
        bits, v, g = self.bits, self._v[phase], self._g[phase]
        slope = state[1] * self.spacing
        exponent = gmpy2.get_exp(max(abs(state[0]), abs(slope)))
        psi = [self._fixed(state[0], exponent), self._fixed(slope, exponent)]
        expansion = Expansion(phase, exponent, psi, [], [], [])
        _, _, _, square, cubic, quintic = expansion
        w: Series = []
        nonlinear = True
        for k in count():
            term = v[k] if k < len(v) else 0
            if nonlinear:
                square.append(_square_term(psi, k) >> bits)
                cubic.append(_shifted(sum(map(mul, g, reversed(square))), 2 * exponent - bits))
                if self._q:
                    quintic.append(_shifted(self._q * _square_term(square, k), 4 * exponent - 2 * bits))
                if not linear:
                    term = term + cubic[k] + quintic[k] if self._q else term + cubic[k]
            if k < len(v) or (nonlinear and not linear):
                w.append(term)
            psi.append((sum(map(mul, w, psi[k::-1])) >> bits) // ((k + 1) * (k + 2)))
            if k % 3 == 2:
                nonlinear = nonlinear and not (_has_ended(cubic) and _has_ended(quintic))
                if _has_ended(psi) and not nonlinear:
                    break
        return expansion

    def landing(self, expansion: Expansion, side: int = 1) -> State:
        """ψ and ψ' at the next node, or at the one before."""
        return self._at_end(expansion.psi, expansion.exponent - self.bits, side)

    def _at_end(self, series: Series, exponent: int, side: int) -> State:
        even, odd = series[::2], series[1::2]
        value = sum(even) + side * sum(odd)
        slope = side * sum(map(mul, even, count(0, 2))) + sum(map(mul, odd, count(1, 2)))
        return _scaled(mpfr(value), exponent), _scaled(mpfr(slope), exponent) / self.spacing

    def jacobians(self, expansion: Expansion, bits: int) -> tuple[Matrix, Matrix]:
        """Those of the segments before and after the node, to `bits` places: δ'' = (V + 3gψ² + 5qψ⁴)δ."""
        parts = zip_longest(self._v[expansion.phase], expansion.cubic, expansion.quintic, fillvalue=0)
        force = [(v + 3 * cubic + 5 * quintic) >> (self.bits - bits) for v, cubic, quintic in parts]
        while len(force) > 1 and abs(force[-1]) < 2:
            force.pop()
        columns = [mpz(1) << bits, mpz(0)], [mpz(0), mpz(1) << bits]
        for delta in columns:
            for k in count():
                delta.append((sum(map(mul, force, delta[k::-1])) >> bits) // ((k + 1) * (k + 2)))
                if k % 3 == 2 and _has_ended(delta):
                    break
        h = self.spacing
        (a, c), (b, d) = (self._at_end(delta, -bits, -1) for delta in columns)
        before = d * h, -b * h, -c, a
        (a, c), (b, d) = (self._at_end(delta, -bits, 1) for delta in columns)
        return before, (a, b * h, c, d * h)

    def transfer(self, phase: int) -> Matrix:
        """The linear equation's matrix over the segment after a node."""
        if phase not in self._linear:
            node = phase | 1
            pair = self.jacobians(Expansion(node, 0, [], [], [], []), self.bits)
            for k, (a, b, c, d) in enumerate(pair, start=node - 1):
                self._linear[self.steps - 1 - k], self._linear[k] = (d, b, c, a), (a, b, c, d)
        return self._linear[phase]

    def is_linear(self, state: State) -> bool:
        """Whether the nonlinear terms are below the last bit on a segment from this state."""
        size = max(abs(state[0]), abs(state[1]))
        return not size or 2 * gmpy2.get_exp(size) + max(self._g[0][0], self._q).bit_length() < -4

    def integrals(self, expansion: Expansion, sides: Sequence[int]) -> list[mpfr]:
        """∫ψ², ∫gψ⁴ and ∫qψ⁶ over the segments on those sides."""
        square, h = expansion.square, self.spacing
        terms = square, self._product(square, expansion.cubic), self._product(square, expansion.quintic)
        areas = (
            len(sides) * sum(map(floordiv, series[::2], count(1, 2)))
            + (sum(sides) and sum(sides) * sum(map(floordiv, series[1::2], count(2, 2))))
            for series in terms
        )
        second, fourth, sixth = (_scaled(mpfr(area), 2 * expansion.exponent - self.bits) for area in areas)
        return [second * h, fourth / h, sixth / h]

    def _product(self, a: Series, b: Series) -> Series:
        """The product of two series, as one product of long integers (Kronecker's substitution)."""
        if not b:
            return []
        width = sum(max(map(abs, series)).bit_length() for series in (a, b)) + 16
        half, length = mpz(1) << (width - 1), len(a) + len(b) - 1

        def halves(n: int) -> mpz:
            return gmpy2.pack([half] * n, width)

        packed_a, packed_b = (gmpy2.pack([c + half for c in s], width) - halves(len(s)) for s in (a, b))
        terms = gmpy2.unpack(packed_a * packed_b + halves(length), width)
        return [(term - half) >> self.bits for term in terms]


def applied(matrix: Matrix, state: State) -> State:
    a, b, c, d = matrix
    return a * state[0] + b * state[1], c * state[0] + d * state[1]


def _square_term(series: Series, k: int) -> mpz:
    half = (k + 1) // 2
    term = 2 * sum(map(mul, series[:half], series[k::-1]), mpz(0))
    return term if k % 2 else term + series[half] ** 2


def _has_ended(series: Series) -> bool:
    return not series or abs(series[-1]) + abs(series[-2]) + abs(series[-3]) < _NEGLIGIBLE


def _shifted(value: mpz, places: int) -> mpz:
    return value << places if places >= 0 else value >> -places


def _scaled(value: mpfr, exponent: int) -> mpfr:
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)
