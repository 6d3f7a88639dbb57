"""Steps on the fixed grid of multiple shooting: node k is at x = kπ/steps, and a lane takes a segment.

`nodes` has the shape (n, 2) and holds ψ and ψ'. Its first row is at a well.
"""

import math

import numpy as np

from solver.flow.coefficients import ORDER, Model
from solver.flow.taylor import DELTA, PSI, WORK, double_angle, evaluate, expand, last_terms, linearise, vary
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, spread, store

_GAUSS_X, _GAUSS_W = np.polynomial.legendre.leggauss(8)


@routine
def position(model: Model, node: int) -> float:
    """The x of a node, moved by whole periods to where it has the least rounding."""
    half = model.steps // 2
    return ((node + half) % model.steps - half) * (math.pi / model.steps)


@routine
def _expand_from(model: Model, work: Array, rows: Array, nodes: Array, first: int, order: int) -> None:
    """Expand about 16 consecutive nodes; past the last segment, lanes repeat it."""
    for lane in range(WIDTH):
        k = min(first + lane, len(nodes) - 2)
        rows[0, lane], rows[1, lane], rows[2, lane] = position(model, k), nodes[k, 0], nodes[k, 1]
    expand(model, work, load(rows, 0), load(rows, 1), load(rows, 2), order)


@kernel
def shoot(model: Model, nodes: Array, defects: Array, jacobians: Array, order: int) -> float:
    """Fill each segment's defect (where it lands, minus the next node) and its 2×2 Jacobian, row by row.

    Returns the largest of the series' last terms, which bounds the error of the steps.
    """
    work, rows = np.empty(WORK), np.empty((7, WIDTH))
    spacing = math.pi / model.steps
    h, left_out = spread(spacing), 0.0
    for first in range(0, len(nodes) - 1, WIDTH):
        _expand_from(model, work, rows, nodes, first, order)
        psi, dpsi = evaluate(work, PSI, h, order)
        store(rows, 0, psi)
        store(rows, 1, dpsi)
        store(rows, 6, last_terms(work, PSI, spacing, order))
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
def sample(model: Model, nodes: Array, start: int, x: Array, values: Array) -> None:
    """Fill `values`, of shape (2, len(x)), with ψ and ψ' at each x, from the node nearest to it.

    The first node is `start` spacings from x = 0. Measuring x from a far launch would round its last digits.
    """
    work, rows = np.empty(WORK), np.empty((4, WIDTH))
    spacing = math.pi / model.steps
    for first in range(0, len(x), WIDTH):
        for lane in range(WIDTH):
            at = x[min(first + lane, len(x) - 1)]
            k = min(max(int(at / spacing - start + 0.5), 0), len(nodes) - 1)
            rows[0, lane], rows[1, lane], rows[2, lane] = position(model, k), nodes[k, 0], nodes[k, 1]
            rows[3, lane] = at - (k + start) * spacing
        expand(model, work, load(rows, 0), load(rows, 1), load(rows, 2), ORDER)
        psi, dpsi = evaluate(work, PSI, load(rows, 3), ORDER)
        store(rows, 0, psi)
        store(rows, 1, dpsi)
        for lane in range(min(WIDTH, len(x) - first)):
            values[0, first + lane], values[1, first + lane] = rows[0, lane], rows[1, lane]


@kernel
def integrate(model: Model, g: Array, nodes: Array, integrals: Array) -> None:
    """Fill `integrals`, of shape (3, segments), with ∫ψ², ∫gψ⁴ and ∫ψ⁶, by Gauss's rule of 8 points."""
    work, rows = np.empty(WORK), np.empty((6, WIDTH))
    spacing = math.pi / model.steps
    for first in range(0, len(nodes) - 1, WIDTH):
        _expand_from(model, work, rows, nodes, first, ORDER)
        second, fourth, sixth = spread(0.0), spread(0.0), spread(0.0)
        for point in range(len(_GAUSS_X)):
            h = spread(spacing * (_GAUSS_X[point] + 1) / 2)
            psi = evaluate(work, PSI, h, ORDER)[0]
            strength = spread(g[0])
            for j in range(1, len(g)):
                strength = strength + double_angle((load(rows, 0) + h) * float(j))[0] * g[j]
            density = psi * psi
            weighted = density * (spacing * _GAUSS_W[point] / 2)
            second = second + weighted
            fourth = fourth + weighted * density * strength
            sixth = sixth + weighted * density * density
        store(rows, 3, second)
        store(rows, 4, fourth)
        store(rows, 5, sixth)
        for lane in range(min(WIDTH, len(nodes) - 1 - first)):
            for power in range(3):
                integrals[power, first + lane] = rows[3 + power, lane]
