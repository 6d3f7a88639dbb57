"""Paths of equations in one open gap, a point of a branch along one, and the step to the next point."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from solver.errors import BandError, EndError, InputError
from solver.flow.coefficients import make_model
from solver.flow.grid import ORDER
from solver.flow.segments import shoot
from solver.linear.floquet import Lattice
from solver.model.equation import Equation
from solver.orbit.cell import half_turns, morse_index
from solver.orbit.newton import Chain, centre_row, first_half, linearise, unfolded
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Path = Callable[[float], Equation]
Heading = Callable[[Array], float]
"""Given d(nodes)/dp, says with its sign which way p is to go."""


class Family(Protocol):
    def __call__(self, p: float, like: Lattice | None = None) -> Lattice:
        """The lattice at p, with the grid and scale of one `like` it. Raises `InputError` outside the gap."""


def make_family(path: Path, lattice: Lattice, reach: Iterable[float], *, moving: bool = False) -> Family:
    """The lattices along a path from this one, for as long as they have its gap.

    They keep its cells, even where A changes sign, unless those are `moving`. They share a grid that suits
    each p in `reach`, or else its own.
    """
    grid, scale = replace(lattice.grid, moving=moving), (0, lattice.model.amplitude, lattice.wells)
    if grids := [make_model(path(p), *scale)[1] for p in reach]:
        own = make_model(lattice.equation, *scale)[1]
        least = max(math.ceil(math.pi / other.widths.max() - 1e-9) for other in (own, *grids))
        grid = grid.covering((other.medium for other in grids), least)
    if grid.cells.even and not all(g.medium.is_even(grid.carried_to(g.medium).cells) for g in grids):
        grid = replace(grid, cells=replace(grid.cells, even=False))

    def family(p: float, like: Lattice | None = None) -> Lattice:
        try:
            other = like.like(path(p)) if like else lattice.like(path(p), grid)
        except EndError as error:
            raise BandError(str(error)) from None
        if not same_gap(other, lattice):
            raise BandError("the step leaves the gap")
        return other

    return family


def same_gap(one: Lattice, other: Lattice) -> bool:
    """Where an even lattice's gap closes and opens again, its edges change places, and η changes its sign."""
    turned = one.even and other.even and one.direction[1] * other.direction[1] <= 0
    if not (one.grid.alike or one.grid.medium.W):
        # Then it is the band below that moves to another well.
        turned = any(one.levels(well) != other.levels(well) for well in range(one.grid.cells.count))
    return one.gap.index == other.gap.index and not turned


