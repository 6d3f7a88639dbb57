"""How much noise the samples show. A large residual alone is no evidence of any.

There are three kinds of evidence: a scatter where the soliton is small, a scatter in proportion to ψ in its
tails, and a scatter among the many samples of one well. In each, what earlier samples predict is no noise.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from solver.flow.lanes import Array
from solver.identifying.grid import Grid

_QUIET = 0.03
"""Of the peak. Below it, even a wrong soliton adds little to the residual."""
_MOST_RELATIVE = 0.25
_DENSE = 24
"""So many samples in a well can show its own noise."""


@dataclass(frozen=True, eq=False)
class Noise:
    """`variances` has one for each sample, and `floor` is the least. They rest on `freedom` samples."""

    variances: Array
    floor: float
    freedom: int


def shown_noise(grid: Grid, psi: Array, code: slice) -> Noise:
    """`psi` is the soliton at the samples, and `code` the samples in its code's wells."""
    residual, size = grid.psi - psi, np.abs(psi)
    quiet = _clipped(residual[size <= max(_QUIET * size.max(), np.quantile(size, 1 / 3))])
    # Values that were saved with few decimals show it by the steps between them.
    step = np.diff(np.unique(grid.psi)).min(initial=0.1 * size.max())
    floor = max(min(_unpredictable(quiet, 8), float(np.mean(quiet**2))), step**2 / 12)
    variances = floor + _relative(residual, psi, code, floor) * psi**2
    for start, count in zip(grid.starts.tolist(), grid.counts.tolist(), strict=True):
        if count >= _DENSE:
            well = slice(start, start + count)
            variances[well] = np.maximum(variances[well], _local(residual[well], variances[well]))
    return Noise(variances, floor, max(len(quiet) - min(len(quiet) // 6, 8), 1))


def _relative(residual: Array, psi: Array, code: slice, floor: float) -> float:
    """The variance of the noise in proportion to ψ."""
    clear = psi**2 > 400 * floor + 1e-200
    clear[code] = False
    if clear.sum() < 12:
        return 0.0
    ratios = _clipped(residual[clear] / psi[clear])
    variance = float(np.mean(ratios**2))
    above_floor = variance * np.median(psi[clear] ** 2) > 4 * floor
    white = _unpredictable(ratios, 12) > variance / 2
    return variance if above_floor and white and variance < _MOST_RELATIVE**2 else 0.0


def _local(residual: Array, known: Array) -> float:
    """The variance of a well's own noise, if it has more than is known and many samples share it."""
    total = float(residual @ residual)
    if total <= max(known.sum(), 1e-100):
        return 0.0
    sharing = 1 / float(np.sum((residual**2 / total) ** 2))
    white = sharing > 4 and _unpredictable(residual, 4) > total / len(residual) / 2
    return total / min(3 * sharing, len(residual)) if white else 0.0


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
