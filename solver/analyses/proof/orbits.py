"""The orbit that a state's certificate is built on, and how far the state's own profile is from it.

The solver's tails are linear, and a user may have asked for few digits or few empty wells. So the orbit is
solved again, with nonlinear tails down to the rounding error. Nodes are counted from x = well(0).
"""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np
from numpy.typing import NDArray

from solver.analyses.proof.certificates import MAX_STEPS
from solver.analyses.proof.placing import Placing, wobble
from solver.analyses.proof.record import Kind, NotProvedError
from solver.flow.precise_taylor import PreciseFlow
from solver.linear.ends import End
from solver.linear.far import far_lattice
from solver.linear.floquet import MAX_WELLS, Lattice
from solver.model.records import Progress
from solver.model.settings import DEFAULT_DIGITS, Settings
from solver.numbers.decimals import log10
from solver.orbit.accuracy import rounding_error
from solver.orbit.newton import Chain, orient
from solver.orbit.profile import Profile
from solver.orbit.refine import precise_ends, refine
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton, precise_nodes_of, profile_of
from solver.solutions.solving import rough_solve
from solver.solutions.states import BoundedState, state_steps, stretch_of

State = Soliton | BoundedState
Table = NDArray[Any]

DOUBLE_DIGITS = 14
MAX_DIGITS = 200
"""Beyond these, a certificate would take hundreds of megabytes."""
_SETTLED = 1e-3
"""How well W must be known in a loop, in the solver's units, where the tail decays quickly."""


@dataclass(frozen=True, eq=False)
class Layout:
    """A state as a stretch of a soliton, whose code starts `skipped` wells earlier.

    On each side it has a background with the period `periods` (0 for ψ = 0), from the wells `edges` outwards.
    """

    kind: Kind
    soliton: Soliton
    skipped: int
    periods: tuple[int, int]
    edges: tuple[int, int]

    def launch(self, profile: Profile) -> int:
        """The node at which a profile of the soliton starts."""
        return (1 - profile.M - self.skipped) * profile.lattice.model.steps


def layout_of(state: State) -> Layout:
    if isinstance(state, Soliton):
        return Layout("soliton", state, 0, (0, 0), (0, 0))
    left, right = (len(block) if any(block) else 0 for block in (state.left, state.right))
    soliton, skipped, settled = stretch_of(state)
    edges = -settled[0], len(state.code) + 1 + settled[1]
    kind: Kind = "periodic" if state.periodic else "wall"
    return Layout(kind, soliton, skipped, (left, right), edges)


@dataclass(frozen=True, eq=False)
class Orbit:
    """A certificate's steps: pairs of segments from the even node `first` on, over whole periods.

    `states` holds ψ and ψ' at their centres, as `mpfr` if `digits` is beyond doubles. `directions` holds the
    unstable and the stable one. The first and the last `loops` cells repeat for ever; `zero` says which are
    ψ = 0. In each loop, W is known to within its `wobbles`.
    """

    profile: Profile
    digits: int
    first: int
    states: Table
    directions: Array
    loops: tuple[int, int]
    zero: tuple[bool, bool]
    wobbles: tuple[float, float]
    launch: int
    """The node at which the profile, and its lattice's model, start."""


def useful_digits(state: State) -> int:
    """The digits to work with, so that the proof adds little to the profile's own error."""
    correct = min(state.digits, math.ceil(-log10(state.error.truncation)), MAX_DIGITS)
    return correct + 4 if correct > DOUBLE_DIGITS else DOUBLE_DIGITS


def sound_layout(state: State) -> Generator[Progress, None, Layout]:
    """The layout of this state, or of the same one solved again if it is too rough to start from."""
    if isinstance(state, Soliton):
        if state.route == "paper" or state.error.truncation > 1e-10:
            again = yield from rough_solve(state.equation, state.code, Settings())
            # The two are compared node by node.
            if profile_of(again).lattice.grid.counts == profile_of(state).lattice.grid.counts:
                state = again
    elif state.digits < DEFAULT_DIGITS:
        words = state.code, state.left, state.right
        for step in state_steps(state.equation, *words, DEFAULT_DIGITS, periodic=state.periodic):
            if isinstance(step, Progress):
                yield step
            else:
                state = step
    return layout_of(state)


