"""Orbits followed with steps of their own, 16 at a time: to a given x, or to their collapse."""

import math

import numpy as np

from solver.flow.coefficients import ORDER, Model
from solver.flow.taylor import PSI, WORK, G, V, evaluate, expand
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine, shared
from solver.runtime.lanes import (
    WIDTH,
    Lanes,
    any_lane,
    greater,
    lesser,
    load,
    magnitude,
    rough_power,
    spread,
    square_root,
    store,
    where,
)

X, VALUE, SLOPE, DEADLINE, LATE, SIGN, ZEROS = range(7)
BATCH = (7, WIDTH)
"""The shape of the array that `fly` reads (the first four rows) and writes (the last three)."""

TOLERANCE = 2.0**-52
"""The relative size of a step's last terms, at the full degree."""
ROUGH = 15
"""A degree for orbits that need only be told apart. With steps as long, its tolerance is 10⁻¹¹."""
_TOLERANCES = TOLERANCE ** (np.arange(ORDER + 1) / ORDER)


@routine
def step_size(model: Model, work: Array, order: int) -> Lanes:
    """After `expand`: a step whose last two terms are below the tolerance, with one zero of ψ at most."""
    slope = magnitude(load(work, PSI + 1))
    size = magnitude(load(work, PSI)) + slope / square_root(slope + model.rate**2)
    size = size * _TOLERANCES[order] + 1e-300
    h = spread(min(3.5 / model.rate, 1.0))
    for k in range(order - 1, order + 1):
        h = lesser(rough_power(size / magnitude(load(work, PSI + k)), 1 / k), h)
    return h


@routine
def _time_left(model: Model, work: Array, psi_inf: float) -> tuple[Lanes, Lanes]:
    """After `expand`: the distance to |ψ| = ψ∞ from the Laurent series, and a bound for its error.

    Near a pole at distance d, ψ = ±√(2/g) (1 − Vd²/6 + …)/d. The bound grows with the misfit of ψ'.
    """
    psi, dpsi, v = load(work, PSI), load(work, PSI + 1), load(work, V)
    g = load(work, G) if len(model.g) > 1 else spread(model.g[0])
    d = magnitude(psi / dpsi)
    beyond = square_root(2.0 / g) * (1 / psi_inf)
    left = d + v * d * d * d * (1 / 3) - beyond * (1.0 - v * beyond * beyond * (1 / 6))
    quintic = psi * psi * (model.q / 3)
    force = 0.5 * g + quintic
    misfit = magnitude((dpsi * dpsi / (psi * psi) - v) / (psi * psi * force) - 1.0) + quintic / force
    if len(model.g) > 1:
        misfit = misfit + d * magnitude(load(work, G + 1)) / g
    reach = d * d * model.rate**2
    return greater(left, 0.0), d * (reach * reach + misfit)


@routine
def _crossing(work: Array, h: Lanes, psi_inf: float, order: int) -> Lanes:
    """Where in a step |ψ| passes ψ∞, by Newton's method from the step's end."""
    for _ in range(5):
        value, slope = evaluate(work, PSI, h, order)
        h = h - (magnitude(value) - psi_inf) / magnitude(slope)
    return h


