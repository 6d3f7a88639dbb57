"""A bracket's children: counting them, and narrowing in on each, however thin it is.

A child lies between two orbits that collapse with opposite signs. Cutting that interval ends at rounding,
and in a deep lattice a child is thinner than that. So once the two orbits are within 10⁻⁷ of each other they
are carried forwards together until they have drawn apart again, and the cutting goes on along the short
straight line between them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import ORDER, Model
from solver.flow.flight import BATCH, DEADLINE, LATE, ROUGH, SIGN, SLOPE, VALUE, X, fly
from solver.flow.segments import position
from solver.flow.taylor import PSI, WORK, evaluate, expand
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, spread, store
from solver.strips.fan import Fan, fates, offset

_FIRST_SCAN = np.linspace(0, 1, 63)
_ROUNDS = 48
_MOST_SAMPLES = 20_000
# The columns of a child's row. The four marks are in a coordinate τ of its own, with t = ORIGIN + SCALE·τ.
# Once it has been carried STEPS > 0 nodes past the fan's, its state there is BASE + τ·LINE.
BEFORE, FIRST, LAST, AFTER, ORIGIN, SCALE, STEPS, BASE, BASE_SLOPE, LINE, LINE_SLOPE = range(11)
_SHARPNESS = 4e-4
"""Each end is found to this fraction of the child's width."""


