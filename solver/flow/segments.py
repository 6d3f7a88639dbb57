"""Steps on the fixed grid of multiple shooting. A lane takes a segment.

`nodes` has the shape (n, 2) and holds ψ and ψ'. Its first row is at the model's node 0.
"""

import math

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER, PART, PARTS, TERMS, Indices
from solver.flow.series import DELTA, FORCE, PSI, WORK, G, W, evaluate, last_terms
from solver.flow.taylor import expand, fetch, linearise, table_rows, vary
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, Lanes, gather, lesser, load, spread, store

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
GAUSS_POINTS, GAUSS_WEIGHTS = (_POINTS + 1) / 2, _WEIGHTS / 2
"""Gauss's rule from 0 to 1."""
_LANES = np.arange(float(WIDTH))


@routine
def expand_at(model: Model, work: Array, segments: Lanes, psi: Lanes, dpsi: Lanes, order: int) -> Lanes:
    """Expand about the segments' left ends. Returns their widths."""
    rows = table_rows(model, segments * PARTS)
    fetch(model, work, rows, order)
    expand(model, work, psi, dpsi, order)
    return gather(model.table, rows, PART)[0] * PARTS


@routine
def expand_from(model: Model, work: Array, nodes: Array, first: int, order: int) -> Lanes:
    """`expand_at` 16 consecutive nodes; past the last segment, lanes repeat it."""
    k = lesser(load(_LANES, 0) + first, len(nodes) - 2.0)
    psi, dpsi = gather(nodes, 2.0 * k, 0)
    return expand_at(model, work, k, psi, dpsi, order)


@kernel
def shoot(model: Model, nodes: Array, defects: Array, jacobians: Array, order: int) -> float:
    """Fill each segment's defect (where it lands, minus the next node) and its 2×2 Jacobian, row by row.

    Returns the largest of the series' last terms, which bounds the error of the steps.
    """
    work, rows, left_out = np.empty(WORK), np.empty((7, WIDTH)), 0.0
    for first in range(0, len(nodes) - 1, WIDTH):
        h = expand_from(model, work, nodes, first, order)
        psi, dpsi = evaluate(work, PSI, h, order)
        store(rows, 0, psi)
        store(rows, 1, dpsi)
        store(rows, 6, last_terms(work, PSI, h, order))
        linearise(model, work, order)
        for column in range(2):
            vary(work, spread(1.0 - column), spread(float(column)), order)
            value, slope = evaluate(work, DELTA, h, order)
            store(rows, 2 + column, value)
            store(rows, 4 + column, slope)
        for lane in range(min(WIDTH, len(nodes) - 1 - first)):
            k = first + lane
            defects[k, 0], defects[k, 1] = rows[0, lane] - nodes[k + 1, 0], rows[1, lane] - nodes[k + 1, 1]
            for entry in range(4):
                jacobians[k, entry] = rows[2 + entry, lane]
            left_out = max(left_out, rows[6, lane])
    return left_out


@kernel
def sample(model: Model, segments: Indices, states: Array, offsets: Array) -> Array:
    """ψ and ψ', as two rows, so far into each segment from the state at its left end."""
    work, rows, values = np.empty(WORK), np.empty((4, WIDTH)), np.empty((2, len(offsets)))
    for first in range(0, len(offsets), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(offsets) - 1)
            rows[0, lane], rows[1, lane] = states[k, 0], states[k, 1]
            rows[2, lane], rows[3, lane] = segments[k], offsets[k]
        expand_at(model, work, load(rows, 2), load(rows, 0), load(rows, 1), ORDER)
        psi, dpsi = evaluate(work, PSI, load(rows, 3), ORDER)
        store(rows, 0, psi)
        store(rows, 1, dpsi)
        for lane in range(min(WIDTH, len(offsets) - first)):
            values[0, first + lane], values[1, first + lane] = rows[0, lane], rows[1, lane]
    return values


@kernel
def _at_gauss_points(flow: Model, model: Model, nodes: Array, values: Array) -> None:
    work, points = np.empty(WORK), len(GAUSS_POINTS)
    for batch in range(values.shape[1]):
        h = expand_from(flow, work, nodes, batch * WIDTH, ORDER)
        if math.isnan(model.terms.g) and not math.isnan(flow.terms.g):
            k = lesser(load(_LANES, 0) + batch * WIDTH, len(nodes) - 2.0)
            fetch(model, work, table_rows(model, k * PARTS), ORDER)
        for point in range(points):
            at, row = h * GAUSS_POINTS[point], batch * points + point
            psi = evaluate(work, PSI, at, ORDER)[0]
            g = evaluate(work, G, at, TERMS - 1)[0] if math.isnan(model.terms.g) else spread(model.terms.g)
            store(values, row, psi * psi)
            store(values, row + values.shape[1] * points, g)
            store(values, row + 2 * values.shape[1] * points, h * GAUSS_WEIGHTS[point])


def quadrature(model: Model, nodes: Array, *, linear: bool = False) -> Array:
    """Rows of ψ², g and weights for integrals along the nodes, which may solve the `linear` equation."""
    batches, last = divmod(len(nodes) - 2, WIDTH)
    values = np.empty((3, batches + 1, len(GAUSS_POINTS), WIDTH))
    _at_gauss_points(model.linear() if linear else model, model, nodes, values)
    values[2, -1, :, last + 1 :] = 0
    return values.reshape(3, -1)


@kernel
def potentials(model: Model, nodes: Array) -> Array:
    """The Taylor series, on each segment, of the potentials of L₊ and L₋: [plus or minus, term, segment]."""
    work, series = np.empty(WORK), np.empty((2, TERMS, len(nodes) - 1))
    for first in range(0, len(nodes) - 1, WIDTH):
        expand_from(model, work, nodes, first, ORDER)
        linearise(model, work, ORDER)
        for k in range(TERMS):
            for lane in range(min(WIDTH, len(nodes) - 1 - first)):
                series[0, k, first + lane] = work[FORCE + k, lane]
                series[1, k, first + lane] = work[W + k, lane]
    return series
