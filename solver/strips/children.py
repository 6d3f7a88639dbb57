"""Narrowing in on each child of a bracket, however thin it is.

A child lies between two orbits that collapse with opposite signs. Cutting that interval ends at rounding,
and in a deep lattice a child is thinner than that. So once the two orbits are within 10⁻⁷ of each other they
are carried forwards together until they have drawn apart again, and the cutting goes on along the short
straight line between them.

Near a child's end the place of collapse moves as the logarithm of t. So its exponential, an orbit's *excess*,
is nearly linear, and the secant tells where to cut. Only the orbits run ever move a mark.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER
from solver.flow.orbits import BATCH, DEADLINE, LATE, NODE, ROUGH, SIGN, SLOPE, VALUE, run_to_collapse
from solver.flow.segments import expand_at
from solver.flow.series import PSI, WORK, evaluate
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, spread, store, total
from solver.strips.fan import Fan, offset
from solver.strips.scan import DELAY, FATE, T

# The columns of a child's row. Its four marks are the collapsing orbit on its left, its first and last living
# ones, and the collapsing one on its right. They are in a coordinate τ of its own, with t = ORIGIN + SCALE·τ.
# Once it has been carried STEPS > 0 nodes past the fan's, its state there is BASE + τ·LINE.
BEFORE, FIRST, LAST, AFTER, ORIGIN, SCALE, STEPS, BASE, BASE_SLOPE, LINE, LINE_SLOPE, LEFT_SIGN = range(12)
TO_GO = 12
"""The distance from there to the next well, which a child's orbits live to see."""
EXCESS, RISE = 13, 15
"""Two columns each, for the left end and the right: the outer mark's excess, and its derivative in τ.
They are NaN until that mark has been run."""
_MARGIN = 0.1
"""Keeps a carried child inside its marks, in case the change of steps has moved it past one."""
_SHARPNESS = 4e-4
"""Each end is found to this fraction of the child's width."""


class NarrowedChild(NamedTuple):
    """A child, in the t of its parent's fan."""

    before: float
    after: float
    """Orbits just outside it."""
    start: float
    end: float
    width: float
    path: Array
    """An orbit inside it, from the fan's node for as many nodes as it had to be carried."""


@routine
def _state(fan: Fan, row: Array, tau: float) -> tuple[float, float]:
    if row[STEPS] > 0:
        return row[BASE] + tau * row[LINE], row[BASE_SLOPE] + tau * row[LINE_SLOPE]
    delta, ddelta = offset(fan, tau)
    return fan.psi + delta, fan.dpsi + ddelta


@routine
def _closer_than(model: Model, limit: float, a: float, da: float, b: float, db: float, noise: float) -> bool:
    return abs(b - a) + abs(db - da) / model.rate < limit * (abs(a) + abs(da) / model.rate + noise)


@routine
def _carry_on(model: Model, fan: Fan, row: Array, path: Array, work: Array, batch: Array) -> None:
    """If a child's outer marks are too close to cut further, carry them on until they have drawn apart."""
    a, da = _state(fan, row, row[BEFORE])
    b, db = _state(fan, row, row[AFTER])
    steps = int(row[STEPS])
    noise = 0.0 if steps else abs(fan.psi) + abs(fan.dpsi) / model.rate
    if not _closer_than(model, 1e-7, a, da, b, db, noise):
        return
    while steps < len(path) - 1 and (steps == 0 or _closer_than(model, 5e-5, a, da, b, db, 0.0)):
        path[steps, 0], path[steps, 1] = a, da
        store(batch, VALUE, spread(a))
        store(batch, SLOPE, spread(da))
        batch[VALUE, 1], batch[SLOPE, 1] = b, db
        h = expand_at(
            model, work, spread(float(fan.node + steps)), load(batch, VALUE), load(batch, SLOPE), ORDER
        )
        psi, dpsi = evaluate(work, PSI, h, ORDER)
        row[TO_GO] -= total(h) / WIDTH
        store(batch, VALUE, psi)
        store(batch, SLOPE, dpsi)
        a, b, da, db = batch[VALUE, 0], batch[VALUE, 1], batch[SLOPE, 0], batch[SLOPE, 1]
        steps += 1
    row[ORIGIN] += row[SCALE] * row[BEFORE]
    row[SCALE] *= row[AFTER] - row[BEFORE]
    row[STEPS], row[BASE], row[BASE_SLOPE], row[LINE], row[LINE_SLOPE] = steps, a, da, b - a, db - da
    row[BEFORE], row[FIRST], row[LAST], row[AFTER] = -_MARGIN, math.inf, -math.inf, 1 + _MARGIN
    row[EXCESS] = row[EXCESS + 1] = row[RISE] = row[RISE + 1] = math.nan


