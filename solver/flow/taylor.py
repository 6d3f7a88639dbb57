"""Taylor series of ψ'' = wψ, w = V + gψ² + qψ⁴, for 16 orbits at once.

With ψ = Σ cₖhᵏ the recurrence is (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ. It gives two coefficients at a time,
which share their loads from memory, so every degree is odd. Every series lives in one work array, a row a
coefficient, starting at the row named below.
"""

import math

import numpy as np

from solver.flow.coefficients import ORDER, Model
from solver.runtime.arrays import Array
from solver.runtime.compiling import routine, shared
from solver.runtime.lanes import WIDTH, Lanes, load, magnitude, rounded, spread, store

PSI, SQUARE, W, V, G, DELTA, CHANGE, FORCE, SUM, TWICE = range(0, 10 * (ORDER + 1), ORDER + 1)
WORK = (10 * (ORDER + 1), WIDTH)
"""The shape of a work array."""

Pair = tuple[Lanes, Lanes]

_DIVISOR = np.array([1 / ((k + 1) * (k + 2)) for k in range(ORDER + 4)])
_PI_LOW = 1.2246467991473532e-16  # π minus the double nearest to it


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
def double_angle(x: Lanes) -> tuple[Lanes, Lanes]:
    """cos 2x and sin 2x, from the series of cos and sin on [−π/2, π/2]."""
    turns = rounded(x * (1 / math.pi))
    r = (x - turns * math.pi) - turns * _PI_LOW
    cos, sin = spread(1.0), spread(1.0)
    for k in range(20, -1, -2):
        cos = 1.0 - (r * r * _DIVISOR[k]) * cos
        sin = 1.0 - (r * r * _DIVISOR[k + 1]) * sin
    sin = sin * r
    return (cos - sin) * (cos + sin), 2.0 * sin * cos


@routine
def cosine_series(work: Array, row: int, coefficients: Array, cos: Lanes, sin: Lanes, order: int) -> None:
    """The series of Σ coefficients[j] cos 2jx, given cos 2x and sin 2x."""
    c, s = cos, sin
    for j in range(1, len(coefficients)):
        even, odd = c * coefficients[j], s * (-2.0 * j * coefficients[j])
        for k in range(0, order - 1, 2):
            if j == 1:
                put(work, row, k, even, odd)
            else:
                put(work, row, k, load(work, row + k) + even, load(work, row + k + 1) + odd)
            even, odd = even * (-4.0 * j * j * _DIVISOR[k]), odd * (-4.0 * j * j * _DIVISOR[k + 1])
        c, s = c * cos - s * sin, s * cos + c * sin
    store(work, row, load(work, row) + coefficients[0])


@routine
def times_g(model: Model, work: Array, row: int, k: int) -> Pair:
    """Coefficients k and k + 1 of g times the series at `row`."""
    if len(model.g) == 1:
        return load(work, row + k) * model.g[0], load(work, row + k + 1) * model.g[0]
    return product(work, G, row, k)


@shared
def expand(model: Model, work: Array, x: Lanes, psi: Lanes, dpsi: Lanes, order: int) -> None:
    """Fill PSI to degree `order`, and SQUARE, W, V and G to degree `order` − 2."""
    cos, sin = double_angle(x)
    cosine_series(work, V, model.v, cos, sin, order)
    if len(model.g) > 1:
        cosine_series(work, G, model.g, cos, sin, order)
    put(work, PSI, 0, psi, dpsi)
    for k in range(0, order - 1, 2):
        even, odd = square(work, PSI, k)
        put(work, SQUARE, k, even, odd)
        even, odd = times_g(model, work, SQUARE, k)
        if model.q != 0:
            a, b = square(work, SQUARE, k)
            even, odd = even + a * model.q, odd + b * model.q
        put(work, W, k, even + load(work, V + k), odd + load(work, V + k + 1))
        even, odd = product(work, W, PSI, k)
        put(work, PSI, k + 2, even * _DIVISOR[k], odd * _DIVISOR[k + 1])


@routine
def linearise(model: Model, work: Array, order: int) -> None:
    """After `expand`: put V + 3gψ² + 5qψ⁴, the coefficient of the linearised equation, at FORCE."""
    for k in range(order - 1):
        store(work, FORCE + k, 3.0 * load(work, W + k) - 2.0 * load(work, V + k))
    if model.q != 0:
        for k in range(0, order - 1, 2):
            (even, odd), (a, b) = pair(work, FORCE, k), square(work, SQUARE, k)
            put(work, FORCE, k, even + a * (2 * model.q), odd + b * (2 * model.q))


@routine
def vary(work: Array, delta: Lanes, ddelta: Lanes, order: int) -> None:
    """After `linearise`: the series of a solution of the linearised equation, at DELTA."""
    put(work, DELTA, 0, delta, ddelta)
    for k in range(0, order - 1, 2):
        even, odd = product(work, FORCE, DELTA, k)
        put(work, DELTA, k + 2, even * _DIVISOR[k], odd * _DIVISOR[k + 1])


@routine
def deviate(model: Model, work: Array, delta: Lanes, ddelta: Lanes, order: int) -> None:
    """After `expand`: the series, at DELTA, of the δ for which ψ + δ is a solution too.

    δ'' = wδ + (ψ + δ)Δw, with Δw = r(g + q(2ψ² + r)) and r = δ(2ψ + δ). Every term holds a factor δ, so δ
    keeps its relative accuracy however small it is.
    """
    put(work, DELTA, 0, delta, ddelta)
    for k in range(0, order - 1, 2):
        for j in (k, k + 1):
            store(work, SUM + j, load(work, PSI + j) + load(work, DELTA + j))
            store(work, TWICE + j, load(work, PSI + j) + load(work, SUM + j))
        even, odd = product(work, DELTA, TWICE, k)
        put(work, CHANGE, k, even, odd)
        even, odd = times_g(model, work, CHANGE, k)
        if model.q != 0:
            (a, b), (c, d) = product(work, CHANGE, SQUARE, k), square(work, CHANGE, k)
            even, odd = even + (2.0 * a + c) * model.q, odd + (2.0 * b + d) * model.q
        put(work, FORCE, k, even, odd)
        (a, b), (c, d) = product(work, W, DELTA, k), product(work, FORCE, SUM, k)
        put(work, DELTA, k + 2, (a + c) * _DIVISOR[k], (b + d) * _DIVISOR[k + 1])


@routine
def evaluate(work: Array, row: int, h: Lanes, order: int) -> tuple[Lanes, Lanes]:
    """The value and the slope, at h, of the series at `row`."""
    value, slope = load(work, row + order), spread(0.0)
    for k in range(order - 1, -1, -1):
        slope = slope * h + value
        value = value * h + load(work, row + k)
    return value, slope


@routine
def last_terms(work: Array, row: int, h: float, order: int) -> Lanes:
    """The size of the last two terms at h: a bound for what the series leaves out."""
    terms = magnitude(load(work, row + order - 1)) + magnitude(load(work, row + order)) * h
    return terms * h ** (order - 1)
