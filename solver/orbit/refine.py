"""More digits than doubles hold: Newton's method on the same nodes, with defects from the gmpy2 integrator.

A pass gains as many digits as its Jacobians have. The first use those of the double solve; later ones
compute their own, so the digits double with each pass and only the last passes are at full precision. The
final pass changes nothing that matters: the size of its correction is the measured error of the result.
"""

import math
from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr
from numpy.typing import NDArray

from solver.errors import NoSolutionError
from solver.flow.fixed import exact
from solver.flow.precise_taylor import PreciseFlow, State, applied
from solver.linear.floquet import bloch_solution, floquet
from solver.model.records import Progress
from solver.numbers.decimals import Real, log10
from solver.numbers.multiprecision import bits_for, power_of_ten
from solver.orbit.newton import orient, solve_linear, sweep
from solver.orbit.polish import polish
from solver.orbit.profile import Profile, first_sound, norm_and_energy, tail_integrals
from solver.runtime.compiling import uncompiled

Table = NDArray[np.object_]

_GUARD_BITS = 16
_DOUBLE_DIGITS = 13
"""Up to here doubles can hold the answer, though near a gap's edge or a fold they cannot find it. A small
correction then leaves an error of about its square, and needs no pass to check it."""
_SMALL_STEP = 1e-9
_LONG_CHAIN = 2000
"""Fewer segments than this take less time in multiple precision than `polish` takes to compile."""
_LAST_BITS = 4e-15
"""The error of an answer that is exact but for being held in doubles."""


@dataclass(frozen=True, eq=False)
class Refined:
    """An orbit and its numbers, in error by at most `rounding`. `nodes` is None if doubles hold them."""

    profile: Profile
    nodes: Table | None
    multiplier: Real
    epsilon: mpfr
    norm: Real
    energy: Real
    rounding: Real


def refine(profile: Profile, rounding: float, digits: int) -> Generator[Progress, None, Refined]:
    """Take an orbit whose error in doubles is `rounding` to beyond `digits`."""
    if digits <= _DOUBLE_DIGITS and (polished := _polished(profile)):
        return polished
    lost = max(math.log10(rounding) + 16, 0)
    goal, have = digits + 2, 16 - lost
    newton, sharpness = _Newton(profile, digits), have
    for _ in range(60):
        last = have >= goal
        work = _next_digits(have, goal, lost, sharpness)
        fresh = work - have if work - have > sharpness + 1e-9 and not last else 0
        sharpness = fresh or sharpness
        stage = f"checking {digits} digits" if last else f"refining to {min(round(work), digits)} digits"
        bits = bits_for(work + lost) + _GUARD_BITS
        yield from newton.measure(stage, bits, bits_for(fresh + lost) if fresh else 0, last)
        size = log10(newton.correct())
        if digits <= _DOUBLE_DIGITS and size < math.log10(_SMALL_STEP):
            return newton.in_doubles()
        if last and size < -digits - 1.5:
            return newton.result(power_of_ten(max(size, -work) + 0.5))
        have = min(work, sharpness - size + 0.5)
        if have < 1:
            break
    raise NoSolutionError(
        f"the refinement to {digits} digits did not converge: the soliton is too near a fold or a band"
    )


def _polished(profile: Profile) -> Refined | None:
    """The quick way for a long chain, or None if it is not as good as multiple precision."""
    lattice = profile.lattice
    if len(profile.chain.growth) < _LONG_CHAIN or first_sound(profile.chain.nodes):
        return None
    with gmpy2.context(precision=128):
        flow = PreciseFlow(lattice.equation, lattice.grid, 128)
        multiplier, growing, decaying = precise_bloch(flow)
        xi, eta = growing[0]
        transfers = [flow.transfer(phase) for phase in range(flow.steps)]
        for _ in range(3):
            profile, step, error = polish(profile, transfers, growing[0], decaying[0])
            if not error < _LAST_BITS:
                break
            if step < _SMALL_STEP:
                psi, dpsi = profile.chain.nodes[0].tolist()
                epsilon = xi * psi + eta * dpsi
                return Refined(profile, None, float(multiplier), epsilon, *profile.integrals(), _LAST_BITS)
    return None


def precise_bloch(flow: PreciseFlow) -> tuple[mpfr, list[State], list[State]]:
    """λ, and the growing and the decaying solution at the nodes of a period, from unit vectors."""
    matrices = [flow.transfer(phase) for phase in range(flow.steps)]
    if not (found := floquet(matrices, gmpy2.sqrt)):
        raise NoSolutionError("with more digits, ω turns out to be in a band")
    multiplier, growing, decaying = found
    return (
        multiplier,
        bloch_solution(matrices, growing, multiplier),
        bloch_solution(matrices, decaying, 1 / multiplier),
    )


def _next_digits(have: float, goal: float, lost: float, sharpness: float) -> float:
    """The digits to work at: the goal, or the highest of its repeated halves that one pass can reach."""
    work, within_reach = goal + 1, have + max(sharpness, have - lost)
    while work > within_reach:
        half = (work + lost) / 2 + 1.5
        if half <= have:
            return within_reach
        work = half
    return work


