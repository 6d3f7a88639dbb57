"""Orbits followed with steps of their own, 16 at a time: to given places, or to their collapse.

A step ends at the start of one of the table's parts, where the coefficients are known. Only beside a pole,
or at a place asked for, does it end inside a part.
"""

import math

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER, PART, PARTS
from solver.flow.series import PSI, WORK, F, G, V, evaluate
from solver.flow.taylor import expand, fetch, table_rows
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine, shared
from solver.runtime.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    gather,
    greater,
    lesser,
    load,
    magnitude,
    rough_power,
    rounded_down,
    spread,
    square_root,
    store,
    where,
)

NODE, VALUE, SLOPE, DEADLINE, LATE, SIGN, ZEROS = range(7)
BATCH = (7, WIDTH)
"""The shape of the array that `run_to_collapse` reads (the first four rows) and writes (the last three)."""

TOLERANCE = 2.0**-52
"""The relative size of a step's last terms, at the full degree."""
ROUGH = 15
"""A degree for orbits that need only be told apart. With steps as long, its tolerance is 10⁻¹¹."""
_TOLERANCES = TOLERANCE ** (np.arange(ORDER + 1) / ORDER)
_LONGEST = 4.0 * PARTS
"""A longer step could pass over a narrow feature of the lattice, of which its series knows nothing."""
_RECENTRED = 9
"""Inside one part, the terms of U and g from this one on are below rounding."""


@routine
def _recentre(work: Array, row: int, offset: Lanes) -> None:
    for first in range(_RECENTRED - 1):
        term = load(work, row + _RECENTRED - 1)
        for k in range(_RECENTRED - 2, first - 1, -1):
            term = load(work, row + k) + offset * term
            store(work, row + k, term)


@routine
def _expand_in(
    model: Model, work: Array, part: Lanes, share: Lanes, psi: Lanes, dpsi: Lanes, order: int
) -> tuple[Lanes, Lanes]:
    """Expand a `share` of the way through a part. Returns its width, and the parts up to the next break."""
    rows = table_rows(model, part)
    width, room = gather(model.table, rows, PART)
    fetch(model, work, rows, order)
    if any_lane(share > 0.0):
        _recentre(work, V, share * width)
        if math.isnan(model.terms.g):
            _recentre(work, G, share * width)
    expand(model, work, psi, dpsi, order)
    return width, room


@routine
def _step(model: Model, work: Array, width: Lanes, share: Lanes, room: Lanes, order: int) -> Lanes:
    """After `expand`: a step, in parts, whose last terms are below the tolerance, with one zero at most."""
    slope = magnitude(load(work, PSI + 1))
    size = magnitude(load(work, PSI)) + slope / square_root(slope + model.rate**2)
    size = size * _TOLERANCES[order] + 1e-300
    h = spread(3.5 / model.rate)
    for k in range(order - 1, order + 1):
        h = lesser(rough_power(size / magnitude(load(work, PSI + k)), 1 / k), h)
    parts = lesser(h / width, where(share > 0.0, 1.0 - share, lesser(room, _LONGEST)))
    return where(parts < 1.0, parts, rounded_down(parts))


@routine
def _advanced(part: Lanes, share: Lanes, step: Lanes) -> tuple[Lanes, Lanes]:
    whole = rounded_down(share + step + 1e-15)
    return part + whole, where(whole > 0.0, 0.0, share + step)


@routine
def _time_left(model: Model, work: Array, psi_inf: float, smooth: Lanes) -> tuple[Lanes, Lanes]:
    """After `expand`: the distance to |ψ| = ψ∞ from the Laurent series, and a bound for its error.

    Near a pole at distance d, the cubic term alone gives ψ = ±√(2/g) (1 − Vd²/6 + …)/d. The bound grows with
    the misfit of ψ' to that, and is infinite if the lattice is not `smooth` as far as the pole.
    """
    psi, dpsi, v = load(work, PSI), load(work, PSI + 1), load(work, V)
    g = load(work, G) if math.isnan(model.terms.g) else spread(model.terms.g)
    d = magnitude(psi / dpsi)
    beyond = square_root(2.0 / g) * (1 / psi_inf)
    left = d + v * d * d * d * (1 / 3) - beyond * (1.0 - v * beyond * beyond * (1 / 6))
    cubic = g * psi * psi
    force = load(work, F)
    misfit = lesser(magnitude((dpsi * dpsi / (psi * psi) - v) / (0.5 * cubic) - 1.0), 2.0)
    misfit = misfit + magnitude(force - cubic) / force
    if math.isnan(model.terms.g):
        misfit = misfit + d * magnitude(load(work, G + 1)) / g
    reach = d * d * model.rate**2
    return greater(left, 0.0), where(d < smooth, d * (reach * reach + misfit), math.inf)


@routine
def _crossing(work: Array, h: Lanes, psi_inf: float, order: int) -> Lanes:
    """Where in a step |ψ| passes ψ∞, by Newton's method from the step's end."""
    for _ in range(5):
        value, slope = evaluate(work, PSI, h, order)
        h = h - (magnitude(value) - psi_inf) / magnitude(slope)
    return h