def scan(model: Model, fan: Fan, low: float, high: float, least: int, psi_inf: float) -> tuple[Array, Array]:
    """Sample the strip, more finely until no two neighbouring orbits can hide a child between them.

    The count never stops at `least`. If it ends below that, the ground beside each child is searched too.

    Returns, for each child from the left, four marks in t (the collapsing orbit on its left, its first and
    last living ones or NaN, and the collapsing one on its right), and the sign of the collapse on its left.

    Orbits between the same two children collapse with the same sign after the same number of zeros, so
    bisecting wherever neighbours differ finds thin pairs that any uniform scan would miss.
    """
    t = np.sort(np.append(low + (high - low) * _FIRST_SCAN, 0.0))
    fate = fates(model, fan, t, psi_inf)
    for _ in range(_ROUNDS):
        gaps, after = np.diff(t), np.flatnonzero(_unsettled(t, fate))
        if not len(after) and np.count_nonzero(np.diff(np.sign(fate[fate != 0]))) < least:
            after = np.flatnonzero(may_hide_siblings(t, fate))
        if not len(after) or len(t) > _MOST_SAMPLES:
            break
        # Fill the batch: with few places to look, look at several points in each.
        points = max(3, 16 // max(len(after), 1))
        new = (t[after, None] + gaps[after, None] * (np.arange(1, points + 1) / (points + 1))).ravel()
        t, fate = np.concatenate((t, new)), np.concatenate((fate, fates(model, fan, new, psi_inf)))
        order = np.argsort(t)
        t, fate = t[order], fate[order]
    collapsing = np.flatnonzero(fate)
    signs = np.sign(fate[collapsing])
    flips = np.flatnonzero(signs[1:] != signs[:-1])
    left, right = collapsing[flips], collapsing[flips + 1]
    marks = t[np.stack((left, left + 1, right - 1, right), axis=1)]
    marks[right == left + 1, 1:3] = np.nan
    return marks, signs[flips]


def may_hide_siblings(t: Array, fate: Array) -> NDArray[np.bool_]:
    """For each pair of neighbours with one fate, whether they are far apart for their distance from a child.

    The children that a pitchfork makes lie in a row. Where one has been seen, the other two may hide between
    two such orbits, but they are about as far from each other as from the first.
    """
    gaps, change = np.diff(t), np.abs(np.diff(fate)) > 1
    ends, middles = np.concatenate(([-np.inf], t[1:][change], [np.inf])), t[:-1] + gaps / 2
    k = np.searchsorted(ends, middles)
    distance = np.minimum(middles - ends[k - 1], ends[k] - middles)
    # Nearer than a child's own width, the two would be one piece.
    spans = np.concatenate(([np.inf], np.diff(ends), [np.inf]))
    width = np.minimum(spans[k - 1], spans[k + 1]).clip(max=spans[k])
    floor = 1e-7 * np.abs(middles)
    return ~change & (fate[1:] != 0) & (gaps > np.maximum(distance / 4, np.maximum(width / 2, floor)))


def _unsettled(t: Array, fate: Array) -> NDArray[np.bool_]:
    """For each pair of neighbours, whether to look between them."""
    gaps, size, living = np.diff(t), np.abs(t[1:]) + np.abs(t[:-1]), fate == 0
    product = fate[1:] * fate[:-1]
    several = (product != 0) & (np.abs(np.diff(np.abs(fate))) > 1)
    # Beside a child that has been seen, another lies no nearer than about that child's width.
    border = living[1:] != living[:-1]
    run = np.cumsum(np.append(0, border))
    width = np.bincount(run[1:], np.where(border, 0, gaps))[run] * living
    coarse = gaps > np.maximum(width[1:], width[:-1]) / 2
    # Two living neighbours may lie in different children, so the inside of a child is sampled too.
    hidden = (product < 0) | ((living[1:] | living[:-1]) & coarse)
    return (several & (gaps > 1e-14 * size)) | (hidden & (gaps > 1e-7 * size))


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
        expand(
            model,
            work,
            spread(position(model, fan.node + steps)),
            load(batch, VALUE),
            load(batch, SLOPE),
            ORDER,
        )
        psi, dpsi = evaluate(work, PSI, spread(math.pi / model.steps), ORDER)
        store(batch, VALUE, psi)
        store(batch, SLOPE, dpsi)
        a, b, da, db = batch[VALUE, 0], batch[VALUE, 1], batch[SLOPE, 0], batch[SLOPE, 1]
        steps += 1
    row[ORIGIN] += row[SCALE] * row[BEFORE]
    row[SCALE] *= row[AFTER] - row[BEFORE]
    row[STEPS], row[BASE], row[BASE_SLOPE], row[LINE], row[LINE_SLOPE] = steps, a, da, b - a, db - da
    # The margin keeps the child inside, in case the change of steps has moved it past a mark.
    row[BEFORE], row[FIRST], row[LAST], row[AFTER] = -0.1, math.inf, -math.inf, 1.1


@routine
def _plan(rows: Array, cuts: Array) -> int:
    """List the intervals still to cut as (child, from, to, points), sharing out whole batches of lanes."""
    count = hidden = 0
    for child in range(len(rows)):
        row = rows[child]
        if row[FIRST] > row[LAST]:
            cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = child, row[BEFORE], row[AFTER], 1
            count, hidden = count + 1, hidden + 1
            continue
        for mark in (BEFORE, LAST):
            if row[mark + 1] - row[mark] > _SHARPNESS * (row[LAST] - row[FIRST]):
                cuts[count, 0], cuts[count, 1], cuts[count, 2], cuts[count, 3] = (
                    child,
                    row[mark],
                    row[mark + 1],
                    1,
                )
                count += 1
    spare, cut = -count % WIDTH, 0
    while spare:
        row = rows[int(cuts[cut, 0])]
        if hidden == 0 or row[FIRST] > row[LAST]:
            cuts[cut, 3] += 1
            spare -= 1
        cut = (cut + 1) % count
    return count


@kernel
def _narrow(model: Model, fan: Fan, rows: Array, signs: Array, paths: Array, psi_inf: float) -> bool:
    """Cut until every end is sharp. False if an interval turns out to hold more than its one child."""
    work, batch, cuts = np.empty(WORK), np.empty(BATCH), np.empty((2 * len(rows), 4))
    owner, tried = np.empty(WIDTH, np.int64), np.empty(WIDTH)
    for _ in range(400):
        for child in range(len(rows)):
            _carry_on(model, fan, rows[child], paths[child], work, batch)
        count, lane = _plan(rows, cuts), 0
        for cut in range(count):
            child, points = int(cuts[cut, 0]), int(cuts[cut, 3])
            for point in range(1, points + 1):
                owner[lane], tried[lane] = (
                    child,
                    cuts[cut, 1] + (cuts[cut, 2] - cuts[cut, 1]) * point / (points + 1),
                )
                batch[X, lane] = fan.x + rows[child, STEPS] * (math.pi / model.steps)
                batch[VALUE, lane], batch[SLOPE, lane] = _state(fan, rows[child], tried[lane])
                batch[DEADLINE, lane] = math.pi
                lane = (lane + 1) % WIDTH
                if lane == 0:
                    fly(model, work, batch, psi_inf, 0.3, ROUGH)
                    _record(rows, signs, batch, owner, tried)
        for row in rows:
            if not row[BEFORE] < min(row[FIRST], row[AFTER]) or not row[LAST] < row[AFTER]:
                return False
        if count == 0:
            for child in range(len(rows)):
                steps, middle = int(rows[child, STEPS]), (rows[child, FIRST] + rows[child, LAST]) / 2
                paths[child, steps, 0], paths[child, steps, 1] = _state(fan, rows[child], middle)
            return True
    return False


@routine
def _record(rows: Array, signs: Array, batch: Array, owner: NDArray[np.int64], tried: Array) -> None:
    """Move the marks to the orbits just flown."""
    for lane in range(WIDTH):
        row, tau = rows[owner[lane]], tried[lane]
        if batch[LATE, lane] >= 0:
            row[FIRST], row[LAST] = min(row[FIRST], tau), max(row[LAST], tau)
        elif batch[SIGN, lane] == signs[owner[lane]]:
            row[BEFORE] = max(row[BEFORE], tau)
        else:
            row[AFTER] = min(row[AFTER], tau)


def find_children(
    model: Model, fan: Fan, marks: Array, signs: Array, psi_inf: float
) -> list[NarrowedChild] | None:
    """The children between the marks of a `scan`, or None if there is more between them than one each."""
    rows = np.zeros((len(marks), 11))
    rows[:, :4], rows[:, SCALE] = marks, 1
    rows[np.isnan(marks[:, 1]), FIRST : LAST + 1] = math.inf, -math.inf
    paths = np.empty((len(marks), round(-fan.x / model.spacing) + model.steps + 1, 2))
    if not _narrow(model, fan, rows, signs, paths, psi_inf):
        return None
    found = []
    for (before, first, last, after, origin, scale, steps, *_), path in zip(
        rows.tolist(), paths, strict=True
    ):
        start, end = (before + first) / 2, (last + after) / 2
        width = scale * (end - start)
        before, after, start, end = (origin + scale * tau for tau in (before, after, start, end))
        found.append(NarrowedChild(before, after, start, end, width, path[: int(steps) + 1]))
    return found
