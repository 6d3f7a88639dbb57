"""The Evans function of a soliton on the whole line.

With Ψ = e^(−iωt) (ψ + a e^(λt) + conj(b e^(λt))) and Ω = iλ, the linearised equation is

    a'' = (H − Ω) a + Q b,    b'' = (H + Ω) b + Q a,    H = U − ω + 2gψ² + 3qψ⁴,    Q = gψ² + 2qψ⁴.

Far out, a and b are Bloch solutions at the energies ω + Ω and ω − Ω. D(Ω) is the determinant of Wronskians
of the two solutions that decay to the left with the two that decay to the right. It is analytic for Im Ω > 0
and in a disc around 0, vanishes exactly at the eigenvalues, and has D(−conj Ω) = conj D(Ω).

The kernel carries s = a + b and d = a − b, which obey s'' = (H + Q)s − Ωd and d'' = (H − Q)d − Ωs, for 16
values of Ω at once. It keeps the two solutions orthonormal and remembers the determinant that this takes out,
which gives the same D as carrying their 2-form.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import ORDER, Model
from solver.flow.segments import position
from solver.flow.taylor import FORCE, WORK, W, evaluate, expand, linearise
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, spread, square_root, store

Complexes = NDArray[np.complex128]

_TERMS = ORDER + 1
_ROWS = 8
"""A solution's rows: Re s, Im s, Re d and Im d, and then their slopes."""


@kernel
def _coefficients(model: Model, nodes: Array) -> Array:
    """The Taylor series of H + Q and H − Q on the segment after each node."""
    work, rows, series = np.empty(WORK), np.empty((3, WIDTH)), np.empty((len(nodes), 2, ORDER - 1))
    for first in range(0, len(nodes), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(nodes) - 1)
            rows[0, lane], rows[1, lane], rows[2, lane] = position(model, k), nodes[k, 0], nodes[k, 1]
        expand(model, work, load(rows, 0), load(rows, 1), load(rows, 2), ORDER)
        linearise(model, work, ORDER)
        for lane in range(min(WIDTH, len(nodes) - first)):
            for j in range(ORDER - 1):
                series[first + lane, 0, j], series[first + lane, 1, j] = (
                    work[FORCE + j, lane],
                    work[W + j, lane],
                )
    return series


@routine
def _step(series: Array, h: float, omega: Array, state: Array, base: int, work: Array) -> None:
    """One Taylor step of the solution whose rows start at `base`."""
    re, im = load(omega, 0), load(omega, 1)
    for part in range(4):
        store(work, part * _TERMS, load(state, base + part))
        store(work, part * _TERMS + 1, load(state, base + 4 + part))
    for k in range(ORDER - 1):
        divisor = 1 / ((k + 1) * (k + 2))
        for which in range(2):
            own, other = 2 * which * _TERMS, 2 * (1 - which) * _TERMS
            x, y = load(work, other + k), load(work, other + _TERMS + k)
            real, imaginary = im * y - re * x, 0.0 - re * y - im * x
            for j in range(k + 1):
                real = real + load(work, own + k - j) * series[which, j]
                imaginary = imaginary + load(work, own + _TERMS + k - j) * series[which, j]
            store(work, own + k + 2, real * divisor)
            store(work, own + _TERMS + k + 2, imaginary * divisor)
    for part in range(4):
        value, slope = evaluate(work, part * _TERMS, spread(h), ORDER)
        store(state, base + part, value)
        store(state, base + 4 + part, slope)


@routine
def _orthonormalise(state: Array, lengths: Array) -> None:
    """Gram-Schmidt on the two solutions; `lengths` gets the factor taken out of their determinant."""
    factor = spread(1.0)
    for base in (0, _ROWS):
        if base:
            re, im = spread(0.0), spread(0.0)
            for row in range(0, _ROWS, 2):
                a, b, c, d = (
                    load(state, row),
                    load(state, row + 1),
                    load(state, base + row),
                    load(state, base + row + 1),
                )
                re, im = re + a * c + b * d, im + a * d - b * c
            for row in range(0, _ROWS, 2):
                a, b = load(state, row), load(state, row + 1)
                store(state, base + row, load(state, base + row) - (re * a - im * b))
                store(state, base + row + 1, load(state, base + row + 1) - (re * b + im * a))
        length = spread(0.0)
        for row in range(base, base + _ROWS):
            length = length + load(state, row) * load(state, row)
        length = square_root(length)
        factor = factor * length
        for row in range(base, base + _ROWS):
            store(state, row, load(state, row) / length)
    store(lengths, 0, factor)


