"""The Evans function of a soliton on the whole line.

With Ψ = e^(−iωt) (ψ + a e^(λt) + conj(b e^(λt))) and Ω = iλ, the linearised equation is

    a'' = (H − Ω) a + Q b,    b'' = (H + Ω) b + Q a,    H = U − ω + F + Q,    Q = ψ² ∂F/∂ψ²,

where Fψ is the nonlinear term. All is in the solver's units.

Far out, a and b are Bloch solutions at the energies ω + Ω and ω − Ω. D(Ω) is the determinant of Wronskians
of the two solutions that decay to the left with the two that decay to the right. It is analytic for Im Ω > 0
and in a disc around 0, vanishes exactly at the eigenvalues, and has D(−conj Ω) = conj D(Ω).

The two solutions are carried for 16 values of Ω at once. They are kept orthonormal, and the determinant that
this takes out is remembered, which gives the same D as carrying their 2-form.
"""

import cmath
import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from solver.analyses.stability.transfer import (
    BLOCK,
    POWERS,
    Complexes,
    advance,
    fill_powers,
    matrices,
)
from solver.flow.segments import potentials
from solver.model.records import Progress
from solver.orbit.newton import first_half
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH

_AT_ONCE = 1000
"""About so many segments are tabulated between two signs of life."""


@dataclass(frozen=True, eq=False)
class Evans:
    """The transfer matrices along the soliton's `periods`, and along a period of the lattice at both `ends`.

    Those of a `mirrored` soliton stop at its centre.
    """

    table: Array
    ends: tuple[Array, Array]
    periods: int
    coupling: float
    """An upper bound for Q."""
    start: int
    """The well at which the table begins."""
    mirrored: bool
    even: bool
    """Whether the lattice is."""

    def tails(self, powers: Array) -> tuple[Complexes, Complexes, Complexes]:
        """The Bloch solutions that decay outwards, as [a or b, lane].

        Their slope over their value at the left and right ends, and the factor lost in a period on the left.
        """
        left, right = np.empty((2, 4, 2, WIDTH), complex)
        _bloch(self.ends[0], powers, left)
        _bloch(self.ends[1], powers, right)
        return left[0], right[1], left[2]

    def __call__(self, omega: Complexes) -> Complexes:
        """ln D at these values of Ω. Its imaginary part is known only up to multiples of 2π."""
        lanes = omega.take(np.arange(len(omega) + -len(omega) % WIDTH), mode="wrap").reshape(-1, WIDTH)
        values = np.empty((len(lanes), 2, WIDTH))
        values[:, 0], values[:, 1] = lanes.real, lanes.imag
        alike = self.ends[0] is self.ends[1]
        _evaluate(self.table, *self.ends, alike, self.periods, self.mirrored, self.even, values)
        return (values[:, 0] + 1j * values[:, 1]).ravel()[: len(omega)]


def make_evans(profile: Profile, negligible: float = 1e-17) -> Generator[Progress, None, Evans]:
    """D for a solved profile, whose tails are followed until ψ² is `negligible` beside its peak."""
    lattice = profile.lattice
    model, wells = lattice.model, []
    ends = lattice.left, lattice.right
    for inside, amplitude, end in zip((profile.M, profile.K + 1), profile.amplitudes, ends, strict=True):
        size = max(abs(float(amplitude)) * np.abs(end.tail[:, 0]).max(), 1e-300) / profile.peak
        wells.append(max(inside + math.ceil(math.log(size / math.sqrt(negligible)) / end.decay), 1))
    periods = wells[0] + profile.length - 1 + wells[1]
    nodes = profile.states(1 - wells[0], periods)
    if mirrored := bool(profile.chain.parity) and wells[0] == wells[1]:
        nodes = first_half(nodes, 1)
    whole = math.lcm(BLOCK, model.steps)
    stride, tables, coupling = whole * math.ceil(_AT_ONCE / whole), [], 0.0
    for first in range(0, len(nodes) - 1, stride):
        yield Progress("linearising", first / len(nodes))
        series = potentials(model, nodes[first : first + stride + 1])
        tables.append(matrices(series, model.widths(series.shape[2], first)))
        coupling = max(coupling, 1.05 * float(np.abs(series[0, 0] - series[1, 0]).max()) / 2)
    free = matrices(potentials(model, np.zeros((model.steps + 1, 2))), model.widths(model.steps))
    return Evans(
        np.concatenate(tables), (free, free), periods, coupling, 1 - wells[0], mirrored, lattice.even
    )