def find_orbit(layout: Layout, digits: int, tails: int = 0) -> Generator[Progress, None, Orbit]:
    """Its tails fall by so many digits, or else by all."""
    profile, (left, right) = profile_of(layout.soliton), layout.periods
    grid, loops, wobbles = profile.lattice.grid, (left or 1, right or 1), (0.0, 0.0)
    steps, length = grid.steps, grid.steps * grid.cells.count
    if not (left and right):
        profile = _with_tails(profile, layout.periods, tails or digits)
        yield Progress("extending the tails")
    if grid.medium.W:
        profile, loops, wobbles = yield from _settled(profile, tails or digits)
    launch = layout.launch(profile)
    end = launch + len(profile.chain.growth)
    if grid.alike:
        low = layout.edges[0] - left + 1 if left else launch // steps + 1
        high = layout.edges[1] + right - 1 if right else end // steps - 1
        if layout.kind == "periodic":
            low, high = 1, left
        first, cells = low * steps - 2 * (steps // 4), high - low + 1
    else:
        first = launch + (-grid.first * steps - launch) % length
        cells = (end - first) // length
    if cells * length // 2 > MAX_STEPS:
        raise NotProvedError(f"its certificate would have more than {MAX_STEPS:,} steps, which is the limit")
    nodes: Table | None = None
    if digits > DOUBLE_DIGITS:
        nodes = (yield from refine(profile, rounding_error(profile), digits)).nodes
    centres = slice(first - launch + 1, first - launch + cells * length, 2)
    return Orbit(
        profile=profile,
        digits=digits,
        first=first,
        states=(profile.chain.nodes if nodes is None else nodes)[centres],
        directions=directions_of(profile.lattice, profile.chain)[:, centres],
        loops=loops,
        zero=(not left, not right),
        wobbles=wobbles,
        launch=launch,
    )


def _with_tails(profile: Profile, periods: tuple[int, int], digits: int) -> Profile:
    """The profile with so many empty wells that its tails fall to 10^−digits of its peak, if they fit."""
    lattice, wells = profile.lattice, [profile.M, profile.K]
    spare = 1 if lattice.grid.alike else 2 * lattice.grid.cells.count
    for side, (amplitude, end) in enumerate(zip(profile.amplitudes, _ends(profile), strict=True)):
        if not periods[side]:
            excess = (log10(amplitude) - math.log10(profile.peak) + digits) * math.log(10)
            wells[side] = min(
                max(wells[side] + math.ceil(excess / end.decay), 2) + spare, _most_wells(profile)
            )
    return profile.widened(lattice, wells[0], wells[1], profile.chain.parity)


def _ends(profile: Profile) -> tuple[End, End]:
    return profile.lattice.left, profile.lattice.right


def _most_wells(profile: Profile) -> int:
    """On either side."""
    most = 2 * MAX_STEPS // profile.lattice.model.steps
    return max((min(most, MAX_WELLS if profile.lattice.grid.medium.W else most) - profile.length) // 2 - 1, 2)


def _settled(
    profile: Profile, digits: int
) -> Generator[Progress, None, tuple[Profile, tuple[int, int], tuple[float, float]]]:
    """The profile with room for a loop at each end, beyond which ψ is tiny and the checker can bound W."""
    grid, equation, most = profile.lattice.grid, profile.lattice.equation, _most_wells(profile)
    wells, found = [profile.M, profile.K], []
    for k, side in enumerate((-1, 1)):
        far = far_lattice(grid.medium, side)
        assert far, "`refuse_unprovable` saw to that"
        while True:
            yield Progress("bounding W")
            edge = equation.well(profile.length + wells[1] + 1 if k else 1 - wells[0])
            # A part such as cos x, which dies away, may need twice the period.
            options = [(n, wobble(equation, edge, side, n)) for n in (far.periods, 2 * far.periods)]
            end, size = _ends(profile)[k], profile.amplitudes[k] / profile.peak
            fit = [option for option in options if option[1] < _SETTLED * min(end.decay, 1) ** 2]
            if wells[k] >= most and not fit:
                raise NotProvedError(
                    f"W cannot be bounded closely enough beyond x = {edge:.5g}: it settles too slowly, or its"
                    " formula hides its limit, as exp(x)/(1 + exp(x)) does and 1/(1 + exp(-x)) does not"
                )
            if fit and wells[k] > (profile.M, profile.K)[k]:
                profile = profile.refitted(profile.lattice, wells[0], wells[1])
            elif fit and (wells[k] >= most or (log10(size) < 1 - digits and not end.wall)):
                found.append(fit[0])
                break
            else:
                wells[k] = min(wells[k] + wells[k] // 2 + 1, most)
    (left, left_wobble), (right, right_wobble) = found
    M, K = (n + (loop + 1) * grid.cells.count for n, loop in zip(wells, (left, right), strict=True))
    return profile.refitted(profile.lattice, M, K), (left, right), (left_wobble, right_wobble)


def directions_of(lattice: Lattice, chain: Chain) -> Array:
    """The unstable direction at each node, and the stable one: that of the right end, carried backwards."""
    inverses = np.ascontiguousarray(chain.jacobians[::-1, [3, 1, 2, 0]] * [1, -1, -1, 1])
    stable = np.empty_like(chain.nodes)
    stable[0] = lattice.right.direction
    orient(inverses, stable, np.empty(len(inverses)))
    return np.stack((chain.tangents, stable[::-1]))


def whole(values: Table, bits: int) -> Table:
    """Doubles or `mpfr` in units of 2^−bits, as Python's integers."""
    return np.asarray(np.frompyfunc(int, 1, 1)(values * 2**bits))


def allowance(
    state: State, orbit: Orbit, placing: Placing, values: Table, bits: int
) -> Generator[Progress, None, int]:
    """A bound on how far the state's profile is from the certificate's, over all x, in units of 2^−bits.

    `values` holds the certificate's ψ and dψ/dt at t = −1, 0 and 1 of each step, which are all nodes. Within
    half a spacing of a node both profiles solve the equation, so Gronwall's inequality bounds their
    difference by that at the node. The state's tails leave out the nonlinear terms, and any change in W.
    Where doubles hold all its correct digits, the rounding in `state(x)` is added.
    """
    layout = layout_of(state)
    profile, precise = profile_of(layout.soliton), precise_nodes_of(layout.soliton) is not None
    model, launch = profile.lattice.model, layout.launch(profile)
    end = launch + len(profile.chain.growth)
    # Beyond one more repeat of each loop, both profiles only repeat or decay.
    left, right = (loop * placing.keys["steps"] for loop in orbit.loops)
    places = np.arange(-2 * left, len(values) + 2 * right)
    rows = np.where(places < 0, places % left, places)
    rows = np.where(places >= len(values), len(values) - right + (places - len(values)) % right, rows)
    nodes: Table = orbit.first + 2 * places[:, None] + [0, 1, 2]
    largest = 0.0
    with gmpy2.context(precision=max(bits + 32, layout.soliton.epsilon.precision)):
        exact = np.array([gmpy2.const_pi() * width / (2 * placing.whole) for width in placing.widths])
        widths = exact if precise else placing.half
        g = np.abs(profile.lattice.grid.medium.survey.g).max() / profile.lattice.grid.medium.energy
        tails = yield from _tail_periods(layout.soliton)
        for start in range(0, len(places), 500):
            part = slice(start, start + 500)
            h = widths[np.repeat(rows[part], 3) % len(widths)]
            rough = h.astype(float)
            for index in _folded(layout, nodes[part].ravel(), model.steps):
                given = _profile_at(layout.soliton, tails, index - launch)
                given[:, 1] *= h
                gap = np.abs(whole(given, bits) - values[rows[part]].reshape(-1, 2)).astype(float)
                size = np.abs(given.astype(float))
                height = 1.1 * size @ [1, 0.5]
                force = model.terms.cubic_bound(g, height**2) * height**3 * rough**2
                extra = np.where((index <= launch) | (index >= end), force / 7, 0)
                if profile.lattice.grid.medium.W:
                    extra += height * _strangeness(profile, index, rough)
                if useful_digits(state) == DOUBLE_DIGITS:
                    # The series' sum is rounded, and so is x's distance from the node.
                    far = (
                        np.abs(index)
                        + (abs(layout.skipped) + abs(profile.lattice.grid.first) + 1) * model.steps
                    )
                    slope = size @ [0.15, 0] + 1.1 * size[:, 1] * (math.pi / model.steps / rough)
                    extra += 2.0**-52 * (16 * height + 2 * far * slope)
                largest = max(largest, (1.1 * gap @ [1, 0.5] + extra * 2.0**bits).max())
            yield Progress("comparing with the profile", start / len(places))
    return math.ceil(largest)


def _folded(layout: Layout, nodes: Table, steps: int) -> list[Table]:
    """The soliton's nodes that give a state's values; where a background starts again, there are two."""
    choices = [nodes.copy() for _ in range(2 if any(layout.periods) else 1)]
    for seam, choice in enumerate(choices):
        for period, edge, side in zip(layout.periods, layout.edges, (-1, 1), strict=True):
            if period:
                beyond = side * (nodes - edge * steps)
                folded = edge * steps + side * ((beyond - seam) % (period * steps) + seam)
                choice[beyond > 0] = folded[beyond > 0]
    return choices


def _strangeness(profile: Profile, nodes: Table, h: Array) -> Array:
    """How far, relative to its size, a tail may stray between these nodes by repeating the W at its end."""
    grid, shares = profile.lattice.grid, np.zeros(len(nodes))
    assert grid.medium.W
    for end, node in zip(
        _ends(profile), profile.first_node + np.array([0, len(profile.chain.growth)]), strict=True
    ):
        if (beyond := end.outwards * (nodes - node) >= 0).any():
            length = len(end.matrices)
            periods = end.outwards * (end.outwards * (nodes[beyond] - node) // length)
            (x, then), (own, own_then) = (
                (grid.x(k), grid.x(k + end.outwards))
                for k in (nodes[beyond], nodes[beyond] - periods * length)
            )
            change = np.abs(grid.medium.W((x + then) / 2) - grid.medium.W((own + own_then) / 2))
            # Where the nodes do not repeat, the two profiles are only known to be small.
            moved = np.abs(x - own - periods * end.wells / grid.cells.count * grid.medium.d)
            strange = (moved > 1e-10 * grid.medium.d) | bool(end.wall)
            shares[beyond] = np.where(strange, 4, change / grid.medium.energy * h[beyond] ** 2)
    return shares


def _tail_periods(soliton: Soliton) -> Generator[Progress, None, list[tuple[Table, Any]]]:
    """The Bloch solutions through the first node and the last, over the period next to each, and their λ."""
    profile, precise = profile_of(soliton), precise_nodes_of(soliton)
    lattice = profile.lattice
    nodes: Table = profile.chain.nodes if precise is None else precise
    tails: list[Table] = [lattice.left.tail, lattice.right.tail]
    multipliers: list[Any] = [lattice.left.multiplier, lattice.right.multiplier]
    if precise is not None:
        flow = PreciseFlow(lattice.equation, lattice.grid, gmpy2.get_context().precision)
        for phase in range(flow.steps):
            flow.transfer(phase)
            yield Progress("comparing with the profile")
        left, right = precise_ends(profile, flow)
        tails = [np.array(left.tail, object), np.array(right.tail, object)]
        multipliers = [left.multiplier, right.multiplier]
    return [
        (tail * (nodes[k] @ tail[-1 - k]), multiplier)
        for k, tail, multiplier in zip((0, -1), tails, multipliers, strict=True)
    ]


def _profile_at(soliton: Soliton, tails: list[tuple[Table, Any]], index: Table) -> Table:
    """ψ and ψ' with all their digits, at nodes counted from the launch, which may lie in the tails."""
    profile, precise = profile_of(soliton), precise_nodes_of(soliton)
    nodes: Table = profile.chain.nodes if precise is None else precise
    values = nodes[np.clip(index, 0, len(nodes) - 1)]
    for (tail, multiplier), beyond, side in zip(tails, (index, index - len(nodes) + 1), (-1, 1), strict=True):
        outside = side * beyond > 0
        periods, phases = np.divmod(beyond[outside], len(tail) - 1)
        values[outside] = (
            tail[phases]
            * (multiplier ** -(periods if side > 0 else -1 - periods).astype(nodes.dtype))[:, None]
        )
    return values
