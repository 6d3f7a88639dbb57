"""Taylor series of ψ'' = wψ, w = V + F(ψ²), V = U − ω, for 16 orbits at once.

With ψ = Σ cₖhᵏ the recurrence is (k + 1)(k + 2) cₖ₊₂ = Σⱼ wⱼ cₖ₋ⱼ.
"""

import math

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import COLUMNS, G_TERMS, ORDER
from solver.flow.nonlinearity import change_terms, factor_terms, stiffening_terms
from solver.flow.series import (
    CHANGE,
    DELTA,
    FORCE,
    PSI,
    SQUARE,
    SUM,
    TWICE,
    F,
    G,
    V,
    W,
    pair,
    product,
    put,
    square,
)
from solver.runtime.arrays import Array
from solver.runtime.compiling import routine, shared
from solver.runtime.lanes import Lanes, gather, greater, lesser, load, rounded_down, store

_DIVISOR = np.array([1 / ((k + 1) * (k + 2)) for k in range(ORDER + 4)])


@routine
def table_rows(model: Model, parts: Lanes) -> Lanes:
    """Where in the table the row of each part starts. Parts are counted from node 0."""
    count = float(len(model.table))
    row = parts - rounded_down((parts + 0.5) * (1 / count)) * count
    # Even a NaN stays inside the table.
    return greater(lesser(row, count - 1), 0.0) * COLUMNS


@shared
def fetch(model: Model, work: Array, rows: Lanes, order: int) -> None:
    """Fill V, and G if g varies, to degree `order` − 2."""
    for k in range(0, order - 1, 2):
        even, odd = gather(model.table, rows, k)
        put(work, V, k, even, odd)
    store(work, V, load(work, V) - model.omega)
    if math.isnan(model.terms.g):
        for k in range(0, order - 1, 2):
            even, odd = gather(model.table, rows, G_TERMS + k)
            put(work, G, k, even, odd)


@shared
def expand(model: Model, work: Array, psi: Lanes, dpsi: Lanes, order: int) -> None:
    """After `fetch`: fill PSI to degree `order`, and SQUARE, F and W to degree `order` − 2."""
    put(work, PSI, 0, psi, dpsi)
    for k in range(0, order - 1, 2):
        even, odd = square(work, PSI, k)
        put(work, SQUARE, k, even, odd)
        even, odd = factor_terms(model.terms, work, k)
        put(work, F, k, even, odd)
        put(work, W, k, even + load(work, V + k), odd + load(work, V + k + 1))
        even, odd = product(work, W, PSI, k)
        put(work, PSI, k + 2, even * _DIVISOR[k], odd * _DIVISOR[k + 1])


@routine
def linearise(model: Model, work: Array, order: int) -> None:
    """After `expand`: put the coefficient of the linearised equation at FORCE."""
    for k in range(0, order - 1, 2):
        (even, odd), (a, b) = pair(work, W, k), stiffening_terms(model.terms, work, k)
        put(work, FORCE, k, even + 2.0 * a, odd + 2.0 * b)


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

    δ'' = wδ + (ψ + δ)ΔF, where ψ² changes by δ(2ψ + δ). Every term holds a factor δ, so δ keeps its relative
    accuracy however small it is.
    """
    put(work, DELTA, 0, delta, ddelta)
    for k in range(0, order - 1, 2):
        for j in (k, k + 1):
            store(work, SUM + j, load(work, PSI + j) + load(work, DELTA + j))
            store(work, TWICE + j, load(work, PSI + j) + load(work, SUM + j))
        even, odd = product(work, DELTA, TWICE, k)
        put(work, CHANGE, k, even, odd)
        even, odd = change_terms(model.terms, work, k)
        put(work, FORCE, k, even, odd)
        (a, b), (c, d) = product(work, W, DELTA, k), product(work, FORCE, SUM, k)
        put(work, DELTA, k + 2, (a + c) * _DIVISOR[k], (b + d) * _DIVISOR[k + 1])
