"""What the potential settles to far out on either side, if it does."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.errors import EndError
from solver.formula.combination import Combination, Moved
from solver.model.medium import PROBES, Medium
from solver.numbers.parsing import Exact

MOST_PERIODS = 12
SETTLED = 1e-8
"""The relative change from one period to the next at which W counts as settled."""
FAR = 110_880
"""In periods. It is a multiple of every number up to `MOST_PERIODS`."""
_ONE = Exact(Decimal(1))


class Far(NamedTuple):
    """Far out, U + W repeats after so many `periods`, and is the U of this `medium`."""

    periods: int
    medium: Medium


@lru_cache(maxsize=256)
def far_lattice(medium: Medium, side: int) -> Far | None:
    """On the left (−1) or the right (1). Raises `EndError` if W falls without end, so that nothing decays."""
    if not (W := medium.W):
        return Far(1, medium)
    x, d = (side * FAR + np.add.outer(np.arange(2 * MOST_PERIODS), PROBES)) * medium.d, medium.d
    with np.errstate(all="ignore"):
        values, nearer = W(x), W(x / 100)
        if (
            values.max() < min(1.2 * nearer.min(), -1e-3 * medium.energy)
            and np.ptp(values[0]) < -values.max() / 100
        ):
            raise EndError(
                f"W falls without end on the {'left' if side < 0 else 'right'}, so ω meets every band there"
                " and the tail does not decay: let W level off"
            )
        for n in range(1, MOST_PERIODS + 1):
            if np.abs(values[n:] - values[:-n]).max() < SETTLED * max(medium.energy, float(np.ptp(values))):
                U = Combination(((_ONE, medium.U), (_ONE, Moved(W, side * FAR * d))))
                period = Combination(((Exact(Decimal(n)), medium.period),))
                return Far(
                    n, replace(medium, U=U, W=None, period=period, known=medium.cells, samples=1024 * n)
                )
    return None
