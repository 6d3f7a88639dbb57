"""The rate of a deviation's growth, where it is clearly exponential."""

import math
from collections.abc import Iterator

import numpy as np

from solver.analyses.evolution.record import Growth
from solver.runtime.lanes import Array

LINEAR = 0.03
"""The deviation up to which the linearised equation is taken to hold."""
_LEAST_FOLDS = 2
_LEAST_POINTS = 12
_MAX_SPREAD = 0.05
_MAX_SCATTER = 0.1
_CUTS = 25


def fit_growth(t: Array, deviation: Array) -> Growth | None:
    """The straightest stretch of ln(deviation) that rises by 2 or more, if its thirds agree within 5%."""
    beyond = np.flatnonzero(deviation > LINEAR)
    end = int(beyond[0]) if len(beyond) else len(t)
    kept = np.flatnonzero(deviation[:end] > 0)[:: end // 3000 + 1]
    fits = _fits(t[kept], np.log(deviation[kept]))
    # Of two stretches that are equally straight, the longer says more.
    return min(fits, key=lambda fit: fit.spread / (fit.rate**3 * (fit.stop - fit.start) ** 2), default=None)


def _fits(t: Array, y: Array) -> Iterator[Growth]:
    cuts = np.unique(np.linspace(0, len(t), _CUTS).astype(int))
    for start in cuts:
        for stop in cuts[cuts >= start + _LEAST_POINTS]:
            times, values = t[start:stop], y[start:stop]
            rate = _slope(times, values)
            folds = rate * (times[-1] - times[0])
            if folds < _LEAST_FOLDS:
                continue
            thirds = map(_slope, np.array_split(times, 3), np.array_split(values, 3))
            spread = max(abs(part - rate) for part in thirds)
            level = values - rate * (times - times[0])
            if spread < _MAX_SPREAD * rate and level.std() < _MAX_SCATTER * folds:
                yield Growth(rate, spread, float(times[0]), float(times[-1]), math.exp(level.mean()))


def _slope(t: Array, y: Array) -> float:
    centred = t - t.mean()
    return float(centred @ (y - y.mean()) / (centred @ centred))
