"""Taylor series of ψ'' = wψ, w = V + gψ² + qψ⁴, for 16 orbits at once.

With ψ = Σ cₖhᵏ the recurrence is (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ. Every series lives in one work array,
a row a coefficient, starting at the row named below.
"""

import math

import numpy as np

from solver.flow.compiling import routine
from solver.flow.lanes import WIDTH, Array, Lanes, load, magnitude, rounded, spread, store
from solver.flow.model import ORDER, Model

PSI, SQUARE, W, V, G, DELTA, CHANGE, FORCE, SUM = range(0, 9 * (ORDER + 1), ORDER + 1)
WORK = (9 * (ORDER + 1), WIDTH)
"""The shape of a work array."""

_DIVISOR = np.array([1 / ((k + 1) * (k + 2)) for k in range(ORDER + 4)])
_PI_LOW = 1.2246467991473532e-16  # π minus the double nearest to it


@routine
def product(work: Array, a: int, b: int, k: int) -> Lanes:
    """The k-th coefficient of the product of the series at rows a and b."""
    result = load(work, a) * load(work, b + k)
    for j in range(1, k + 1):
        result = result + load(work, a + j) * load(work, b + k - j)
    return result


@routine
def square(work: Array, a: int, k: int) -> Lanes:
    """`product` of a series with itself, in half the operations."""
    result = spread(0.0)
    for j in range((k + 1) >> 1):
        result = result + load(work, a + j) * load(work, a + k - j)
    result = result + result
    if k & 1 == 0:
        result = result + load(work, a + (k >> 1)) * load(work, a + (k >> 1))
    return result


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
                store(work, row + k, even)
                store(work, row + k + 1, odd)
            else:
                store(work, row + k, load(work, row + k) + even)
                store(work, row + k + 1, load(work, row + k + 1) + odd)
            even, odd = even * (-4.0 * j * j * _DIVISOR[k]), odd * (-4.0 * j * j * _DIVISOR[k + 1])
        c, s = c * cos - s * sin, s * cos + c * sin
    store(work, row, load(work, row) + coefficients[0])


@routine
def times_g(model: Model, work: Array, row: int, k: int) -> Lanes:
    """The k-th coefficient of g times the series at `row`."""
    if len(model.g) == 1:
        return load(work, row + k) * model.g[0]
    return product(work, G, row, k)


@routine
def expand(model: Model, work: Array, x: Lanes, psi: Lanes, dpsi: Lanes, order: int) -> None:
    """Fill PSI to degree `order`, and SQUARE, W, V and G to degree `order` − 2."""
    cos, sin = double_angle(x)
    cosine_series(work, V, model.v, cos, sin, order)
    if len(model.g) > 1:
        cosine_series(work, G, model.g, cos, sin, order)
    store(work, PSI, psi)
    store(work, PSI + 1, dpsi)
    for k in range(order - 1):
        store(work, SQUARE + k, square(work, PSI, k))
        w = load(work, V + k) + times_g(model, work, SQUARE, k)
        if model.q != 0:
            w = w + square(work, SQUARE, k) * model.q
        store(work, W + k, w)
        store(work, PSI + k + 2, product(work, W, PSI, k) * _DIVISOR[k])


@routine
def linearise(model: Model, work: Array, order: int) -> None:
    """After `expand`: put V + 3gψ² + 5qψ⁴, the coefficient of the linearised equation, at FORCE."""
    for k in range(order - 1):
        force = 3.0 * load(work, W + k) - 2.0 * load(work, V + k)
        if model.q != 0:
            force = force + square(work, SQUARE, k) * (2 * model.q)
        store(work, FORCE + k, force)


@routine
def vary(work: Array, delta: Lanes, ddelta: Lanes, order: int) -> None:
    """After `linearise`: the series of a solution of the linearised equation, at DELTA."""
    store(work, DELTA, delta)
    store(work, DELTA + 1, ddelta)
    for k in range(order - 1):
        store(work, DELTA + k + 2, product(work, FORCE, DELTA, k) * _DIVISOR[k])


@routine
def deviate(model: Model, work: Array, delta: Lanes, ddelta: Lanes, order: int) -> None:
    """After `expand`: the series, at DELTA, of the δ for which ψ + δ is a solution too.

    δ'' = wδ + (ψ + δ)Δw, with Δw = r(g + q(2ψ² + r)) and r = δ(2ψ + δ). Every term holds a factor δ, so δ
    keeps its relative accuracy however small it is.
    """
    store(work, DELTA, delta)
    store(work, DELTA + 1, ddelta)
    for k in range(order - 1):
        store(work, SUM + k, load(work, PSI + k) + load(work, DELTA + k))
        r = spread(0.0)
        for j in range(k + 1):
            r = r + load(work, DELTA + k - j) * (load(work, PSI + j) + load(work, SUM + j))
        store(work, CHANGE + k, r)
        force = times_g(model, work, CHANGE, k)
        if model.q != 0:
            force = force + (2.0 * product(work, CHANGE, SQUARE, k) + square(work, CHANGE, k)) * model.q
        store(work, FORCE + k, force)
        store(work, DELTA + k + 2, (product(work, W, DELTA, k) + product(work, FORCE, SUM, k)) * _DIVISOR[k])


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
