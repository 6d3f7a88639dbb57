"""Samples that have lost the signs of ψ: how to know them, and a guess at the signs."""

import numpy as np

from solver.analyses.identify.fit import Fit
from solver.analyses.identify.wells import SampledWells
from solver.runtime.arrays import Array


def one_signed(grid: SampledWells) -> bool:
    """A gap soliton never is: its tails change sign in every period. A rounded -0.000 counts as negative."""
    return bool(not np.signbit(grid.psi).any() or (grid.psi <= 0).all())


def signs_lost(fit: Fit) -> bool:
    """Whether the samples could be |ψ|, even with some noise on top of it."""
    grid = fit.grid
    against = fit.psi * grid.psi.sum() < 0
    power = float(fit.psi[against] @ fit.psi[against])
    mirrored = fit.psi[against] @ grid.psi[against] < -power / 2
    return one_signed(grid) or bool(mirrored and power > 25 * fit.shown.floor)


def signed(grid: SampledWells) -> Array:
    """|ψ| with the signs that leave the least defect in the equation, by Viterbi's method."""
    x, size = grid.x, np.abs(grid.psi)
    steps = np.maximum(np.diff(x), 1e-9 * grid.unit)
    left, right = steps[:-1], steps[1:]
    weight = left * right / 2
    # Numerov's formula for three samples, with the signs of the outer two left open.
    bent = grid.curvature(size) / 6
    before = (size[:-2] - weight * bent[:-2]) * right / (left + right)
    after = (size[2:] - weight * bent[2:]) * left / (left + right)
    centre = size[1:-1] + 5 * weight * bent[1:-1]
    turn = np.array([1.0, -1.0])
    defects = (
        before[:, None, None] * turn[:, None] + after[:, None, None] * turn - centre[:, None, None]
    ) ** 2
    costs, choices = np.zeros(2), []
    for defect in defects:
        totals = costs[:, None] + defect
        choices.append(totals.argmin(axis=0))
        costs = totals.min(axis=0)
    path = [int(costs.argmin())]
    for choice in reversed(choices):
        path.append(int(choice[path[-1]]))
    return size * np.concatenate(([1.0], np.cumprod(turn[path[::-1]])))