class _Newton:
    """The nodes, and what the latest pass over them found. gmpy2's context is set only between yields."""

    def __init__(self, profile: Profile, digits: int) -> None:
        chain = profile.chain
        self._profile, self._lattice, self._parity = profile, profile.lattice, chain.parity
        if (
            self._parity
            and digits > _DOUBLE_DIGITS
            and not profile.lattice.grid.is_even(bits_for(digits + 6))
        ):
            self._parity = 0
        self._scale = np.abs(chain.nodes).max(axis=0).tolist()
        # Subnormal numbers do not decay; from zero, the first correction fills in a long tail.
        normal = np.where(np.abs(chain.nodes) > 1e-290, chain.nodes, 0)
        self._nodes = np.frompyfunc(lambda value: mpfr(value, 53), 1, 1)(normal)
        self._jacobians, self._tangents, self._growth = (
            table.astype(object) for table in (chain.jacobians, chain.tangents, chain.growth)
        )
        self._defects = np.empty((len(chain.growth), 2), object)
        self._inside: list[Real] = []
        self._periods: list[list[Real]] = []

    def _context(self) -> Any:
        return gmpy2.context(precision=self._bits)

    def measure(
        self, stage: str, bits: int, jacobian_bits: int, integrate: bool
    ) -> Generator[Progress, None, None]:
        """Find every segment's defect, and if asked its Jacobian and its integrals."""
        self._bits, self._inside = bits, [0.0, 0.0]
        steps, count = self._lattice.model.steps, len(self._defects)
        yield Progress(stage, 0.0)
        with self._context():
            self._flow = PreciseFlow(self._lattice.equation, self._lattice.grid, bits)
        for phase in range(1, steps, 2):
            with self._context():
                self._flow.transfer(phase)
            yield Progress(stage, 0.0)
        jacobian_bits = jacobian_bits and min(jacobian_bits + _GUARD_BITS, bits)
        batch = 2 * max(1, 3_000_000 // bits**2)
        for first in range(1, count, batch):
            with self._context():
                for k in range(first, min(first + batch, count), 2):
                    self._measure_around(k, jacobian_bits, integrate)
            yield Progress(stage, min(first + batch, count) / count)
        with self._context():
            self._multiplier, self._growing, self._decaying = precise_bloch(self._flow)
            if jacobian_bits:
                self._tangents[0] = self._growing[0]
                uncompiled(orient)(self._jacobians, self._tangents, self._growth)
        if integrate:
            yield from self._integrate_tails(stage)

    def _measure_around(self, k: int, jacobian_bits: int, integrate: bool) -> None:
        """The segments before and after the odd node k, from the one series about it."""
        flow, nodes = self._flow, self._nodes
        state = nodes[k, 0], nodes[k, 1]
        if flow.is_linear(k, state):
            for first in k - 1, k:
                self._defects[first] = applied(flow.transfer(first), tuple(nodes[first])) - nodes[first + 1]
                if jacobian_bits:
                    self._jacobians[first] = flow.transfer(first)
            return
        expansion = flow.expand(k, state)
        if jacobian_bits:
            self._jacobians[k - 1], self._jacobians[k] = flow.jacobians(expansion, jacobian_bits)
        self._defects[k] = flow.landing(expansion) - nodes[k + 1]
        # The miss at the node before, carried forwards to this one.
        self._defects[k - 1] = applied(self._jacobians[k - 1], nodes[k - 1] - flow.landing(expansion, -1))
        if integrate:
            self._inside = [a + b for a, b in zip(self._inside, flow.integrals(expansion), strict=True)]

    def _integrate_tails(self, stage: str) -> Generator[Progress, None, None]:
        """The integrals over the first period of each Bloch tail."""
        flow, self._periods = self._flow, []
        with self._context():
            left = [(psi / self._multiplier, dpsi / self._multiplier) for psi, dpsi in self._growing]
        for tail in left, self._decaying:
            sums: list[Real] = [0.0, 0.0, 0.0]
            for node in range(1, flow.steps, 2):
                with self._context():
                    parts = flow.integrals(flow.expand(node, tail[node], linear=True), tail=True)
                    sums = [a + b for a, b in zip(sums, parts, strict=True)]
                yield Progress(stage, 1.0)
            self._periods.append(sums)

    def correct(self) -> Real:
        """Take Newton's step. Returns its size: relative for ε, and relative to the peaks for the rest."""
        with self._context():
            (xi, eta), (psi, dpsi), nodes = self._growing[0], self._decaying[0], self._nodes
            change = np.empty(nodes.shape, object)
            across = xi * nodes[0, 1] - eta * nodes[0, 0]
            change[0] = eta * across, -xi * across
            miss = psi * nodes[-1, 1] - dpsi * nodes[-1, 0]
            linear = self._jacobians, self._tangents, self._growth
            solve_linear(uncompiled(sweep), linear, self._defects, (-dpsi, psi), miss, change, self._parity)
            nodes += change
            launch = np.abs(change[0]).sum() / np.abs(nodes[0]).sum()
            return max(launch, *(np.abs(change).max(axis=0) / self._scale))

    def _rounded(self) -> Profile:
        """The profile in doubles, from the corrected nodes."""
        return replace(self._profile, chain=replace(self._profile.chain, nodes=self._nodes.astype(float)))

    def in_doubles(self) -> Refined:
        profile = self._rounded()
        with self._context():
            epsilon = self._nodes[0] @ self._growing[0]
        return Refined(profile, None, float(self._multiplier), epsilon, *profile.integrals(), _LAST_BITS)

    def result(self, rounding: Real) -> Refined:
        with self._context():
            nodes, flow = self._nodes, self._flow
            epsilon, end = nodes[0] @ self._growing[0], nodes[-1] @ self._decaying[0]
            tails = map(tail_integrals, self._periods, [self._multiplier] * 2, (epsilon, end))
            omega = exact(self._lattice.equation.omega)
            norm, energy = norm_and_energy(omega, flow.length, flow.energy, self._inside, *tails)
            return Refined(self._rounded(), nodes, self._multiplier, epsilon, norm, energy, rounding)