@shared
def fly(model: Model, work: Array, batch: Array, psi_inf: float, slack: float, order: int) -> None:
    """Follow each orbit until it reaches |ψ| = ψ∞, or is past its deadline with no collapse in sight.

    LATE is the x of the collapse minus the deadline (∞ for none), to within 10⁻¹³ + `slack`·|LATE|. SIGN is
    the sign of ψ at the collapse (0 for none), and ZEROS counts the zeros of ψ on the way.
    """
    x, psi, dpsi, deadline = load(batch, X), load(batch, VALUE), load(batch, SLOPE), load(batch, DEADLINE)
    late, sign, zeros = spread(math.inf), spread(0.0), spread(0.0)
    flying = x < math.inf
    while any_lane(flying):
        expand(model, work, x, psi, dpsi, order)
        doomed = flying & (psi * dpsi > 0.0) & (magnitude(psi) > model.amplitude)
        flying = flying & (doomed | (x < deadline))
        h = step_size(model, work, order)
        value, slope = evaluate(work, PSI, h, order)
        if any_lane(doomed):
            left, doubt = _time_left(model, work, psi_inf)
            over = doomed & (doubt < 1e-13 + slack * magnitude(x + left - deadline))
            crossed = doomed & (magnitude(value) > psi_inf)
            if any_lane(crossed):
                left = where(crossed, _crossing(work, h, psi_inf, order), left)
            over = over | crossed
            late = where(over, x + left - deadline, late)
            sign = where(over, where(psi > 0.0, 1.0, -1.0), sign)
            flying = flying & ~over
        # The second test also ends a lane that has become NaN.
        flying = flying & (magnitude(value) < math.inf)
        zeros = where(flying & (where(psi > 0.0, value, 0.0 - value) < 0.0), zeros + 1.0, zeros)
        x, psi, dpsi = where(flying, x + h, x), where(flying, value, 0.0), where(flying, slope, 0.0)
    store(batch, LATE, late)
    store(batch, SIGN, sign)
    store(batch, ZEROS, zeros)


@kernel
def collapses(
    model: Model, start: float, states: Array, deadline: float, psi_inf: float, slack: float
) -> Array:
    """`fly` for any number of states (rows of ψ, ψ') at x = `start`: the rows LATE, SIGN and ZEROS."""
    work, batch, fates = np.empty(WORK), np.empty(BATCH), np.empty((3, len(states)))
    for first in range(0, len(states), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(states) - 1)
            batch[X, lane], batch[DEADLINE, lane] = start, deadline
            batch[VALUE, lane], batch[SLOPE, lane] = states[k, 0], states[k, 1]
        fly(model, work, batch, psi_inf, slack, ORDER)
        for lane in range(min(WIDTH, len(states) - first)):
            for row in range(3):
                fates[row, first + lane] = batch[LATE + row, lane]
    return fates


@kernel
def carry(model: Model, start: float, states: Array, stops: Array, ceiling: float) -> Array:
    """Carry states (rows of ψ, ψ') from x = `start` to each of the increasing `stops`.

    The result has the shape (stops, states, 2), and is NaN from where an orbit has passed |ψ| = `ceiling`.
    """
    work, rows, result = np.empty(WORK), np.empty((2, WIDTH)), np.empty((len(stops), len(states), 2))
    for first in range(0, len(states), WIDTH):
        for lane in range(WIDTH):
            k = min(first + lane, len(states) - 1)
            rows[0, lane], rows[1, lane] = states[k, 0], states[k, 1]
        x, psi, dpsi = spread(start), load(rows, 0), load(rows, 1)
        for stop in range(len(stops)):
            flying = (x < stops[stop]) & (magnitude(psi) < ceiling)
            while any_lane(flying):
                expand(model, work, x, psi, dpsi, ORDER)
                h = step_size(model, work, ORDER)
                short = h < stops[stop] - x
                value, slope = evaluate(work, PSI, where(short, h, stops[stop] - x), ORDER)
                x = where(flying, where(short, x + h, stops[stop]), x)
                psi, dpsi = where(flying, value, psi), where(flying, slope, dpsi)
                flying = flying & short & (magnitude(psi) < ceiling) & (h > 0.0)
            arrived = (magnitude(psi) < ceiling) & ~(x < stops[stop])
            psi, dpsi = where(arrived, psi, math.nan), where(arrived, dpsi, math.nan)
            store(rows, 0, psi)
            store(rows, 1, dpsi)
            for lane in range(min(WIDTH, len(states) - first)):
                result[stop, first + lane, 0], result[stop, first + lane, 1] = rows[0, lane], rows[1, lane]
    return result