@routine
def _record(model: Model, row: Array, tau: float, late: float, sign: float) -> None:
    """Move the marks to an orbit that has been run."""
    if late >= 0:
        row[FIRST], row[LAST] = min(row[FIRST], tau), max(row[LAST], tau)
        # An outer mark that has not been run since the child was carried may lie inside it, and gives way.
        if math.isnan(row[EXCESS]):
            row[BEFORE] = min(row[BEFORE], tau - _MARGIN)
        if math.isnan(row[EXCESS + 1]):
            row[AFTER] = max(row[AFTER], tau + _MARGIN)
    # A living orbit tells of the end whose sign it collapses with, if its collapse was seen.
    end = 0 if sign * row[LEFT_SIGN] > 0 else 1
    outer, excess = AFTER if end else BEFORE, math.exp(-0.7 * model.rate * late) - 1
    if sign != 0 and (tau < row[AFTER] if end else tau > row[BEFORE]):
        row[RISE + end] = (excess - row[EXCESS + end]) / (tau - row[outer])
        if late < 0:
            row[outer], row[EXCESS + end] = tau, excess


@routine
def _read_marks(model: Model, samples: Array, rows: Array) -> None:
    """Start a row for each change of sign between the collapsing orbits of a scan."""
    child, left = 0, -1
    for right in range(len(samples)):
        if samples[right, FATE] == 0:
            continue
        if left >= 0 and samples[left, FATE] * samples[right, FATE] < 0:
            row = rows[child]
            row[BEFORE], row[FIRST], row[LAST], row[AFTER] = -math.inf, math.inf, -math.inf, math.inf
            row[ORIGIN], row[SCALE], row[STEPS], row[LEFT_SIGN] = 0.0, 1.0, 0.0, samples[left, FATE]
            row[EXCESS] = row[EXCESS + 1] = math.nan
            for mark, outwards in ((left, -1), (right, 1)):
                for k in (min(max(mark + outwards, 0), len(samples) - 1), mark):
                    if samples[k, FATE] == samples[mark, FATE]:
                        _record(model, row, samples[k, T], samples[k, DELAY], samples[k, FATE])
            if right > left + 1:
                row[FIRST], row[LAST] = samples[left + 1, T], samples[right - 1, T]
            child += 1
        left = right


@routine
def _plan(rows: Array, cuts: NDArray[np.int64]) -> int:
    """List the intervals still to cut as (child, mark, next mark, points), sharing out whole batches."""
    count = hidden = 0
    for child in range(len(rows)):
        row = rows[child]
        if row[FIRST] > row[LAST]:
            cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = child, BEFORE, AFTER, 1
            count, hidden = count + 1, hidden + 1
            continue
        for mark in (BEFORE, LAST):
            if row[mark + 1] - row[mark] > _SHARPNESS * (row[LAST] - row[FIRST]):
                cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = child, mark, mark + 1, 1
                count += 1
    spare, cut = -count % WIDTH, 0
    while spare:
        if hidden == 0 or cuts[cut, 2] - cuts[cut, 1] > 1:
            cuts[cut, 3] += 1
            spare -= 1
        cut = (cut + 1) % count
    return count


