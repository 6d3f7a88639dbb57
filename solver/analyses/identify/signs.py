"""Samples that have lost the signs of ψ: how to know them, and a guess at the signs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solver.analyses.identify.fit import Fit
from solver.analyses.identify.wells import SampledWells
from solver.runtime.arrays import Array
from solver.solutions.soliton import profile_of


def one_signed(grid: SampledWells) -> bool:
    """Only a soliton below the first band can be. A rounded -0.000 counts as negative."""
    return bool(not np.signbit(grid.psi).any() or (grid.psi <= 0).all())


def nodeless(fit: Fit) -> bool:
    psi = profile_of(fit.soliton).chain.nodes[:, 0]
    return bool(psi.min() >= 0 or psi.max() <= 0)


def dips(fit: Fit) -> Iterator[tuple[float, float]]:
    """In each dip of a `nodeless` soliton: how far the samples are from it, and from |ψ| with a node.

    Where the soliton is c cosh κx, that is c |sinh κx|.
    """
    grid, filled = fit.grid, [well for well, symbol in enumerate(fit.where.code, fit.where.first) if symbol]
    for left, right in pairwise(map(grid.centre, filled)):
        least = np.abs(fit.at(np.linspace(left, right, 400))).min()
        near = (left < grid.x) & (grid.x < right) & (np.abs(fit.psi) < 2 * least)
        own, samples = np.abs(fit.psi[near]), np.abs(grid.psi[near])
        noded = np.sqrt(np.maximum(own**2 - least**2, 0))
        yield float(np.sum((samples - own) ** 2)), float(np.sum((samples - noded) ** 2))


def signs_lost(fit: Fit) -> bool:
    """Whether the samples could be |ψ|, even with some noise on top of it."""
    grid = fit.grid
    if nodeless(fit):
        return one_signed(grid) and any(own > 4 * other for own, other in dips(fit))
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
