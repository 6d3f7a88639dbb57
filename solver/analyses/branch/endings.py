"""Where a branch ends though its parameter could go on: on a linear mode, or because it grows for ever."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.orbit.profile import Profile

_WEAK = 2e-3
"""The nonlinear term, in the solver's units, below which a soliton may be taken for a linear mode."""
_STRAIGHT = 2e-4
_TALLEST, _MOST_FOLDS = 40, 12


class LinearEnd(NamedTuple):
    """The parameter's `value` at which the norm is zero."""

    value: float
    error: float


def linear_end(profile: Profile, values: Sequence[float], norms: Sequence[float]) -> LinearEnd | None:
    """From the last three points, if the parameter has become linear in a norm that falls to zero.

    Towards a band the soliton spreads instead, and the parameter goes as the norm's square.
    """
    model, square = profile.lattice.model, profile.chain.nodes[:, 0] ** 2
    if not (profile.lattice.equation.medium.W and len(norms) == 3 and norms[0] > norms[1] > norms[2]):
        return None
    if np.abs(model.terms.factor(model.strength(len(square)), square)).max() > _WEAK:
        return None
    slopes = np.diff(values) / np.diff(norms)
    way, bend = -slopes[1] * norms[2], (slopes[1] - slopes[0]) / (norms[2] - norms[0]) * norms[1] * norms[2]
    if abs(bend) > _STRAIGHT * abs(way):
        return None
    return LinearEnd(float(values[2] + way + bend), float(abs(bend) + 1e-6 * abs(way)))


def why_endless(profile: Profile, start: Profile, folds: int) -> str | None:
    """Only a repulsive lattice of like cells has no branch that goes on for ever inside a gap."""
    lattice = profile.lattice
    if lattice.has_tree:
        return None
    if folds >= _MOST_FOLDS:
        return f"it is followed through {folds} folds, and may snake on for ever"
    medium = start.lattice.equation.medium
    usual = math.sqrt(medium.energy / (float(np.abs(medium.survey.g).max()) or math.inf))
    if np.abs(profile.chain.nodes[:, 0]).max() > _TALLEST * max(start.peak, usual):
        return f"the peak has grown to {profile.peak:.3g}, and may become infinite just beyond here"
    return None
