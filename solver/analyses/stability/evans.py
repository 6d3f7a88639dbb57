"""The Evans function of a soliton on the whole line.

With Ψ = e^(−iωt) (ψ + a e^(λt) + conj(b e^(λt))) and Ω = iλ, the linearised equation is

    a'' = (H − Ω) a + Q b,    b'' = (H + Ω) b + Q a,    H = U − ω + 2gψ² + 3qψ⁴,    Q = gψ² + 2qψ⁴.

Far out, a and b are Bloch solutions at the energies ω + Ω and ω − Ω. D(Ω) is the determinant of Wronskians
of the two solutions that decay to the left with the two that decay to the right. It is analytic for Im Ω > 0
and in a disc around 0, vanishes exactly at the eigenvalues, and has D(−conj Ω) = conj D(Ω).

The two solutions are carried for 16 values of Ω at once. They are kept orthonormal, and the determinant that
this takes out is remembered, which gives the same D as carrying their 2-form.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from solver.analyses.stability.transfer import BLOCK, Complexes, carry, coefficients, matrices, powers_of
from solver.model.records import Progress
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.runtime.lanes import WIDTH

_MIX: Complexes = np.kron([[1, 1], [1, -1]], np.eye(2)).astype(complex)
"""Takes (a, a', b, b') to (s, s', d, d'), and that to twice (a, a', b, b')."""
_COSINE_AND_SINE = _MIX @ np.repeat(np.eye(4).reshape(2, 2, 4, 1), WIDTH, axis=3)
"""For a and for b. Carried together, the one that grows would bury the other in its rounding."""
_AT_ONCE = 1000
"""About so many segments are tabulated between two signs of life."""


@dataclass(frozen=True, eq=False)
class Evans:
    """The transfer matrices along the soliton's `periods`, and along half a period of the `free` lattice."""

    table: Array
    free: Array
    periods: int
    coupling: float
    """An upper bound for Q."""

    start: float
    """The x at which the table begins."""

    def tails(self, powers: Array) -> tuple[Complexes, Complexes, Complexes]:
        """The Bloch solutions that decay outwards, as [a or b, lane].

        Their slope over their value at the table's left and right ends, and the factor lost in a period.
        """
        a, b = (_MIX @ carry(self.free, powers, each, orthonormal=False)[0] for each in _COSINE_AND_SINE)
        half = np.concatenate((a[:, :2], b[:, 2:]), axis=1) / 2
        (c, s), (dc, ds) = half[:, 0::2], half[:, 1::2]
        half_trace, root = c * ds + dc * s, 2 * np.sqrt(c * dc * s * ds)
        root[(half_trace * root.conj()).real < 0] *= -1
        slope = root / (2 * s * ds)
        return slope, -slope, half_trace + root

    def __call__(self, omega: Complexes) -> Complexes:
        """ln D at up to 16 values of Ω. Its imaginary part is known only up to multiples of 2π."""
        powers = powers_of(omega.take(np.arange(WIDTH), mode="wrap"))
        left, right, multiplier = self.tails(powers)
        start = np.zeros((2, 4, WIDTH), complex)
        start[0, 0], start[0, 1], start[1, 2], start[1, 3] = 1, left[0], 1, left[1]
        end, taken = carry(self.table, powers, _MIX @ start, orthonormal=True)
        end = _MIX @ end / 2
        (aa, ab), (ba, bb) = end[:, 1::2] - right * end[:, 0::2]
        # Without the free growth, D varies slowly except near its zeros and the bands' edges.
        with np.errstate(divide="ignore"):
            value = np.log(aa * bb - ab * ba) + taken - self.periods * np.log(multiplier).sum(axis=0)
        return value[: len(omega)]


def make_evans(profile: Profile, negligible: float = 1e-17) -> Generator[Progress, None, Evans]:
    """D for a solved profile, whose tails are followed until ψ² is `negligible` beside its peak."""
    lattice = profile.lattice
    model, well = lattice.model, lattice.equation.well
    wells = []
    for inside, amplitude in zip((profile.M, profile.K + 1), profile.amplitudes, strict=True):
        size = max(abs(float(amplitude)) * np.abs(lattice.tail[:, 0]).max(), 1e-300) / profile.peak
        wells.append(max(inside + math.ceil(math.log(size / math.sqrt(negligible)) / lattice.decay), 1))
    periods = wells[0] + profile.length - 1 + wells[1]
    x = well(1 - wells[0]) + np.arange(periods * model.steps) * model.spacing
    whole = math.lcm(BLOCK, model.steps)
    stride, tables, coupling = whole * math.ceil(_AT_ONCE / whole), [], 0.0
    for first in range(0, len(x), stride):
        yield Progress("linearising", first / len(x))
        series = coefficients(model, profile.at(x[first : first + stride]).T)
        tables.append(matrices(series, model.spacing))
        coupling = max(coupling, 1.05 * float((series[0, 0] - series[1, 0]).max()) / 2)
    free = matrices(coefficients(model, np.zeros((model.steps // 2, 2))), model.spacing)
    return Evans(np.concatenate(tables), free, periods, coupling, float(x[0]))