def has_usual_wells(lattice: Lattice) -> bool:
    """Whether a lattice of a family still has the cells that its equation has by itself."""
    return replace(lattice.grid.cells, even=False) == replace(lattice.equation.cells, even=False)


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
    def noise(self) -> float:
        """The length that rounding may hide. It is larger than the least only beside a very narrow band."""
        return max(1e-8, 20 * self.profile.lattice.error)

    @cached_property
    def indices(self) -> list[int]:
        """The Morse index. Where cells differ, ω may pass a linear mode, and then one of two counts holds."""
        lattice, chain = self.profile.lattice, self.profile.chain
        counts = (
            (morse_index,) if lattice.grid.alike and not lattice.grid.added else (morse_index, _own_index)
        )
        return [count(lattice, chain, chain.parity) for count in counts]

    @cached_property
    def breaking_index(self) -> int | None:
        """That of the modes which would break its symmetry, if it has one and rounding does not decide."""
        chain = self.profile.chain
        if (
            not chain.parity
            or abs(centre_row(-chain.parity) @ chain.tangents[len(chain.growth) // 2]) < 1e-11
        ):
            return None
        grid = self.profile.lattice.grid
        count = morse_index if grid.alike and not grid.added else _own_index
        return count(self.profile.lattice, chain, -chain.parity)

    @cached_property
    def _weights(self) -> tuple[Array, float]:
        drift = first_half(self.drift, self.profile.chain.parity)[:, 0]
        weights, weight = drift * drift * drift / self.peak**4, self.speed**3 / self.scale**4
        if self.profile.chain.parity:
            weights[:-1] *= 2
        total = _dot(weights, drift) + weight * self.speed
        return weights / total, weight / total

    def distance(self, nodes: Array, p: float) -> float:
        """The length of a change in the nodes and in p."""
        return max(float(np.abs(nodes[:, 0]).max()) / self.peak, abs(p) / self.scale)

    def along(self, nodes: Array, p: float) -> float:
        """How far ahead a change goes. Cubed weights favour the wells that are changing most.

        Of a symmetric change, the first half is enough.
        """
        weights, weight = self._weights
        return _dot(weights, nodes[: len(weights), 0]) + weight * p


def _own_index(lattice: Lattice, chain: Chain, parity: int) -> int:
    return -half_turns(lattice, chain.tangents, parity)


def _dot(a: Array, b: Array) -> float:
    """Without BLAS, whose threads take longer to wake than the sum takes."""
    return float(np.einsum("i,i", a, b))


Misfit = tuple[Array, Array, float]
"""The segments' defects, the step from the first node to its line, and the last node's miss of its own."""


class _Trial:
    """Nodes at one value of p, linearised. Of a symmetric orbit they are the first half."""

    def __init__(self, p: float, lattice: Lattice, nodes: Array, parity: int) -> None:
        self.p, self.lattice, self.parity = p, lattice, parity
        self.chain, defects = linearise(lattice.model, nodes, lattice.direction)
        self.misfit = self._misfit(lattice, defects)

    def _row(self, lattice: Lattice) -> Array:
        return centre_row(self.parity) if self.parity else lattice.end_row

    def _misfit(self, lattice: Lattice, defects: Array) -> Misfit:
        nodes = self.chain.nodes
        start = lattice.direction * (nodes[0] @ lattice.direction) - nodes[0]
        return defects, start, float(self._row(lattice) @ nodes[-1])

    def respond(self, misfit: Misfit) -> Array:
        return self.chain.respond(self._row(self.lattice), *misfit)

    def pull(self, family: Family, scale: float) -> tuple[Misfit, float]:
        """The derivatives in p of the misfit and of ln ln|λ|. Their error slows Newton but moves no point."""
        step = (
            max(1e-6, math.sqrt(self.lattice.omega_error * self.lattice.grid.medium.energy / scale)) * scale
        )
        try:
            other = family(self.p + step, self.lattice)
        except InputError:
            other, step = family(self.p - step, self.lattice), -step
        defects = np.empty_like(self.misfit[0])
        shoot(other.model, self.chain.nodes, defects, np.empty_like(self.chain.jacobians), ORDER)
        here, there = self.misfit, self._misfit(other, defects)
        pull = (there[0] - here[0]) / step, (there[1] - here[1]) / step, (there[2] - here[2]) / step
        return pull, math.log(other.decay / self.lattice.decay) / step


def make_point(family: Family, p: float, profile: Profile, span: float, heading: Heading) -> Point:
    """A solved profile as a point of a branch on which p moves by about `span`."""
    # Cells that are alike need no span, but further along the path they may differ.
    wells = 1 - profile.M, profile.length + profile.K + 1
    if profile.lattice.grid.alike and profile.lattice.grid.added:
        profile = replace(profile, lattice=replace(profile.lattice, wells=wells))
    lattice, parity = profile.lattice, profile.chain.parity
    trial = _Trial(p, lattice, first_half(profile.chain.nodes, parity), parity)
    return _headed(trial, profile, *trial.pull(family, span * min(1, 10 * lattice.nearness)), span, heading)


def _headed(
    trial: _Trial, profile: Profile, pull: Misfit, steepness: float, span: float, heading: Heading
) -> Point:
    half = trial.respond(pull)
    slope = unfolded(half, trial.parity)
    # Near a gap's edge the steps in p shrink with the distance to it.
    scale, peak = 1 / (1 / span + abs(steepness)), float(np.abs(trial.chain.nodes[:, 0]).max())
    speed = math.copysign(1 / max(np.abs(half[:, 0]).max() / peak, 1 / scale), heading(slope))
    return Point(trial.p, profile, slope * speed, speed, scale, peak)


def advance(family: Family, point: Point, length: float, span: float) -> Point | None:
    """The point so far ahead, or None if Newton's method strays or the step leaves the gap."""
    old, parity = point.profile, point.profile.chain.parity
    nodes = first_half(old.chain.nodes, parity) + length * first_half(point.drift, parity)
    p, previous, pull = point.p + length * point.speed, 0.3 * abs(length) + point.noise / 10, None
    try:
        for _ in range(12):
            trial = _Trial(p, family(p, old.lattice), nodes, parity)
            pull = pull or trial.pull(family, point.scale)
            change, slope = trial.respond(trial.misfit), trial.respond(pull[0])
            shift = -point.along(change, 0) / point.along(slope, 1)
            change += shift * slope
            size = point.distance(change, shift)
            if size < 1e-11 or 0.5 * previous < size < point.noise:
                profile = Profile(trial.lattice, trial.chain.unfolded(parity), old.M, old.K)
                # Near a pitchfork the direction magnifies the error of a pull taken at the prediction.
                pull = trial.pull(family, point.scale)
                return _headed(trial, profile, *pull, span, lambda slope: point.along(slope, 1))
            if not size < previous:
                break
            nodes, p, previous = nodes + change, p + shift, size
    except InputError:
        pass
    return None