@shared
def run_to_collapse(
    model: Model, work: Array, batch: Array, psi_inf: float, slack: float, order: int
) -> None:
    """Follow each orbit from its NODE until |ψ| = ψ∞, or past its deadline with no collapse in sight.

    DEADLINE is a distance from the node. LATE is how far past it the collapse is (∞ for none), to within
    10⁻¹³ + `slack`·|LATE|. SIGN is the sign of ψ at the collapse (0 for none), and ZEROS counts its zeros.
    """
    part, share, x = load(batch, NODE) * PARTS, spread(0.0), 0.0 - load(batch, DEADLINE)
    psi, dpsi = load(batch, VALUE), load(batch, SLOPE)
    late, sign, zeros = spread(math.inf), spread(0.0), spread(0.0)
    running = x < math.inf
    while any_lane(running):
        width, room = _expand_in(model, work, part, share, psi, dpsi, order)
        doomed = running & (psi * dpsi > 0.0) & (magnitude(psi) > model.bound)
        running = running & (doomed | (x < 0.0))
        step = _step(model, work, width, share, room, order)
        h = step * width
        value, slope = evaluate(work, PSI, h, order)
        if any_lane(doomed):
            left, doubt = _time_left(model, work, psi_inf, (room - share) * width)
            over = doomed & (doubt < 1e-13 + slack * magnitude(x + left))
            crossed = doomed & (magnitude(value) > psi_inf)
            if any_lane(crossed):
                left = where(crossed, _crossing(work, h, psi_inf, order), left)
            over = over | crossed
            late = where(over, x + left, late)
            sign = where(over, where(psi > 0.0, 1.0, -1.0), sign)
            running = running & ~over
        # The second test also ends a lane that has become NaN.
        running = running & (magnitude(value) < math.inf)
        zeros = where(running & (where(psi > 0.0, value, 0.0 - value) < 0.0), zeros + 1.0, zeros)
        x, psi, dpsi = x + h, where(running, value, 0.0), where(running, slope, 0.0)
        part, share = _advanced(part, where(running, share, 0.0), where(running, step, 0.0))
    store(batch, LATE, late)
    store(batch, SIGN, sign)
    store(batch, ZEROS, zeros)


@kernel
def collapses(model: Model, node: int, states: Array, deadline: float, psi_inf: float, slack: float) -> Array:
    """`run_to_collapse` for states (rows of ψ, ψ') at one node: the rows LATE, SIGN and ZEROS."""
    work, batch, fates = np.empty(WORK), np.empty(BATCH), np.empty((3, len(states)))
    for first in range(0, len(states), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(states) - 1)
            batch[NODE, lane], batch[DEADLINE, lane] = node, deadline
            batch[VALUE, lane], batch[SLOPE, lane] = states[k, 0], states[k, 1]
        run_to_collapse(model, work, batch, psi_inf, slack, ORDER)
        for lane in range(min(WIDTH, len(states) - first)):
            for row in range(3):
                fates[row, first + lane] = batch[LATE + row, lane]
    return fates


@kernel
def carry(model: Model, node: int, states: Array, stops: Array, ceiling: float) -> Array:
    """Carry states (rows of ψ, ψ') from a node to each of the increasing `stops`, counted in nodes too.

    The result has the shape (stops, states, 2), and is NaN from where an orbit has passed |ψ| = `ceiling`.
    """
    work, rows, result = np.empty(WORK), np.empty((2, WIDTH)), np.empty((len(stops), len(states), 2))
    for first in range(0, len(states), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(states) - 1)
            rows[0, lane], rows[1, lane] = states[k, 0], states[k, 1]
        part, share, psi, dpsi = spread(float(node * PARTS)), spread(0.0), load(rows, 0), load(rows, 1)
        for stop in range(len(stops)):
            target = stops[stop] * PARTS
            running = (target - part > share) & (magnitude(psi) < ceiling)
            while any_lane(running):
                width, room = _expand_in(model, work, part, share, psi, dpsi, ORDER)
                step, rest = _step(model, work, width, share, room, ORDER), target - part - share
                short = step < rest
                value, slope = evaluate(work, PSI, where(short, step, rest) * width, ORDER)
                psi, dpsi = where(running, value, psi), where(running, slope, dpsi)
                part, share = _advanced(part, share, where(running, step, 0.0))
                part = where(running & ~short, float(math.floor(target)), part)
                share = where(running & ~short, target - math.floor(target), share)
                running = running & short & (magnitude(psi) < ceiling) & (step > 0.0)
            arrived = (magnitude(psi) < ceiling) & ~(target - part > share)
            psi, dpsi = where(arrived, psi, math.nan), where(arrived, dpsi, math.nan)
            store(rows, 0, psi)
            store(rows, 1, dpsi)
            for lane in range(min(WIDTH, len(states) - first)):
                result[stop, first + lane, 0], result[stop, first + lane, 1] = rows[0, lane], rows[1, lane]
    return result
