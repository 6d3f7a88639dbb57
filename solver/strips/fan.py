"""A strip's orbits as a polynomial: the fan that opens around its anchor.

An orbit of the strip is named by t, its distance from the anchor along the tangent at the first node of the
anchor's window. Sixteen of them, at Chebyshev's points, are carried as deviations δ for as long as a
polynomial through them stays exact to rounding. Every other orbit then starts from that polynomial, a
period or so before the strip's children part, at a cost that does not depend on the depth.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.flow.coefficients import Model
from solver.flow.grid import ORDER
from solver.flow.orbits import DEADLINE, NODE, SLOPE, VALUE
from solver.flow.segments import expand_at
from solver.flow.series import DELTA, WORK, evaluate, last_terms
from solver.flow.taylor import deviate
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH, load, magnitude, spread, store, total

LINEAR = 1e-13
"""While δ(ψ + δ) is below this, in units of the largest amplitude, δ obeys the linearised equation."""

_ANGLES = math.pi * (np.arange(WIDTH) + 0.5) / WIDTH
_POINTS = np.cos(_ANGLES)
_TRANSFORM = np.cos(np.outer(np.arange(WIDTH), _ANGLES)) * (2 / WIDTH)
_TRANSFORM[0] /= 2


class Fan(NamedTuple):
    """At window node `node`, the orbit t is the anchor plus t times a Chebyshev series on middle ± half."""

    node: int
    end: int
    x: float
    """The node's position. The strip's ends collapse at x = 0, which is the node `end` or before it."""
    onwards: float
    """The distance from `end` to the next well."""
    psi: float
    dpsi: float
    series: Array
    middle: float
    half: float


@kernel
def linear_reach(model: Model, nodes: Array, growth: Array, t: float) -> int:
    """The last node up to which a deviation of size t at the first is linear."""
    for k in range(len(growth)):
        t *= growth[k]
        if t * (t + abs(nodes[k + 1, 0]) + abs(nodes[k + 1, 1]) / model.rate) > LINEAR * model.amplitude**2:
            return k
    return len(growth) - 1


@kernel
def _open(model: Model, nodes: Array, tangents: Array, growth: Array, t: Array, slopes: Array) -> int:
    """Fill slopes[k] with δ/t and δ'/t of the 16 orbits at node k, and return the last node reached."""
    work = np.empty(WORK)
    first = linear_reach(model, nodes, growth, max(abs(t[0]), abs(t[-1])))
    stretch = 1.0
    for k in range(first + 1):
        store(slopes, 2 * k, spread(stretch * tangents[k, 0]))
        store(slopes, 2 * k + 1, spread(stretch * tangents[k, 1]))
        stretch *= growth[k]
    delta, ddelta = load(slopes, 2 * first) * load(t, 0), load(slopes, 2 * first + 1) * load(t, 0)
    order = ORDER
    for k in range(first, len(growth)):
        # The degree follows the need: the last segment's, lowered if that was ample and raised until enough.
        size = magnitude(delta) + magnitude(ddelta) * (1 / model.rate)
        while True:
            h = expand_at(model, work, spread(float(k)), spread(nodes[k, 0]), spread(nodes[k, 1]), order)
            deviate(model, work, delta, ddelta, order)
            error = total(last_terms(work, DELTA, h, order) / size) / WIDTH
            if error < 1e-13:
                break
            if order == ORDER:
                return k
            order += 2
        delta, ddelta = evaluate(work, DELTA, h, order)
        if error < 1e-15 and order > 9:
            order -= 2
        value, slope = delta / load(t, 0), ddelta / load(t, 0)
        unresolved = 0.0
        for degree in range(WIDTH - 2, WIDTH):
            weights = load(_TRANSFORM, degree)
            unresolved += abs(total(value * weights)) + abs(total(slope * weights)) / model.rate
        if not unresolved < 1e-12 * total(size / magnitude(load(t, 0))) / WIDTH:
            return k
        store(slopes, 2 * k + 2, value)
        store(slopes, 2 * k + 3, slope)
    return len(growth)


def open_fan(
    model: Model, nodes: Array, tangents: Array, growth: Array, low: float, high: float
) -> tuple[Fan, Array]:
    """The fan for t from `low` to `high`, and the samples from which `follow` finds earlier nodes."""
    middle, half = (low + high) / 2, (high - low) / 2
    t = middle + half * _POINTS
    if 0.0 in t.tolist():
        return open_fan(model, nodes, tangents, growth, low * (1 + 1e-9), high)
    slopes = np.empty((len(nodes), 2, WIDTH))
    node = _open(model, nodes, tangents, growth, t, slopes)
    psi, dpsi = nodes[node].tolist()
    widths = model.widths(len(growth) - node + model.steps, node).tolist()
    x, series = -math.fsum(widths[: -model.steps]), slopes[node].dot(_TRANSFORM.T)
    return Fan(
        node, len(growth), x, math.fsum(widths[-model.steps :]), psi, dpsi, series, middle, half
    ), slopes


@kernel
def follow(fan: Fan, anchor: Array, slopes: Array, t: float, nodes: Array) -> None:
    """Fill in the orbit t, at the nodes before the fan's."""
    u = (t - fan.middle) / fan.half
    weights, chebyshev, previous = spread(0.0), 1.0, u
    for degree in range(WIDTH):
        weights = weights + load(_TRANSFORM, degree) * (chebyshev * t)
        chebyshev, previous = 2 * u * chebyshev - previous, chebyshev
    for k in range(fan.node):
        for j in range(2):
            nodes[k, j] = anchor[k, j] + total(load(slopes, 2 * k + j) * weights)


@routine
def offset(fan: Fan, t: float) -> tuple[float, float]:
    """δ and δ' of the orbit t at the fan's node, by Clenshaw's recurrence."""
    u = (t - fan.middle) / fan.half
    a, a_next, b, b_next = 0.0, 0.0, 0.0, 0.0
    for k in range(WIDTH - 1, 0, -1):
        a, a_next = fan.series[0, k] + 2 * u * a - a_next, a
        b, b_next = fan.series[1, k] + 2 * u * b - b_next, b
    return t * (fan.series[0, 0] + u * a - a_next), t * (fan.series[1, 0] + u * b - b_next)


@routine
def set_lane(fan: Fan, batch: Array, lane: int, t: float, deadline: float) -> None:
    """Put the orbit t in a lane of a batch for `run_to_collapse`."""
    delta, ddelta = offset(fan, t)
    batch[NODE, lane], batch[DEADLINE, lane] = fan.node, deadline - fan.x
    batch[VALUE, lane], batch[SLOPE, lane] = fan.psi + delta, fan.dpsi + ddelta


@kernel
def locate(fan: Fan, state: Array, t: float) -> float:
    """The t of the orbit that has this state at the fan's node, by Gauss-Newton from a nearby t."""
    psi, dpsi, step = state[0], state[1], 1e-7 * fan.half
    for _ in range(8):
        a, b = offset(fan, t)
        c, d = offset(fan, t + step)
        t += (
            step
            * ((psi - fan.psi - a) * (c - a) + (dpsi - fan.dpsi - b) * (d - b))
            / ((c - a) ** 2 + (d - b) ** 2)
        )
    return t
