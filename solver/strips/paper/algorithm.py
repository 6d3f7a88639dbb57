"""The four phases of Algorithm 1, run side by side at two steps so that their difference gives the error."""

import math
from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from gmpy2 import mpfr

from solver.errors import InputError
from solver.linear.floquet import Lattice
from solver.model.codes import Code, number, whole_symbols
from solver.model.records import Bracket, Child, Progress
from solver.numbers.decimals import Real
from solver.numbers.multiprecision import UNBOUNDED
from solver.orbit.cell import cell_states, check_code
from solver.orbit.newton import linearise
from solver.orbit.profile import Profile
from solver.strips.paper.rk4 import DOUBLE, Shooter, Work
from solver.strips.paper.scan import Interval, children, match, root_interval, thinnest

_SAFETY = 4 / 15
"""Doubling the step changes a result by 15 times its error. Four times that error is claimed."""
_END_FLOOR = 1e-3
"""Of a width, per unit of step·rate. The last steps of a collapse leave an O(h) error that is jagged in h."""


class FixedStep(NamedTuple):
    """The ε and λ that RK4 gives with this `step`, for a period of π, and its relative `error`."""

    epsilon: mpfr
    multiplier: float
    error: float
    step: float


class PaperResult(NamedTuple):
    """The RK4 soliton, and brackets whose offsets are from its ε."""

    profile: Profile
    brackets: list[Bracket]
    fixed_step: FixedStep


class FixedStepRun:
    """Algorithm 1 at one step. `brackets` are those so far, and `inside` the children of the last."""

    def __init__(self, lattice: Lattice, steps: int, psi_inf: float, M: int) -> None:
        self.lattice, self.M, self.shooter = lattice, M, Shooter(lattice, steps, psi_inf)
        self.brackets: list[Interval] = []
        self.inside: list[Interval] = []

    def deepen(self, symbol: int) -> Work[None]:
        """Take the child with this symbol (at first, the root 0×M) and find all the ends inside it."""
        L = self.lattice.L
        if self.brackets:
            ratio = thinnest(self.brackets[-1], self.inside)
            bracket = self.inside[L + self.brackets[-1].s * symbol]
        else:
            ratio, bracket = 1.0, (yield from root_interval(self.shooter, self.M))
        self.brackets.append(bracket)
        self.inside = yield from children(self.shooter, bracket, self.M + len(self.brackets), L, ratio)

    def finish(self, K: int) -> Work[tuple[mpfr, Profile]]:
        lattice, periods = self.lattice, self.M + len(self.brackets) - 1
        epsilon = yield from match(self.shooter, self.inside[lattice.L], periods)
        nodes = yield from self.shooter.orbit(epsilon, periods, lattice.model.steps)
        chain, _ = linearise(lattice.model, nodes, lattice.direction)
        return epsilon, Profile(lattice, chain, self.M, K)


def search(
    lattice: Lattice, code: Code, M: int, K: int, psi_inf: float, step: float
) -> Generator[Bracket | Progress, None, PaperResult]:
    """Yield each bracket as it is found, with offsets from its centre. The step taken is at most `step`."""
    if lattice.grid.medium.breaks(0, lattice.grid.medium.d):
        raise InputError(
            "the paper's method takes steps of one length, which cannot follow this lattice's jumps or kinks:"
            " use the strips method",
            "method",
        )
    symbols = cell_states(lattice).symbols
    if symbols != whole_symbols(lattice.L) or not set(code) <= set(symbols):
        raise InputError(
            "the paper's method knows only cells with 2L + 1 states and whole-number symbols: "
            "for this equation and code, use the strips method",
            "method",
        )
    # Both runs must land on the profile's nodes, and the coarser take at least four steps between them:
    # with fewer, both would leave a collapse at the same place, and their difference would miss that error.
    pair = 2 * lattice.model.steps
    steps = pair * max(math.ceil(math.pi / step / pair), 4)
    fine, coarse = runs = [FixedStepRun(lattice, n, psi_inf, M) for n in (steps, steps // 2)]
    path, levels = (0,) * M + code + (0,) * K, len(code) + K + 1
    brackets, spread = [], 0.0
    for level in range(levels):
        for run in runs:
            numbers = "doubles" if fine.shooter.bits == DOUBLE else f"{fine.shooter.bits} bits"
            run.shooter.progress = Progress(f"RK4 in {numbers}, bracket {level + 1:,}", level / levels)
            yield from run.deepen(number(path[M + level - 1]))
        # One difference can vanish by chance, so the largest so far stands for them all.
        for a, b in zip(
            (fine.brackets[-1], *fine.inside), (coarse.brackets[-1], *coarse.inside), strict=True
        ):
            spread = max(spread, _apart(a.width, b.width, a.width))
        brackets.append(_record(fine, coarse, path, spread))
        yield brackets[-1]

    (epsilon, profile), (other, rough) = (yield from fine.finish(K)), (yield from coarse.finish(K))
    check_code(lattice, profile.chain, M, code)
    for level, (a, b) in enumerate(zip(fine.brackets, coarse.brackets, strict=True)):
        left, right = UNBOUNDED.sub(a.left, epsilon), UNBOUNDED.sub(a.right, epsilon)
        moved = _apart(left, UNBOUNDED.sub(b.left, other), a.width)
        error = UNBOUNDED.add(brackets[level].offset_error, UNBOUNDED.mul(a.width, 2 * moved))
        brackets[level] = replace(brackets[level], left_offset=left, right_offset=right, offset_error=error)
    multiplier = fine.shooter.multiplier
    change = max(
        _apart(epsilon, other, epsilon),
        _apart(multiplier, coarse.shooter.multiplier, multiplier),
        _profiles_apart(profile, rough),
    )
    return PaperResult(profile, brackets, FixedStep(epsilon, multiplier, _SAFETY * change, fine.shooter.h))


def _apart(a: Real, b: Real, scale: Real) -> float:
    return abs(float(UNBOUNDED.div(UNBOUNDED.sub(a, b), scale)))


def _profiles_apart(a: Profile, b: Profile) -> float:
    (norm, energy), (other_norm, other_energy) = a.integrals(), b.integrals()
    nodes = np.abs(a.chain.nodes - b.chain.nodes).max(axis=0) / np.abs(a.chain.nodes).max(axis=0)
    return max(
        float(nodes.max()),
        _apart(norm, other_norm, norm),
        _apart(energy, other_energy, abs(energy) + abs(a.lattice.equation.omega) * norm),
    )


def _record(fine: FixedStepRun, coarse: FixedStepRun, path: Code, spread: float) -> Bracket:
    (left, right, s), width, other = fine.brackets[-1], fine.brackets[-1].width, coarse.brackets[-1]
    inside = tuple(
        Child(
            symbol=s * (index - fine.lattice.L),
            s=child.s,
            start=_apart(child.left, left, width),
            end=_apart(child.right, left, width),
            width=child.width,
        )
        for index, child in enumerate(fine.inside)
    )
    floor = _END_FLOOR * fine.shooter.h * fine.lattice.model.rate
    error, half = UNBOUNDED.mul(width, 2 * spread + floor), UNBOUNDED.div(width, 2)
    moved = max(
        UNBOUNDED.abs(UNBOUNDED.sub(left, other.left)), UNBOUNDED.abs(UNBOUNDED.sub(right, other.right))
    )
    depth = fine.M + len(fine.brackets) - 1
    return Bracket(
        path,
        depth,
        s,
        left,
        right,
        UNBOUNDED.minus(half),
        half,
        width,
        UNBOUNDED.add(error, moved),
        error,
        inside,
    )
