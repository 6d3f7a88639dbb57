"""The least boxes that satisfy the checker's inequalities along a path between two loops, found in doubles.

This foresees the checker's bounds, a little too large. If it errs, a proof fails; none becomes wrong.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.runtime.arrays import Array

_SLACK = 1.25


class Steps(NamedTuple):
    """For each step: the frames at its two ends, whose columns are u and s, and a bound on |∂f/∂ψ|.

    `residual` bounds that of p, and `sizes` |u| and |s|. `misses` has a row for each of `edges`: where one
    step ends, minus where the next starts, in the next one's t. `ratios` take each edge's slopes to that t.
    """

    start: Array
    end: Array
    sizes: Array
    stiffness: Array
    residual: Array
    misses: Array
    ratios: Array


def edges(count: int, loops: tuple[int, int]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The sources and the targets: of the edges along the path, and then of those that close the loops."""
    along = np.arange(count - 1)
    return np.append(along, [loops[0] - 1, count - 1]), np.append(along + 1, [0, count - loops[1]])


def least_radii(
    steps: Steps, loops: tuple[int, int], drift: Array, blur: Array
) -> tuple[Array, Array] | None:
    """rᵘ and rˢ as two rows, and each step's reach; None if there are none.

    `drift` bounds the directions' residuals over their sizes, with the change in ∂f/∂ψ across the tube.
    `blur` bounds the rounding of each frame.
    """
    sources, targets = edges(len(drift), loops)
    k = np.sqrt(steps.stiffness + drift) + 1e-9
    gains = np.stack([2 * (np.sinh(k) / k) ** 2, np.sinh(2 * k) / k], axis=1)
    (u, s), (du, ds) = steps.start[targets].transpose(1, 2, 0)
    with np.errstate(all="ignore"):
        inverse = (np.array([[ds, -s], [-du, u]]) / (u * ds - s * du)).transpose(2, 0, 1)
        onward = inverse * np.column_stack((np.ones(len(sources)), steps.ratios))[:, None, :]
        spread = (np.abs(onward) @ gains[sources, :, None])[:, :, 0]
        m = np.abs(onward @ steps.end[sources])
        doubt = _SLACK * spread[:, :, None] * (drift[:, None] * steps.sizes)[sources, None, :]
        doubt += np.abs(inverse).sum(axis=2)[:, :, None] * (blur[targets, None] * m.sum(axis=1))[:, None, :]
        stretch, m = m[:, 0, 0] - doubt[:, 0, 0], m + doubt
        d = np.abs(inverse @ steps.misses[:, :, None])[:, :, 0] + spread * steps.residual[sources, None]
        # The few units more allow for rounding the radii to whole numbers.
        d_u, d_s = d.T + 4 * (1 + m.sum(axis=(1, 2)))
        backwards = np.append(np.arange(len(drift) - 1)[::-1], [-1, -2])
        r_u: Array = np.zeros(len(drift))
        for _ in range(30):
            r_s = _carried(m[:, 1, 1], _SLACK * (d_s + m[:, 1, 0] * r_u[sources]), loops)
            push = _SLACK * (d_u + m[:, 0, 1] * r_s[sources]) / stretch
            r_u = _carried(1 / stretch[backwards], push[backwards], loops[::-1])[::-1]
            if not np.isfinite(r_u + r_s).all():
                break
            if (m[:, 1, 1] * r_s[sources] + m[:, 1, 0] * r_u[sources] + d_s < r_s[targets]).all():
                radii = np.stack([r_u, r_s])
                return radii, steps.residual * gains[:, 0] + (radii * steps.sizes.T).sum(axis=0)
    return None


def _carried(gain: Array, push: Array, loops: tuple[int, int]) -> Array:
    """The least r with r[target] ≥ gain·r[source] + push on every edge."""
    entry = len(gain) - 1 - loops[1]
    first, last = np.append(np.arange(loops[0] - 1), -2), np.append(np.arange(entry, len(gain) - 2), -1)
    r = _run(_fixed(gain[first], push[first]), gain[:-2], push[:-2])
    start = np.maximum(r[entry], _fixed(gain[last], push[last]))
    r[entry:] = _run(start, gain[entry:-2], push[entry:-2])
    return r


def _fixed(gain: Array, push: Array) -> float:
    """The r that a loop returns to; negative or not a number if the loop does not contract."""
    return _run(0.0, gain, push)[-1] / -np.expm1(np.log(gain).sum())


def _run(start: float, gain: Array, push: Array) -> Array:
    """r[0] = start and r[k + 1] = gain[k]·r[k] + push[k], in logarithms so that no product overflows."""
    products = np.append(0, np.cumsum(np.log(gain)))
    return np.exp(products + np.logaddexp.accumulate(np.log(np.append(start, push)) - products))