@kernel
def _carry(series: Array, h: float, omega: Array, state: Array, every: int) -> Array:
    """Carry `state` along, orthonormalising it `every` so many segments. Returns ln of what that took."""
    work, lengths, taken = np.empty((4 * _TERMS, WIDTH)), np.empty(WIDTH), np.zeros(WIDTH)
    for k in range(len(series)):
        _step(series[k], h, omega, state, 0, work)
        _step(series[k], h, omega, state, _ROWS, work)
        if (k + 1) % every == 0:
            _orthonormalise(state, lengths)
            for lane in range(WIDTH):
                taken[lane] += math.log(lengths[lane])
    return taken


class Evans:
    """ln D for a solved profile, whose tails are followed until ψ² is `negligible` beside its peak."""

    def __init__(self, profile: Profile, negligible: float = 1e-17) -> None:
        lattice = profile.lattice
        model, well = lattice.model, lattice.equation.well
        wells = []
        for inside, amplitude in zip((profile.M, profile.K + 1), profile.amplitudes, strict=True):
            size = max(abs(float(amplitude)) * np.abs(lattice.tail[:, 0]).max(), 1e-300) / profile.peak
            wells.append(max(inside + math.ceil(math.log(size / math.sqrt(negligible)) / lattice.decay), 1))
        self._periods = wells[0] + profile.length - 1 + wells[1]
        x = well(1 - wells[0]) + np.arange(self._periods * model.steps) * model.spacing
        self._series = _coefficients(model, np.ascontiguousarray(profile.at(x).T))
        self._free = _coefficients(model, np.zeros((model.steps // 2, 2)))
        self._spacing = model.spacing
        self.coupling = 1.05 * float((self._series[:, 0, 0] - self._series[:, 1, 0]).max()) / 2
        """An upper bound for Q."""

    def __call__(self, omega: Complexes) -> Complexes:
        """ln D at up to 16 values of Ω. Its imaginary part is known only up to multiples of 2π."""
        padded = np.resize(omega, WIDTH)
        # Arrays of states are indexed by the solution, value or slope, a or b, and the lane.
        start = np.zeros((2, 2, 2, WIDTH), complex)
        start[0, 0] = start[1, 1] = 1
        (c, dc), (s, ds) = self._carried(self._free, padded, start, len(self._free) + 1)[0]
        half_trace, root = c * ds + dc * s, 2 * np.sqrt(c * dc * s * ds)
        root[(half_trace * root.conj()).real < 0] *= -1
        slope = root / (2 * s * ds)

        start[:] = 0
        for channel in range(2):
            start[channel, 0, channel], start[channel, 1, channel] = 1, slope[channel]
        end, taken = self._carried(self._series, padded, start, 4)
        (aa, ab), (ba, bb) = end[:, 1] + slope * end[:, 0]
        # Without the free growth, D varies slowly except near its zeros and the bands' edges.
        with np.errstate(divide="ignore"):
            value = np.log(aa * bb - ab * ba) + taken - self._periods * np.log(half_trace + root).sum(axis=0)
        return value[: len(omega)]

    def _carried(
        self, series: Array, omega: Complexes, start: Complexes, every: int
    ) -> tuple[Complexes, Array]:
        mixed = _sum_and_difference(start)
        state = np.stack((mixed.real, mixed.imag), axis=3)
        taken = _carry(series, self._spacing, np.stack((omega.real, omega.imag)), state, every)
        return _sum_and_difference(state[:, :, :, 0] + 1j * state[:, :, :, 1]) / 2, taken


def _sum_and_difference(states: Complexes) -> Complexes:
    return np.stack((states[:, :, 0] + states[:, :, 1], states[:, :, 0] - states[:, :, 1]), axis=2)
