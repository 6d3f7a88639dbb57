"""What a grid must know of W, the potential that is added to the lattice, over some periods."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.flow.grid import TERMS
from solver.formula.function import Function
from solver.model.medium import Medium
from solver.runtime.arrays import Array

_SAMPLES = np.arange(256) / 256


class Added(NamedTuple):
    """Its least and greatest value and Taylor coefficients in the solver's units, and the most breaks in a
    period."""

    low: float
    high: float
    roughness: Array
    breaks: int


NOTHING_ADDED = Added(0.0, 0.0, np.zeros(TERMS), 0)


def survey_added(medium: Medium, start: float, stop: float) -> Added:
    """Between two of the user's x. Raises `InputError` if W has a pole there."""
    if not medium.W:
        return NOTHING_ADDED
    periods = range(int(start // medium.d), int(stop // medium.d) + 1)
    lows, highs, roughs, breaks = zip(*(_in_period(medium.W, medium.d, k) for k in periods), strict=True)
    energy = medium.energy
    return Added(min(lows) / energy, max(highs) / energy, np.max(roughs, axis=0) / energy, 2 * max(breaks))


@lru_cache(maxsize=8192)
def _in_period(W: Function, d: float, period: int) -> Added:
    W.check(period * d, (period + 1) * d)
    breaks = np.array([place.x for place in W.breaks(period * d, (period + 1) * d)])
    x = np.concatenate(((period + _SAMPLES) * d, breaks - 1e-10 * d, breaks + 1e-10 * d))
    series = W.series(x, x + 1e-11 * d, TERMS, d / np.pi)
    return Added(float(series[0].min()), float(series[0].max()), np.abs(series).max(axis=1), len(breaks))