@routine
def _place(row: Array, left: int, right: int, point: int, points: int, secant: bool) -> float:
    """Where to cut between two marks: close around the secant's root if there is one, and else evenly."""
    if secant and right == left + 1:
        end = 1 if right == AFTER else 0
        outer, inwards = row[AFTER if end else BEFORE], 1 - 2 * end
        root, sharp = -inwards * row[EXCESS + end] / row[RISE + end], _SHARPNESS * (row[AFTER] - row[BEFORE])
        doubt = max(0.05 * root, 0.45 * sharp)
        # A lone point stays outside the child until the outer mark is near enough.
        if points > 1:
            root += doubt * (2 * point / (points - 1) - 1)
        else:
            root = root - doubt if root > 0.85 * sharp else 0.9 * sharp
        if 0 < root < row[right] - row[left]:
            return float(outer + inwards * root)
    return float(row[left] + (row[right] - row[left]) * (point + 1) / (points + 1))


@kernel
def _narrow(model: Model, fan: Fan, samples: Array, rows: Array, paths: Array, psi_inf: float) -> bool:
    """Cut until every end is sharp. False if an interval turns out to hold more than its one child."""
    work, batch, cuts = np.empty(WORK), np.empty(BATCH), np.empty((2 * len(rows), 4), np.int64)
    tried = np.empty((2 * len(rows) + WIDTH, 2))
    _read_marks(model, samples, rows)
    for turn in range(400):
        secant = turn < 8 or turn % 2 == 0
        for child in range(len(rows)):
            _carry_on(model, fan, rows[child], paths[child], work, batch)
        count = 0
        for cut in range(_plan(rows, cuts)):
            child, left, right, points = cuts[cut, 0], cuts[cut, 1], cuts[cut, 2], cuts[cut, 3]
            for point in range(points):
                tried[count, 0] = child
                tried[count, 1] = _place(rows[child], left, right, point, points, secant)
                count += 1
        for first in range(0, count, WIDTH):
            for lane in range(WIDTH):
                row = rows[int(tried[first + lane, 0])]
                batch[NODE, lane], batch[DEADLINE, lane] = fan.node + row[STEPS], row[TO_GO]
                batch[VALUE, lane], batch[SLOPE, lane] = _state(fan, row, tried[first + lane, 1])
            run_to_collapse(model, work, batch, psi_inf, 0.3, ROUGH)
            for lane in range(WIDTH):
                row = rows[int(tried[first + lane, 0])]
                _record(model, row, tried[first + lane, 1], batch[LATE, lane], batch[SIGN, lane])
        for child in range(len(rows)):
            row = rows[child]
            if not (row[BEFORE] < row[FIRST] and row[BEFORE] < row[AFTER] and row[LAST] < row[AFTER]):
                return False
            if count == 0:
                steps, middle = int(row[STEPS]), (row[FIRST] + row[LAST]) / 2
                paths[child, steps, 0], paths[child, steps, 1] = _state(fan, row, middle)
        if count == 0:
            return True
    return False


def find_children(
    model: Model, fan: Fan, samples: Array, count: int, psi_inf: float
) -> list[NarrowedChild] | None:
    """The children that a `scan` counted, or None if there turn out to be more."""
    rows = np.empty((count, RISE + 2))
    rows[:, TO_GO] = fan.onwards - fan.x
    paths = np.empty((count, fan.end - fan.node + model.steps + 1, 2))
    if not _narrow(model, fan, samples, rows, paths, psi_inf):
        return None
    found = []
    for k, (before, first, last, after, origin, scale, steps) in enumerate(rows[:, :BASE].tolist()):
        start, end = (before + first) / 2, (last + after) / 2
        found.append(
            NarrowedChild(
                origin + scale * before,
                origin + scale * after,
                origin + scale * start,
                origin + scale * end,
                scale * (end - start),
                paths[k, : int(steps) + 1],
            )
        )
    return found
