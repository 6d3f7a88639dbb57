"""Taylor series for 16 orbits at once.

Every series lives in one work array, a row a coefficient, starting at the row named below. Recurrences give
two coefficients at a time, which share their loads from memory, so every degree is odd.
"""

from solver.flow.grid import ORDER
from solver.runtime.arrays import Array
from solver.runtime.compiling import routine
from solver.runtime.lanes import WIDTH, Lanes, load, magnitude, spread, store

PSI, SQUARE, F, W, V, G, DELTA, CHANGE, FORCE, SUM, TWICE, SPARE = range(0, 12 * (ORDER + 1), ORDER + 1)
WORK = (14 * (ORDER + 1), WIDTH)
"""The shape of a work array. The nonlinearity may keep three series of its own, from SPARE on."""

Pair = tuple[Lanes, Lanes]


@routine
def pair(work: Array, row: int, k: int) -> Pair:
    return load(work, row + k), load(work, row + k + 1)


@routine
def put(work: Array, row: int, k: int, even: Lanes, odd: Lanes) -> None:
    store(work, row + k, even)
    store(work, row + k + 1, odd)


@routine
def product(work: Array, a: int, b: int, k: int) -> Pair:
    """Coefficients k and k + 1 of the product of the series at rows a and b."""
    even, odd = spread(0.0), load(work, a + k + 1) * load(work, b)
    for j in range(k + 1):
        factor = load(work, a + j)
        even, odd = even + factor * load(work, b + k - j), odd + factor * load(work, b + k + 1 - j)
    return even, odd


@routine
def square(work: Array, a: int, k: int) -> Pair:
    """`product` of a series with itself, for even k, in half the operations."""
    middle, after = pair(work, a, k >> 1)
    even, odd = middle * middle * 0.5, middle * after
    for j in range(k >> 1):
        factor = load(work, a + j)
        even, odd = even + factor * load(work, a + k - j), odd + factor * load(work, a + k + 1 - j)
    return even + even, odd + odd


@routine
def evaluate(work: Array, row: int, h: Lanes, order: int) -> Pair:
    """The value and the slope, at h, of the series at `row`."""
    value, slope = load(work, row + order), spread(0.0)
    for k in range(order - 1, -1, -1):
        slope = slope * h + value
        value = value * h + load(work, row + k)
    return value, slope


@routine
def last_terms(work: Array, row: int, h: Lanes, order: int) -> Lanes:
    """The size of the last two terms at h: a bound for what the series leaves out."""
    terms, squared = magnitude(load(work, row + order - 1)) + magnitude(load(work, row + order)) * h, h * h
    for _ in range(order >> 1):
        terms = terms * squared
    return terms
