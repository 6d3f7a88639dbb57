"""Up to 13 digits near a gap's edge, without multiple precision on the segments.

There the rounding that matters is that of U − ω, which is the same in every period and adds up over thousands
of them. So each segment is split into the linear equation's matrix, which is found once to twice a double's
digits, and what the nonlinearity adds to that, which is small and so is good enough in doubles.

If the computed response to the rounding of that rest exceeds 4·10⁻¹⁵, `refine` uses multiple precision.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from gmpy2 import mpfr

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER
from solver.flow.precise_taylor import Matrix, State
from solver.flow.segments import expand_from
from solver.flow.series import DELTA, PSI, WORK, F, V, evaluate, last_terms, product, put
from solver.orbit.accuracy import relative_size
from solver.orbit.newton import Chain
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel
from solver.runtime.lanes import WIDTH, spread, store


@kernel
def _nonlinear_parts(model: Model, nodes: Array, parts: Array) -> None:
    """For each segment, δ and δ' at its end and δ's last terms, where δ'' = Vδ + Fψ from rest."""
    work, rows = np.empty(WORK), np.empty((3, WIDTH))
    for first in range(0, len(parts), WIDTH):
        h = expand_from(model, work, nodes, first, ORDER)
        put(work, DELTA, 0, spread(0.0), spread(0.0))
        for k in range(0, ORDER - 1, 2):
            (a, b), (c, d) = product(work, V, DELTA, k), product(work, F, PSI, k)
            put(work, DELTA, k + 2, (a + c) / ((k + 1) * (k + 2)), (b + d) / ((k + 2) * (k + 3)))
        delta, ddelta = evaluate(work, DELTA, h, ORDER)
        store(rows, 0, delta)
        store(rows, 1, ddelta)
        store(rows, 2, last_terms(work, DELTA, h, ORDER))
        for lane in range(min(WIDTH, len(parts) - first)):
            for column in range(3):
                parts[first + lane, column] = rows[column, lane]


def _upper(values: Array) -> Array:
    """The first 26 bits of each double, so that the product of two is exact (Veltkamp's splitting)."""
    scaled = values * (2.0**27 + 1)
    return scaled - (scaled - values)


def _linear_defects(transfers: Sequence[Matrix], nodes: Array) -> Array:
    """Where the linear equation takes each node, minus the next node, to 2⁻⁷⁸ of the nodes."""
    exact = np.array(transfers).T
    high = _upper(exact.astype(float))
    low = (exact - high).astype(float)
    psi, dpsi = nodes[:-1].T.reshape(2, -1, len(transfers))
    psi_high, dpsi_high = _upper(psi), _upper(dpsi)
    defects = np.empty((len(nodes) - 1, 2))
    for column, (i, j) in enumerate(((0, 1), (2, 3))):
        a, b = high[i] * psi_high, high[j] * dpsi_high
        total = a + b
        share = total - a
        rest = (a - (total - share)) + (b - share)  # What the sum has rounded away (Knuth).
        rest += high[i] * (psi - psi_high) + high[j] * (dpsi - dpsi_high) + low[i] * psi + low[j] * dpsi
        defects[:, column] = total.ravel() - nodes[1:, column] + rest.ravel()
    return defects


def polish(
    profile: Profile, transfers: Sequence[Matrix], left: State, right: State
) -> tuple[Profile, float, float]:
    """One Newton step: the new profile, the step's size, and the error that the defects' rounding leaves.

    A period's matrices and the two ends' directions are in the precision of gmpy2's context.
    """
    lattice, chain, (xi, eta) = profile.lattice, profile.chain, left
    model, nodes = lattice.model, chain.nodes
    parts = np.empty((len(chain.growth), 3))
    _nonlinear_parts(model, nodes, parts)
    added = parts[:, :2]
    across = xi * mpfr(nodes[0, 1]) - eta * mpfr(nodes[0, 0])
    start = np.array([float(eta * across), float(-xi * across)])
    miss = float(right[0] * mpfr(nodes[-1, 1]) - right[1] * mpfr(nodes[-1, 0]))
    change = chain.respond(lattice.end_row, _linear_defects(transfers, nodes) + added, start, miss)
    doubt = relative_size(profile, _doubt(chain, lattice.end_row, parts, model.widths(len(parts))))
    polished = replace(profile, chain=replace(chain, nodes=nodes + change))
    return polished, relative_size(profile, np.abs(change)), 2 * doubt


def _doubt(chain: Chain, row: Array, parts: Array, widths: Array) -> Array:
    """How far the nodes may move for the error of the nonlinear parts, be it alike in all or at random."""
    error = 2.0**-51 * parts[:, :2] + np.copysign(
        np.column_stack((parts[:, 2], parts[:, 2] * ORDER / widths)), parts[:, :2]
    )
    noise = error * np.random.default_rng(0).standard_normal(error.shape)
    return np.abs(chain.respond(row, error)) + np.abs(chain.respond(row, noise))
