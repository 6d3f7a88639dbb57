"""The Taylor step of `taylor`, to any precision, on gmpy2's integers.

A segment's series is in τ = (x − x₀)/h, with ψ scaled by a power of two to the order of 1 and held in fixed
point. Its terms then shrink to nothing, which ends the series, and the short late ones multiply quickly.
One series about an odd node serves two segments, the one after it (side +1) and the one before (side −1).
Every function here must be called inside a gmpy2 context with at least the flow's precision.
"""

from itertools import count, zip_longest
from operator import mul
from typing import NamedTuple

import gmpy2
from flint import arb
from gmpy2 import mpfr, mpz

from solver.flow import fixed
from solver.flow.fixed import Series, has_ended, scaled
from solver.flow.grid import Grid
from solver.flow.nonlinearity import PreciseFactor
from solver.model.equation import Equation
from solver.numbers.balls import precision, to_fixed, to_mpfr

State = tuple[mpfr, mpfr]
Matrix = tuple[mpfr, mpfr, mpfr, mpfr]

_GUARD_BITS = 48


class Segment(NamedTuple):
    """Its `width` h in the solver's units, `scale` = h²/a in the user's, and `scale` times U − ω and g."""

    width: mpfr
    scale: mpfr
    v: Series
    g: Series


class Expansion(NamedTuple):
    """ψ = 2^`exponent` Σ psi[k] τᵏ."""

    segment: Segment
    exponent: int
    psi: Series
    factor: PreciseFactor


