"""A bracket's two ends: the orbits of its fan that reach |ψ| = ψ∞ exactly at x = 0."""

import math

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER
from solver.flow.orbits import BATCH, LATE, SIGN, run_to_collapse
from solver.flow.series import WORK
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH
from solver.strips.fan import Fan, set_lane

_HALF = WIDTH // 2
INNER, OUTER, INNER_LATE, OUTER_LATE, END_SIGN, ROOT, LIKELY, SLOW = range(8)
_ABOUT_ROOT = np.array([-1e-1, -3e-3, -4e-4, -5e-5, 5e-5, 4e-4, 3e-3, 1e-1])


@routine
def _secant(side: Array) -> float:
    """Where the end should lie, as a fraction of the way from the inner mark to the outer."""
    return float(side[INNER_LATE] / (side[INNER_LATE] - side[OUTER_LATE]))


@routine
def _fraction(side: Array, point: int, turn: int) -> float:
    """Where to try next, in increasing order of `point`."""
    if turn == 0:
        likely = min(max(float(side[LIKELY] / side[OUTER]), 0.1), 1.0)
        first, last = likely - 8e-4, min(likely + 8e-4, 1.0)
        return first + (last - first) * point / (_HALF - 1) if point < _HALF - 1 else 1.0
    if side[SLOW] or side[INNER_LATE] == math.inf:
        return (point + 1) / (_HALF + 1)
    root = _secant(side)
    return root + float(_ABOUT_ROOT[point]) * (root if point < _HALF // 2 else 1 - root)


@kernel
def find_ends(model: Model, fan: Fan, left: float, right: float, psi_inf: float) -> Array:
    """For the left end and the right, a row of the last marks around it, its sign and its ROOT.

    The search begins around `left` and `right`. The fan's own limits must collapse in time, and its anchor
    must not; ROOT is NaN otherwise.
    """
    work, batch, tried, sides = np.empty(WORK), np.empty(BATCH), np.empty(WIDTH), np.empty((2, 8))
    for k in range(2):
        sides[k, OUTER], sides[k, INNER_LATE] = fan.middle + (2 * k - 1) * fan.half, math.inf
        sides[k, INNER] = sides[k, OUTER_LATE] = sides[k, END_SIGN] = sides[k, SLOW] = 0.0
        sides[k, ROOT], sides[k, LIKELY] = math.nan, right if k else left
    for turn in range(40):
        for lane in range(WIDTH):
            side = sides[lane // _HALF]
            fraction = _fraction(side, lane % _HALF, turn)
            tried[lane] = side[INNER] + fraction * (side[OUTER] - side[INNER])
            set_lane(fan, batch, lane, tried[lane], 0.0)
        run_to_collapse(model, work, batch, psi_inf, 1e-7, ORDER)
        for k in range(2):
            side = sides[k]
            if not math.isnan(side[ROOT]):
                continue
            before, inner_sign = abs(side[OUTER] - side[INNER]), side[END_SIGN]
            for lane in range(k * _HALF, (k + 1) * _HALF):
                if batch[LATE, lane] < 0:
                    side[OUTER], side[OUTER_LATE], side[END_SIGN] = (
                        tried[lane],
                        batch[LATE, lane],
                        batch[SIGN, lane],
                    )
                    break
                side[INNER], side[INNER_LATE], inner_sign = tried[lane], batch[LATE, lane], batch[SIGN, lane]
            if side[END_SIGN] == 0:
                return sides
            if inner_sign != side[END_SIGN]:
                side[INNER_LATE] = math.inf
            gap = side[OUTER] - side[INNER]
            side[SLOW] = 1.0 if side[SLOW] == 0 and turn > 0 and abs(gap) > 0.12 * before else 0.0
            if side[INNER_LATE] - side[OUTER_LATE] < 1e-6 / model.rate:
                side[ROOT] = side[INNER] + _secant(side) * gap
            elif abs(gap) < 1e-12 * fan.half:
                side[ROOT] = side[INNER] + gap / 2
        if not math.isnan(sides[0, ROOT] + sides[1, ROOT]):
            break
    return sides
