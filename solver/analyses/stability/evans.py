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
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.analyses.stability.line import CUTS, Beyond, Line, make_line
from solver.analyses.stability.transfer import (
    BLOCK,
    POWERS,
    Complexes,
    advance,
    fill_powers,
    matrices,
    powers_of,
)
from solver.model.records import Progress
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH

_AT_ONCE = 1000
"""About so many segments are tabulated between two signs of life."""


@dataclass(frozen=True, eq=False)
class Evans:
    """The transfer matrices along the line. Those of a `mirrored` one stop at its centre.

    An end without bands is a wall, unless it is `leaky`.
    """

    line: Line
    table: Array
    leaky: bool = False

    def opened(self) -> "Evans":
        """With ends that let every wave out where W never settles.

        A wall there would make discrete levels of the bands, and so both invent instabilities and hide them.
        This D is not real on the real axis.
        """
        return replace(self, leaky=True) if self.line.cut else self

    @cached_property
    def beyond(self) -> list[Beyond]:
        line = self.line
        return [
            end if end.has_bands else line.level(-1 if self.leaky and end.kind == "restless" else 1)
            for end in line.ends
        ]

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        left, right = self.beyond
        first = matrices(left.series, left.widths)
        return first, first if left.series is right.series else matrices(right.series, right.widths)

    def _bloch(self, end: int, omega: Complexes) -> Complexes:
        _bloch(self._ends[end], powers_of(omega), found := np.empty((4, 2, WIDTH), complex))
        return found

    def tails(self, omega: complex) -> tuple[Complexes, Complexes]:
        """The Bloch solutions that decay outwards, as [left or right, a or b].

        Their slope over their value at the end, and the factor lost in a period.
        """
        left, right = (self._bloch(end, np.full(WIDTH, omega + 0j))[..., 0] for end in range(2))
        return np.array((left[0], right[1])), np.array((left[2], right[2]))

    @cached_property
    def _poles(self) -> Array:
        """The Ω at which a's slope at an end is infinite, where the ends differ. b's are their negatives.

        Each gap has one zero of s, which is a pole of the growing or else of the decaying solution's slope.
        """
        poles, highest = [], self.line.highest
        for end, edges in enumerate(self.line.edges(highest)):
            for low, high in zip(edges[1::2], edges[2::2], strict=True):
                low, high = low + 1e-10, min(high - 1e-10, highest)
                while low < high:
                    found = self._bloch(end, (points := np.linspace(low, high, WIDTH)).astype(complex))[:, 0]
                    if not (k := int((found[3].real * found[3, 0].real <= 0).argmax())):
                        break
                    low, high = points[k - 1 : k + 1].tolist()
                    if high - low < 1e-13 * (1 + abs(low)):
                        poles += [(low + high) / 2] * bool(abs(found[end, 0]) > abs(found[1 - end, 0]))
                        break
        return np.array(poles)

    def __call__(self, omega: Complexes) -> Complexes:
        """ln D at these values of Ω. Its imaginary part is known only up to multiples of 2π."""
        lanes = omega.take(np.arange(len(omega) + -len(omega) % WIDTH), mode="wrap").reshape(-1, WIDTH)
        values = np.empty((len(lanes), 2, WIDTH))
        values[:, 0], values[:, 1] = lanes.real, lanes.imag
        line, alike = self.line, self._ends[0] is self._ends[1]
        lopsided = alike and not (line.grid.cells.even and line.grid.alike)
        before, after = (end.periods for end in self.beyond)
        _evaluate(self.table, *self._ends, alike, before, after, line.mirrored, lopsided, values)
        found = (values[:, 0] + 1j * values[:, 1]).ravel()[: len(omega)]
        if alike:
            return found
        omega = omega[:, None]
        return found + np.log((self._poles - omega) * (self._poles + omega) + 0j).sum(axis=1)


def make_evans(
    profile: Profile, negligible: float = 1e-17, cut: int = CUTS[-1]
) -> Generator[Progress, None, Evans]:
    """D for a solved profile, on the line of `make_line`."""
    line, tables = make_line(profile, negligible, cut), []
    count = (len(line.nodes) - 1) // (1 + line.mirrored)
    whole = math.lcm(BLOCK, line.model.steps * line.grid.cells.count)
    stride = whole * math.ceil(_AT_ONCE / whole)
    for first in range(0, count, stride):
        yield Progress("linearising", first / count)
        series = line.potentials(first, min(stride, count - first))
        tables.append(matrices(series, line.model.widths(series.shape[2], first)))
    return Evans(line, np.concatenate(tables))


@kernel
def _evaluate(
    table: Array,
    before: Array,
    after: Array,
    alike: bool,
    left_periods: int,
    right_periods: int,
    mirrored: bool,
    lopsided: bool,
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
            value -= left_periods * one + right_periods * other
            if lopsided:
                # Of like ends, one has a pole in its slope where s = 0. If even, that is at a gap's edge.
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