class PreciseFlow:
    """Steps on a grid, with `bits` binary places. `length` and `energy` are the medium's units.

    With a `wall`, U + W − ω is that constant everywhere.
    """

    def __init__(self, equation: Equation, grid: Grid, bits: int, wall: float = 0) -> None:
        self._wall, self._period = wall, 0 if grid.medium.W else grid.steps * grid.cells.count
        self.equation, self.grid, self.steps, self.bits = equation, grid, grid.steps, bits
        with precision(bits + _GUARD_BITS):
            self.length = to_mpfr(grid.medium.exact_period() / arb.pi())
        self.energy = fixed.exact(equation.kinetic) / self.length**2
        self._terms = 16
        self._segments: dict[int, Segment] = {}
        self._linear: dict[int, Matrix] = {}

    def segment(self, node: int) -> Segment:
        """The one after a node."""
        phase = node % self._period if self._period else node
        while phase not in self._segments:
            with precision(self.bits + _GUARD_BITS):
                unit, U, g = self.grid.exact_series(phase, self._terms)
                scale = unit * unit / arb(str(self.equation.kinetic.decimal))
                U = [U[0] - arb(str(self.equation.omega.decimal)), *U[1:]]
                if self._wall:
                    U = [self._wall * (arb.pi() * unit / self.grid.medium.exact_period()) ** 2 / scale]
                series = [_trimmed([to_fixed(term * scale, self.bits) for term in f]) for f in (U, g)]
                if max(map(len, series)) <= self._terms - 8:
                    self._segments[phase] = Segment(to_mpfr(unit) / self.length, to_mpfr(scale), *series)
                else:
                    self._terms += self._terms // 2
        return self._segments[phase]

    def expand(self, node: int, state: State, *, linear: bool = False) -> Expansion:
        """The series about a node; (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ, with w = h²(V + F).

        If `linear`, F is computed, for the integrals, but left out of w.
        """
        bits, segment = self.bits, self.segment(node)
        v, slope = segment.v, state[1] * segment.width
        exponent = gmpy2.get_exp(max(abs(state[0]), abs(slope)))
        psi = [mpz(scaled(value, bits - exponent)) for value in (state[0], slope)]
        factor = PreciseFactor(self.equation, segment.g, segment.scale, exponent, bits)
        w: Series = []
        nonlinear = True
        for k in count():
            term = v[k] if k < len(v) else 0
            if nonlinear:
                added = factor.extend(fixed.square_term(psi, k) >> bits)
                term = term if linear else term + added
            if k < len(v) or (nonlinear and not linear):
                w.append(term)
            psi.append((sum(map(mul, w, psi[k::-1])) >> bits) // ((k + 1) * (k + 2)))
            if k % 3 == 2:
                nonlinear = nonlinear and not (factor.ended and k >= len(segment.g))
                if has_ended(psi) and k >= len(v) and not nonlinear:
                    break
        return Expansion(segment, exponent, psi, factor)

    def landing(self, expansion: Expansion, side: int = 1) -> State:
        """ψ and ψ' at the next node, or at the one before."""
        value, slope = _at_end(expansion.psi, expansion.exponent - self.bits, side)
        return value, slope / expansion.segment.width

    def jacobians(self, expansion: Expansion, bits: int) -> tuple[Matrix, Matrix]:
        """Those of the segments before and after the node, to `bits` places."""
        return self._matrices(expansion.segment, expansion.factor.linearised(), bits)

    def _matrices(self, segment: Segment, added: Series, bits: int) -> tuple[Matrix, Matrix]:
        parts = zip_longest(segment.v, added, fillvalue=0)
        force = _trimmed([(v + extra) >> (self.bits - bits) for v, extra in parts])
        columns = [mpz(1) << bits, mpz(0)], [mpz(0), mpz(1) << bits]
        for delta in columns:
            for k in count():
                delta.append((sum(map(mul, force, delta[k::-1])) >> bits) // ((k + 1) * (k + 2)))
                if k % 3 == 2 and k >= len(force) and has_ended(delta):
                    break
        h = segment.width
        (a, c), (b, d) = (_at_end(delta, -bits, -1) for delta in columns)
        before = d, -b * h, -c / h, a
        (a, c), (b, d) = (_at_end(delta, -bits, 1) for delta in columns)
        return before, (a, b * h, c / h, d)

    def transfer(self, node: int) -> Matrix:
        """The linear equation's matrix over the segment after a node."""
        phase = node % self._period if self._period else node
        if phase not in self._linear:
            odd = phase | 1
            self._linear[odd - 1], self._linear[odd] = self._matrices(self.segment(odd), [], self.bits)
        return self._linear[phase]

    def is_linear(self, node: int, state: State) -> bool:
        """Whether the nonlinear terms are below the last bit on the segments beside an odd node."""
        size, segment = max(abs(state[0]), abs(state[1])), self.segment(node)
        if not size or (exponent := gmpy2.get_exp(size) + 3) > -self.bits // 4:
            return not size
        largest = PreciseFactor(self.equation, [sum(map(abs, segment.g))], segment.scale, exponent, self.bits)
        return abs(largest.extend(mpz(1) << self.bits)) <= 1

    def integrals(self, expansion: Expansion, *, tail: bool = False) -> list[mpfr]:
        """Over the two segments beside an odd node, in the solver's units: ∫ψ², and ∫(∫F du − uF); or in a
        `tail`, ∫ψ² and the two terms of ∫∫F du."""
        factor, h, exponent = expansion.factor, expansion.segment.width, 2 * expansion.exponent - self.bits
        energies = factor.tail_energy() if tail else (factor.excess(),)
        return [scaled(fixed.area(factor.square), exponent) * h, *(scaled(e, exponent) / h for e in energies)]


def applied(matrix: Matrix, state: State) -> State:
    a, b, c, d = matrix
    return a * state[0] + b * state[1], c * state[0] + d * state[1]


def _at_end(series: Series, exponent: int, side: int) -> State:
    """The value and the slope in τ, at τ = `side`."""
    even, odd = series[::2], series[1::2]
    value = sum(even) + side * sum(odd)
    slope = side * sum(map(mul, even, count(0, 2))) + sum(map(mul, odd, count(1, 2)))
    return scaled(mpfr(value), exponent), scaled(mpfr(slope), exponent)


def _trimmed(series: Series) -> Series:
    while len(series) > 1 and abs(series[-1]) < 2:
        series.pop()
    return series