@kernel
def _evaluate(
    table: Array,
    before: Array,
    after: Array,
    alike: bool,
    periods: int,
    mirrored: bool,
    even: bool,
    values: Array,
) -> None:
    """Replace each Ω by ln D. `values` is [group, real or imaginary part, lane]."""
    powers, factor, taken = np.empty((2, POWERS, WIDTH)), np.empty(WIDTH), np.empty(WIDTH)
    state, work = np.empty((2, 2, 4, WIDTH)), np.empty((2, 2, 4, WIDTH))
    left = np.empty((4, 2, WIDTH), np.complex128)
    right = left if alike else np.empty((4, 2, WIDTH), np.complex128)
    for group in range(len(values)):
        fill_powers(values, 2 * group, powers)
        _bloch(before, powers, left)
        if not alike:
            _bloch(after, powers, right)
        for lane in range(WIDTH):
            _put(state, 0, 0, lane, 1 + 0j, left[0, 0, lane])
            _put(state, 1, 1, lane, 1 + 0j, left[0, 1, lane])
        advance(table, powers, state, work, factor, taken, True)
        for lane in range(WIDTH):
            (a0, da0), (b0, db0) = _get(state, 0, 0, lane), _get(state, 0, 1, lane)
            (a1, da1), (b1, db1) = _get(state, 1, 0, lane), _get(state, 1, 1, lane)
            if mirrored:  # An odd mode has no value at the centre, and an even one no slope.
                value = _log(4 * (a0 * b1 - a1 * b0) * (da0 * db1 - da1 * db0)) + 2 * taken[lane]
            else:
                a, b = right[1, 0, lane], right[1, 1, lane]
                value = _log((da0 - a * a0) * (db1 - b * b1) - (da1 - a * a1) * (db0 - b * b0)) + taken[lane]
            # Without the free growth, D varies slowly except near its zeros and the bands' edges.
            one = _log(left[2, 0, lane] * left[2, 1, lane])
            other = one if alike else _log(right[2, 0, lane] * right[2, 1, lane])
            value -= periods // 2 * one + (periods - periods // 2) * other
            if not even:
                # In a gap, one of the two slopes has a pole where s = 0; if even, at the gap's edge.
                value += _log(left[3, 0, lane] * left[3, 1, lane]) - one
            values[group, 0, lane], values[group, 1, lane] = value.real, value.imag


@kernel
def _bloch(period: Array, powers: Array, found: Complexes) -> None:
    """`found` is [the growing and the decaying solution's slope, the multiplier, s; a or b; lane]."""
    state, work = np.empty((2, 2, 4, WIDTH)), np.empty((2, 2, 4, WIDTH))
    factor, taken = np.empty(WIDTH), np.empty(WIDTH)
    # Carried together, the one of a and b that grows would bury the other in its rounding.
    for field in range(2):
        for lane in range(WIDTH):
            _put(state, 0, field, lane, 1 + 0j, 0j)
            _put(state, 1, field, lane, 0j, 1 + 0j)
        advance(period, powers, state, work, factor, taken, False)
        for lane in range(WIDTH):
            (c, dc), (s, ds) = _get(state, 0, field, lane), _get(state, 1, field, lane)
            half_trace, skew = 0.5 * (c + ds), 0.5 * (ds - c)
            root, inverse = cmath.sqrt(skew * skew + s * dc), s.conjugate() * (1 / _square(s))
            if (half_trace * root.conjugate()).real < 0:
                root = -root
            found[0, field, lane], found[1, field, lane] = (skew + root) * inverse, (skew - root) * inverse
            found[2, field, lane], found[3, field, lane] = half_trace + root, s


@routine
def _get(state: Array, solution: int, field: int, lane: int) -> tuple[complex, complex]:
    """a and a', or for field 1 b and b'."""
    sign = 1 - 2 * field
    return (
        0.5 * (_entry(state, solution, 0, lane) + sign * _entry(state, solution, 2, lane)),
        0.5 * (_entry(state, solution, 1, lane) + sign * _entry(state, solution, 3, lane)),
    )


@routine
def _entry(state: Array, solution: int, row: int, lane: int) -> complex:
    return complex(state[0, solution, row, lane], state[1, solution, row, lane])


@routine
def _put(state: Array, solution: int, field: int, lane: int, value: complex, slope: complex) -> None:
    """Start a solution in a alone, or for field 1 in b alone."""
    for row in range(4):
        z = (slope if row % 2 else value) * (1 - 2 * field * (row // 2))
        state[0, solution, row, lane], state[1, solution, row, lane] = z.real, z.imag


@routine
def _square(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@routine
def _log(z: complex) -> complex:
    return complex(0.5 * math.log(_square(z)), math.atan2(z.imag, z.real))
