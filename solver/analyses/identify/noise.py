"""How much noise the samples show. A large residual alone is no evidence of any.

There are three kinds of evidence: a scatter where the soliton is small, a scatter that grows with |ψ| by one
law, and a scatter among the many samples of one well. What earlier samples predict is no noise.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.analyses.identify.wells import SampledWells
from solver.runtime.arrays import Array

_QUIET = 0.03
"""Of the peak. Below it, even a wrong soliton adds little to the residual."""
_MOST_RELATIVE = 0.17
_MOST_SAMPLES = 1000
_DENSE = 24
"""So many samples in a well can show its own noise."""


@dataclass(frozen=True, eq=False)
class Noise:
    """`variances` has one for each sample, and `floor` is the least. They rest on `freedom` samples."""

    variances: Array
    floor: float
    freedom: int


def shown_noise(grid: SampledWells, psi: Array) -> Noise:
    """`psi` is the soliton at the samples."""
    residual, size = grid.psi - psi, np.abs(psi)
    quiet = _clipped(residual[size <= max(_QUIET * size.max(), np.quantile(size, 1 / 3))])
    floor = min(float(np.mean(quiet**2)), _unpredictable(quiet, 8), 1.5 * _unpredictable(residual, 8))
    # Values that were saved with few decimals show it by the steps between them.
    floor = max(floor, np.diff(np.unique(grid.psi)).min(initial=0.1 * size.max()) ** 2 / 12)
    peak = max(size.max(), 1e-100)
    variances = floor + peak**2 * _growing(residual / peak, psi / peak, floor / peak**2)
    for start, count in zip(grid.starts.tolist(), grid.counts.tolist(), strict=True):
        if count >= _DENSE:
            well = slice(start, start + count)
            variances[well] = np.maximum(variances[well], _local(residual[well], variances[well]))
    return Noise(variances, floor, max(len(quiet) - min(len(quiet) // 6, 8), 1))


def _growing(residual: Array, psi: Array, floor: float) -> Array:
    """The variance at each sample that goes with ψ² or with |ψ|, all in units of the peak.

    The likeliest such law is taken from all samples at once, with Student's distribution, so that a few
    large residuals do not decide it. It is believed if it is small, and leaves many samples that are white.
    """
    size = np.abs(psi)
    middle = int(size.argmax())
    near = slice(max(middle - _MOST_SAMPLES, 0), middle + _MOST_SAMPLES)
    squares, strengths = residual[near] ** 2, np.geomspace(1e-3, 1, 31)[:, None] ** 2
    laws = []
    for power, least in product((1, 2), max(floor, 1e-24) * np.array([1, 1e-1, 1e-2, 1e-4])):
        variances = least + strengths * size[near] ** power
        costs = (np.log(variances) + 7 * np.log1p(squares / variances / 6)).sum(axis=1)
        laws.append((costs.min(), strengths[costs.argmin(), 0], power, least))
    _, strength, power, least = min(laws)
    growing: Array = strength * size**power
    telling = np.flatnonzero(growing[near] > least) + near.start
    if len(telling) < 10 or strength > _MOST_RELATIVE**2:
        return np.zeros(len(size))
    scaled = _clipped((residual / np.sqrt(least + growing))[telling])
    # A ripple that multiplies ψ is regular only once the sign of ψ is taken out.
    return growing * (_is_white(scaled, 12) and _is_white(scaled * np.sign(psi[telling]), 12))


def _local(residual: Array, known: Array) -> float:
    """The variance of a well's own noise, if it has more than is known and many samples share it."""
    total = float(residual @ residual)
    if total <= max(known.sum(), 1e-100):
        return 0.0
    sharing = 1 / float(np.sum((residual**2 / total) ** 2))
    return total / min(3 * sharing, len(residual)) if sharing > 4 and _is_white(residual, 4) else 0.0


def _is_white(values: Array, most: int) -> bool:
    return _unpredictable(values, most) > 0.6 * float(np.mean(values**2))


def _clipped(values: Array) -> Array:
    """With outliers cut down to four standard deviations, as the median tells them."""
    limit = 6 * np.median(np.abs(values))
    clipped: Array = values.clip(-limit, limit)
    return clipped


def _unpredictable(values: Array, most: int) -> float:
    """The variance that is left when each value is predicted from at most so many before it."""
    order = min(len(values) // 6, most)
    windows = sliding_window_view(values, order + 1)
    earlier, last = windows[:, :-1], windows[:, -1]
    left = last - earlier @ np.linalg.lstsq(earlier, last)[0]
    return float(left @ left) / (len(last) - order)
