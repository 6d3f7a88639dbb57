"""The linearised equation's transfer matrices as polynomials in Ω, and the carrying of solutions by them.

The unknowns s = a + b and d = a − b obey s'' = (H + Q)s − Ωd and d'' = (H − Q)d − Ωs. Expand in Ω a solution
that starts in s alone. Its even powers lie in s and its odd ones in d, and each is driven by the one before:
yₚ'' = (H ± Q)yₚ − yₚ₋₁. So the Taylor steps are taken once, and serve for every Ω.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.flow.grid import ORDER
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, spread, square_root, store

Complexes = NDArray[np.complex128]

BLOCK = 4
"""The segments that one matrix spans. Its length ℓ is at most about 2/rate."""
POWERS = 14
"""The term in Ωᵖ is about (Ωℓ²)ᵖ/(2p)!. The search keeps |Ω| near rate² or below, so 10⁻²¹ is left out."""
_TERMS = ORDER + 1
_IMAGINARY = 8
"""A state's rows are Re (s, s', d, d') of two solutions, and from this row on their imaginary parts."""


def matrices(series: Array, widths: Array) -> Array:
    """From the segments' `potentials`: [block, start in s, s', d or d', power of Ω, final value or slope]."""
    count = series.shape[2]
    # A lane takes a block. Segments of no length fill the last ones.
    spare = -count % (WIDTH * BLOCK)
    lengths = np.pad(widths, (0, spare)).reshape(-1, WIDTH, BLOCK).transpose(0, 2, 1)
    series = np.pad(series, ((0, 0), (0, 0), (0, spare))).reshape(2, ORDER - 1, -1, WIDTH, BLOCK)
    table = np.zeros((len(lengths), 4, POWERS, 2, WIDTH))
    table[:, 0::2, 0, 0] = table[:, 1::2, 0, 1] = 1
    work = np.zeros(((POWERS + 1) * _TERMS, WIDTH))
    _integrate(series.transpose(2, 4, 0, 1, 3).copy(), lengths.copy(), table, work)
    return np.moveaxis(table, 4, 1).reshape(-1, 4, POWERS, 2)[: math.ceil(count / BLOCK)].copy()


@kernel
def _integrate(series: Array, lengths: Array, table: Array, work: Array) -> None:
    """Step the table's columns through their blocks. `work` has a series of zeros, and one for each power."""
    for column in range(4 * len(table)):
        for segment in range(column // 4 * BLOCK, (column // 4 + 1) * BLOCK):
            h = load(lengths, segment)
            for power in range(POWERS):
                own, row = (power + 1) * _TERMS, 2 * (column * POWERS + power)
                factor = (2 * segment + (column // 2 + power) % 2) * (ORDER - 1)
                store(work, own, load(table, row))
                store(work, own + 1, load(table, row + 1))
                for k in range(ORDER - 1):
                    total = spread(0.0) - load(work, own - _TERMS + k)
                    for j in range(k + 1):
                        total = total + load(work, own + j) * load(series, factor + k - j)
                    store(work, own + k + 2, total * spread(1 / ((k + 1) * (k + 2))))
                value, slope = spread(0.0), spread(0.0)
                for k in range(_TERMS):
                    value, slope = value * h + load(work, own + ORDER - k), slope * h + value
                store(table, row, value)
                store(table, row + 1, slope)


def powers_of(omega: Complexes) -> Array:
    """The real and then the imaginary parts of the powers of 16 values of Ω."""
    powers = np.vander(omega, POWERS, increasing=True).T
    return np.array((powers.real, powers.imag), order="C")


def carry(table: Array, powers: Array, start: Complexes, *, orthonormal: bool) -> tuple[Complexes, Array]:
    """Two solutions, as [solution, s, s', d or d', lane], at the end of the blocks.

    If they are kept `orthonormal`, the second result is ln of the factor taken out of their determinant.
    """
    state, taken = np.array((start.real, start.imag)), np.zeros(WIDTH)
    advance(table, powers, state, np.empty_like(state), np.empty(WIDTH), taken, orthonormal)
    return state[0] + 1j * state[1], taken


@routine
def fill_powers(omega: Array, row: int, powers: Array) -> None:
    """`powers_of` the values whose real parts are in this row, and whose imaginary parts are in the next."""
    x, y, re, im = load(omega, row), load(omega, row + 1), spread(1.0), spread(0.0)
    for power in range(POWERS):
        store(powers, power, re)
        store(powers, POWERS + power, im)
        re, im = re * x - im * y, re * y + im * x


@kernel
def advance(
    table: Array, powers: Array, state: Array, work: Array, factor: Array, taken: Array, orthonormal: bool
) -> None:
    """`carry` in place."""
    store(factor, 0, spread(1.0))
    store(taken, 0, spread(0.0))
    for block in range(len(table)):
        _multiply(table, block, powers, state, work)
        left = len(table) - 1 - block
        if orthonormal and left % 2 == 0:
            _orthonormalise(work, factor)
        for row in range(2 * _IMAGINARY):
            store(state, row, load(work, row))
        # Logarithms are slow, and sixteen blocks' factors are far from overflow.
        if orthonormal and left % 16 == 0:
            for lane in range(WIDTH):
                taken[lane] += math.log(factor[lane])
                factor[lane] = 1.0


@routine
def _multiply(table: Array, block: int, powers: Array, state: Array, result: Array) -> None:
    """The state after one block."""
    zero = spread(0.0)
    for row in range(4):
        re0 = im0 = re1 = im1 = zero
        for column in range(4):
            re, im, parity = zero, zero, (row // 2 + column // 2) % 2
            for k in range(POWERS // 2):
                power = POWERS - 2 - 2 * k + parity
                term = spread(table[block, column, power, row % 2])
                re, im = re + term * load(powers, power), im + term * load(powers, POWERS + power)
            x, y = load(state, column), load(state, _IMAGINARY + column)
            re0, im0 = re0 + re * x - im * y, im0 + re * y + im * x
            x, y = load(state, 4 + column), load(state, _IMAGINARY + 4 + column)
            re1, im1 = re1 + re * x - im * y, im1 + re * y + im * x
        store(result, row, re0)
        store(result, _IMAGINARY + row, im0)
        store(result, 4 + row, re1)
        store(result, _IMAGINARY + 4 + row, im1)


@routine
def _orthonormalise(state: Array, factor: Array) -> None:
    """Gram-Schmidt on the two solutions. `factor` is multiplied by what that takes from their determinant."""
    re = im = first = second = spread(0.0)
    for row in range(4):
        a, b = load(state, row), load(state, _IMAGINARY + row)
        c, d = load(state, 4 + row), load(state, _IMAGINARY + 4 + row)
        re, im, first = re + a * c + b * d, im + a * d - b * c, first + a * a + b * b
    re, im = re / first, im / first
    for row in range(4):
        a, b = load(state, row), load(state, _IMAGINARY + row)
        c, d = load(state, 4 + row) - re * a + im * b, load(state, _IMAGINARY + 4 + row) - re * b - im * a
        store(state, 4 + row, c)
        store(state, _IMAGINARY + 4 + row, d)
        second = second + c * c + d * d
    store(factor, 0, load(factor, 0) * square_root(first * second))
    first, second = spread(1.0) / square_root(first), spread(1.0) / square_root(second)
    for row in range(2 * _IMAGINARY):
        store(state, row, load(state, row) * (second if row & 4 else first))
