"""The Taylor step of `taylor`, to any precision, on gmpy2's integers.

A segment's series is in τ = (x − x₀)/h, with ψ scaled by a power of two to the order of 1 and held in fixed
point. Its terms then shrink to nothing, which ends the series, and the short late ones multiply quickly.
Every function here must be called inside a gmpy2 context with at least the flow's precision.
"""

from collections.abc import Sequence
from itertools import zip_longest
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr, mpz

from solver.equation import Equation
from solver.parsing import Exact

Series = list[mpz]
State = tuple[mpfr, mpfr]
Matrix = tuple[mpfr, mpfr, mpfr, mpfr]

_NEGLIGIBLE = 4
"""In units of the last bit. Three terms in a row below it end a series."""


def exact(value: Exact) -> mpfr:
    """A parameter from its decimal digits, not from its double."""
    return mpfr(str(value.decimal))


class Segment(NamedTuple):
    """ψ = 2^`exponent` Σ psi[k] τᵏ; `square` is the series of the sum's square, and `cubic`, `quintic` the
    two nonlinear parts of h²w."""

    phase: int
    exponent: int
    psi: Series
    square: Series
    cubic: Series
    quintic: Series


class FineFlow:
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

    def expand(self, phase: int, state: State, *, linear: bool = False) -> Segment:
        """The series from a node; (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ, with w = h²(V + gψ² + qψ⁴)."""
        bits, v, g = self.bits, self._v[phase], self._g[phase]
        slope = state[1] * self.spacing
        exponent = gmpy2.get_exp(max(abs(state[0]), abs(slope)))
        psi = [self._fixed(state[0], exponent), self._fixed(slope, exponent)]
        segment = Segment(phase, exponent, psi, [], [], [])
        _, _, _, square, cubic, quintic = segment
        w: Series = []
        nonlinear, k = not linear, 0
        while k < 4 or not _has_ended(psi):
            term = v[k] if k < len(v) else 0
            if nonlinear:
                square.append(_square_term(psi, k) >> bits)
                cubic.append(_shifted(sum(map(mul, g, reversed(square))), 2 * exponent - bits))
                term += cubic[k]
                if self._q:
                    quintic.append(_shifted(self._q * _square_term(square, k), 4 * exponent - 2 * bits))
                    term += quintic[k]
                nonlinear = k < 4 or not (_has_ended(cubic) and _has_ended(quintic))
            if nonlinear or k < len(v):
                w.append(mpz(term))
            psi.append((sum(map(mul, w, psi[k::-1])) >> bits) // ((k + 1) * (k + 2)))
            k += 1
        return segment

    def landing(self, segment: Segment) -> State:
        """ψ and ψ' at the segment's end."""
        return self._at_end(segment.psi, segment.exponent - self.bits)

    def _at_end(self, series: Series, exponent: int) -> State:
        slope = sum(map(mul, series, range(len(series))))
        return _scaled(mpfr(sum(series)), exponent), _scaled(mpfr(slope), exponent) / self.spacing

    def jacobian(self, segment: Segment, bits: int) -> Matrix:
        """The segment's Jacobian, row by row, to `bits` binary places: δ'' = (V + 3gψ² + 5qψ⁴)δ."""
        parts = zip_longest(self._v[segment.phase], segment.cubic, segment.quintic, fillvalue=0)
        force = [(v + 3 * cubic + 5 * quintic) >> (self.bits - bits) for v, cubic, quintic in parts]
        while len(force) > 1 and abs(force[-1]) < 2:
            force.pop()
        columns = []
        for delta in [mpz(1) << bits, mpz(0)], [mpz(0), mpz(1) << bits]:
            while len(delta) < 6 or not _has_ended(delta):
                k = len(delta) - 2
                delta.append((sum(map(mul, force, delta[k::-1])) >> bits) // ((k + 1) * (k + 2)))
            columns.append(self._at_end(delta, -bits))
        (a, c), (b, d) = columns
        return a, b * self.spacing, c, d * self.spacing

    def transfer(self, phase: int) -> Matrix:
        """The linear equation's matrix over one segment."""
        if phase not in self._linear:
            mirror = self.steps - 1 - phase
            if mirror in self._linear:
                a, b, c, d = self._linear[mirror]
                return d, b, c, a
            self._linear[phase] = self.jacobian(Segment(phase, 0, [], [], [], []), self.bits)
        return self._linear[phase]

    def is_linear(self, state: State) -> bool:
        """Whether the nonlinear terms are below the last bit on a segment from this state."""
        size = max(abs(state[0]), abs(state[1]))
        return not size or 2 * gmpy2.get_exp(size) + max(self._g[0][0], self._q).bit_length() < -4

    def integrals(self, segment: Segment) -> list[mpfr]:
        """∫ψ², ∫gψ⁴ and ∫ψ⁶ over the segment; the last is left at 0 without a quintic term."""
        bits, exponent = self.bits, segment.exponent
        square = self._product(segment.psi, segment.psi)
        fourth = self._product(square, square)
        weighted = self._product(self._g[segment.phase], fourth)
        sixth = self._product(square, fourth) if self._q else []
        areas = [
            mpfr(sum(c // k for k, c in enumerate(series, start=1))) for series in (square, weighted, sixth)
        ]
        areas[1] /= self.spacing**2
        return [
            _scaled(area, 2 * n * exponent - bits) * self.spacing for n, area in enumerate(areas, start=1)
        ]

    def _product(self, a: Series, b: Series) -> Series:
        """The product of two series, as one product of long integers (Kronecker's substitution)."""
        width = sum(max(map(abs, series)).bit_length() for series in (a, b)) + 16
        half, count = mpz(1) << (width - 1), len(a) + len(b) - 1

        def halves(n: int) -> mpz:
            return gmpy2.pack([half] * n, width)

        packed_a, packed_b = (gmpy2.pack([c + half for c in s], width) - halves(len(s)) for s in (a, b))
        terms = gmpy2.unpack(packed_a * packed_b + halves(count), width)
        product = [(term - half) >> self.bits for term in terms]
        while len(product) > 1 and abs(product[-1]) < 2:
            product.pop()
        return product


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
