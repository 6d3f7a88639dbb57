"""A point of a branch, and the pseudo-arclength step from it to the next."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.errors import InputError
from solver.floquet import Lattice
from solver.flow.lanes import Array
from solver.orbit.newton import Chain, linearise
from solver.orbit.profile import Profile
from solver.orbit.readback import morse_index

Family = Callable[[float], Lattice]
"""The lattice at each value of the parameter p, all on one grid. It raises `InputError` outside the gap."""


@dataclass(frozen=True, eq=False)
class Point:
    """The soliton at `p`, and the branch's direction (`drift` for the nodes, `speed` for p).

    The direction is scaled so that a step of length 1 changes ψ by its peak or p by `scale`, whichever comes
    first. Lengths so measured do not grow with the length of the code.
    """

    p: float
    profile: Profile
    drift: Array
    speed: float
    scale: float
    peak: float

    @property
    def index(self) -> int:
        return morse_index(self.profile.lattice, self.profile.chain, self.profile.chain.parity)

    def distance(self, nodes: Array, p: float) -> float:
        """The length of a change in the nodes and in p."""
        return max(float(np.abs(nodes[:, 0]).max()) / self.peak, abs(p) / self.scale)

    def along(self, nodes: Array, p: float) -> float:
        """How far ahead a change goes. Cubed weights favour the wells that are changing most."""
        weights = (self.drift[:, 0] / self.peak) ** 3 / self.peak
        weight = (self.speed / self.scale) ** 3 / self.scale
        return float(
            (weights @ nodes[:, 0] + weight * p) / (weights @ self.drift[:, 0] + weight * self.speed)
        )


def _misfits(lattice: Lattice, nodes: Array) -> tuple[Array, float]:
    """What would bring the first node onto the launch line, and by how much the last misses its line."""
    return lattice.direction * (nodes[0] @ lattice.direction) - nodes[0], float(lattice.end_row @ nodes[-1])


def _sensitivity(
    family: Family, p: float, lattice: Lattice, chain: Chain, scale: float
) -> tuple[Array, float]:
    """d(nodes)/dp, from the central difference of the equations in p, and d ln(ln|λ|)/dp."""
    step = 1e-5 * scale
    above, below = family(p + step), family(p - step)
    parts = [
        (linearise(side.model, chain.nodes, side.direction)[1], *_misfits(side, chain.nodes))
        for side in (above, below)
    ]
    forcing, start, miss = ((a - b) / (2 * step) for a, b in zip(*parts, strict=True))
    return chain.respond(lattice.end_row, forcing, start, miss), np.log(above.decay / below.decay) / (
        2 * step
    )


def make_point(
    family: Family, p: float, profile: Profile, span: float, heading: Callable[[Array], float]
) -> Point:
    """A solved profile as a point. `heading`, given d(nodes)/dp, says with its sign which way p goes."""
    lattice, nodes = profile.lattice, profile.chain.nodes
    gap, omega = lattice.gap, lattice.equation.omega
    nearness = min(omega - gap.lower, gap.upper - omega) / gap.width
    slope, steepness = _sensitivity(family, p, lattice, profile.chain, span * min(1, 10 * nearness))
    # Near a gap's edge the steps in p shrink with the distance to it.
    scale, peak = 1 / (1 / span + abs(steepness)), float(np.abs(nodes[:, 0]).max())
    speed = float(np.copysign(1 / max(np.abs(slope[:, 0]).max() / peak, 1 / scale), heading(slope)))
    return Point(p, profile, slope * speed, speed, scale, peak)


def advance(family: Family, point: Point, length: float, span: float) -> Point | None:
    """The point so far ahead, or None if Newton's method strays or the step leaves the gap."""
    nodes, p = point.profile.chain.nodes + length * point.drift, point.p + length * point.speed
    previous = 0.3 * abs(length) + 1e-9
    try:
        for _ in range(12):
            lattice = family(p)
            chain, defects = linearise(lattice.model, nodes, lattice.direction, point.profile.chain.parity)
            change = chain.respond(lattice.end_row, defects, *_misfits(lattice, nodes))
            if point.distance(change, 0) < 1e-11:
                break
            slope = _sensitivity(family, p, lattice, chain, point.scale)[0]
            shift = -point.along(change, 0) / point.along(slope, 1)
            change += shift * slope
            size = point.distance(change, shift)
            if size < 1e-11 or 0.5 * previous < size < 1e-8:
                break
            if not size < previous:
                return None
            nodes, p, previous = nodes + change, p + shift, size
        else:
            return None
        profile = Profile(lattice, chain, point.profile.M, point.profile.K)
        return make_point(family, p, profile, span, lambda slope: point.along(slope, 1))
    except InputError:
        return None
