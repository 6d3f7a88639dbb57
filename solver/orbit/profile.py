"""A soliton's profile at any x, and its integrals."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpfr

from solver.errors import NoSolutionError
from solver.flow.coefficients import Model
from solver.flow.grid import PARTS, Indices
from solver.flow.orbits import carry
from solver.flow.segments import quadrature, sample
from solver.linear.ends import End
from solver.linear.floquet import Lattice
from solver.numbers.decimals import Real
from solver.numbers.multiprecision import UNBOUNDED, unbounded
from solver.orbit.cell import morse_index
from solver.orbit.newton import Chain, orient, relax
from solver.runtime.arrays import Array

_AROUND_PEAK = np.arange(32)


def first_sound(wells: Array) -> int:
    """The index of the first state that is far from underflow."""
    return int(np.argmax(np.abs(wells).sum(axis=1) > 1e-200))


def inner_integrals(model: Model, nodes: Array) -> list[Real]:
    """∫ψ² and ∫(∫F du − uF) along nodes that solve the full equation, in the solver's units."""
    u, g, weights = quadrature(model, nodes)
    excess = model.terms.energy(g, u) - u * model.terms.factor(g, u)
    return [float(np.einsum("i,i", weights, values)) for values in (u, excess)]


def tail_integrals(period: list[Real], multiplier: Real, amplitude: Real) -> list[Real]:
    """∫ψ² and ∫∫F du over a Bloch tail, from their terms of degree 2, 4 and 6 over its first period."""
    second, fourth, sixth = (
        value * amplitude**power / (1 - multiplier**-power)
        for value, power in zip(period, (2, 4, 6), strict=True)
    )
    return [second, fourth + sixth]


def norm_and_energy(omega: Real, length: Real, energy: Real, *parts: list[Real]) -> tuple[Real, Real]:
    """N and E in the user's units, from `inner_integrals`, any `tail_integrals` and the solver's units.

    Integrating ψ'² by parts turns the quadratic part of E into ωN, minus ∫uF where the equation has F.
    """
    norm, rest = (length * sum(column) for column in zip(*parts, strict=True))
    return norm, omega * norm + energy * rest


@dataclass(frozen=True, eq=False)
class Profile:
    """The chain from the launch, M empty wells before the code, with Bloch tails on either side."""

    lattice: Lattice
    chain: Chain
    M: int
    K: int

    @property
    def length(self) -> int:
        """The number of symbols."""
        return len(self.chain.growth) // self.lattice.model.steps - self.M - self.K

    @property
    def span(self) -> tuple[float, float]:
        """The x of the launch and of the end."""
        launch, end = self.lattice.grid.x(np.array([0, len(self.chain.growth)]) + self.first_node).tolist()
        return launch, end

    @property
    def first_node(self) -> int:
        """The launch, among the nodes of the lattice's grid."""
        return (1 - self.M) * self.lattice.model.steps

    @property
    def x(self) -> Array:
        """That of each node."""
        return self.lattice.x(1 - self.M, self.M + self.length + self.K)

    @cached_property
    def amplitudes(self) -> tuple[mpfr, mpfr]:
        """ε, and its counterpart at the end: the last node is that multiple of its end's direction."""
        lattice = self.lattice
        wells = self.chain.nodes[:: lattice.model.steps]

        def amplitude(states: Array, end: End, jacobians: Array) -> mpfr:
            if not (k := first_sound(states)) or lattice.grid.alike:
                size = unbounded(float(states[k] @ end.direction))
                return UNBOUNDED.div(size, UNBOUNDED.pow(unbounded(end.multiplier), k))
            # The end has underflowed. Taken backwards, a segment swaps its diagonal and turns its slopes.
            count, turn = k * lattice.model.steps, (1, -end.outwards)
            tangents, growth = np.empty((count + 1, 2)), np.empty(count)
            tangents[0] = end.direction * turn
            orient(np.ascontiguousarray(jacobians[:count]), tangents, growth)
            size = unbounded(float(states[k] * turn @ tangents[-1]))
            return UNBOUNDED.div(size, UNBOUNDED.exp(unbounded(float(np.log(growth).sum()))))

        forwards = self.chain.jacobians
        backwards = forwards if lattice.grid.alike else forwards[::-1, [3, 1, 2, 0]]
        return amplitude(wells, lattice.left, forwards), amplitude(wells[::-1], lattice.right, backwards)

    def refitted(self, lattice: Lattice, M: int, K: int, parity: int = 0) -> "Profile":
        """The same soliton solved again: on another grid, with other M and K, or at almost the same ω and A.

        A `parity` needs M = K + 1, which puts the launch and the end equally far from the code.
        """
        lattice = lattice.between(1 - M, self.length + K + 1)
        model, wells = lattice.model, (1 - M, M + self.length + K)
        same_nodes = lattice.grid.alike and lattice.grid == self.lattice.grid
        before = self.states(*wells) if same_nodes else self.at(lattice.x(*wells)).T
        guess = before.copy()
        guess[0] = lattice.direction * (guess[0] @ lattice.direction)
        if chain := relax(model, guess, lattice.direction, lattice.end_row, parity):
            moved, compared = (
                np.abs(chain.nodes[:, 0] - before[:, 0]).max() / self.peak,
                parity and self.chain.parity,
            )
            indices = morse_index(lattice, chain, compared), morse_index(self.lattice, self.chain, compared)
            # With W, ω may be a linear level, and then the count for ψ = 0 is left to rounding.
            if moved < (0.2 if indices[0] == indices[1] else 1e-4 if lattice.grid.medium.W else 0):
                return Profile(lattice, chain, M, K)
        raise NoSolutionError(
            f"the soliton at {lattice.equation.place()} is too near a fold or a pitchfork to be told from the"
            " one that it meets there: move ω a little"
        )

    def widened(self, lattice: Lattice, M: int, K: int, parity: int) -> "Profile":
        """`refitted` with at least so many empty wells, and as many more as a parity needs."""
        if parity:
            M = max(M, K + 1)
            K = M - 1
        return self.refitted(lattice, M, K, parity)

    @cached_property
    def peak(self) -> float:
        """The largest |ψ|."""
        nodes, model = self.chain.nodes, self.lattice.model
        first = min(max(int(np.abs(nodes[:, 0]).argmax()) - 1, 0), len(nodes) - 3)
        segments, offsets = (
            first + _AROUND_PEAK // 16,
            np.outer(model.widths(2, first), _AROUND_PEAK[:16] / 16),
        )
        return float(np.abs(sample(model, segments, nodes[segments], offsets.ravel())[0]).max())

    def at(self, x: Array) -> Array:
        """ψ and its slope in the solver's units at the user's x, as two rows: 0 at ±∞, and NaN at NaN."""
        lattice, nodes = self.lattice, self.chain.nodes
        values, near = (
            np.where(np.isnan(x), x, np.zeros((2, len(x)))),
            np.abs(x) < 1e15 * lattice.grid.medium.length,
        )
        (launch, stop), last = self.span, len(nodes) - 1
        if (inside := (launch <= x) & (x <= stop)).any():
            segments, offsets = self._locate(x[inside])
            # An end may come out in the segment beyond it.
            offsets = np.where(
                segments < 0, 0, np.where(segments < last, offsets, lattice.model.widths(1, last - 1))
            )
            segments = segments.clip(0, last - 1)
            values[:, inside] = sample(lattice.model, segments, nodes[segments], offsets)
        for end, state, beyond in (lattice.left, nodes[0], x < launch), (lattice.right, nodes[-1], x > stop):
            if (beyond := beyond & near).any():
                values[:, beyond] = self._in_tail(end, state, x[beyond])
        return values

    def _in_tail(self, end: End, state: Array, x: Array) -> Array:
        """ψ and its slope beyond an end, at which they are `state`, from the period next to that end."""
        grid, right = self.lattice.grid, end.outwards > 0
        length, count = end.wells // grid.cells.count * grid.medium.d, len(end.matrices)
        periods = np.floor((x - self.span[right]) * end.outwards / length)
        segments, offsets = self._locate(x - end.outwards * periods * length)
        segments -= len(self.chain.growth) if right else -count
        offsets = np.where(
            segments < 0, 0, np.where(segments < count, offsets, end.model.widths(1, count - 1))
        )
        segments = segments.clip(0, count - 1)
        values = sample(end.model, segments, end.tail[segments], offsets)
        return values * (state @ end.direction * np.power(end.multiplier, -periods))

    def states(self, well: int, wells: int) -> Array:
        """ψ and its slope at the nodes from a well to so many wells later, be they in the chain or a tail."""
        lattice, nodes, steps = self.lattice, self.chain.nodes, self.lattice.model.steps
        k, last = np.arange(well * steps, (well + wells) * steps + 1) - self.first_node, len(nodes) - 1
        states = nodes[k.clip(0, last)]
        for end, node, beyond in (lattice.left, 0, k < 0), (lattice.right, last, k > last):
            states[beyond] = end.states(k[beyond] - node) * (nodes[node] @ end.direction)
        return states

    def _locate(self, x: Array) -> tuple[Indices, Array]:
        segments, offsets = self.lattice.grid.locate(x)
        return segments - self.first_node, offsets

    def integrals(self) -> tuple[Real, Real]:
        """The norm and the energy."""
        lattice, nodes, medium = self.lattice, self.chain.nodes, self.lattice.grid.medium
        parts = [inner_integrals(lattice.model, nodes)]
        for end, state in (lattice.left, nodes[0]), (lattice.right, nodes[-1]):
            u, g, weights = quadrature(end.model._replace(terms=lattice.model.terms), end.tail, linear=True)
            period = (np.array((u, *lattice.model.terms.tail_energy(g, u))) @ weights).tolist()
            parts.append(tail_integrals(period, end.multiplier, math.hypot(*state)))
        return norm_and_energy(float(lattice.equation.omega), medium.length, medium.energy, *parts)

    @cached_property
    def _stretch(self) -> Array:
        """ln of the factor by which a small change in ε has grown at each node."""
        return np.concatenate(([0], np.cumsum(np.log(self.chain.growth))))

    def neighbour(self, offset: mpfr, x: Array) -> Array:
        """ψ at the increasing points x on the orbit launched at ε + `offset`; NaN after its collapse.

        It is the soliton itself until the two are 10⁻⁸ apart, and an orbit of its own from there: good to
        seven digits, which is enough to draw.
        """
        model, chain = self.lattice.model, self.chain
        size = self._stretch + float(UNBOUNDED.log(UNBOUNDED.abs(offset)))
        apart = size > math.log(1e-8 * model.amplitude)
        node = max(int(apart.argmax()) - 1, 0) if apart.any() else len(size) - 1
        # The small push outwards keeps an end of a bracket on its collapsing side.
        state = chain.nodes[node] + chain.tangents[node] * (
            math.exp(size[node]) * (1 + 1e-6) * (1 if offset > 0 else -1)
        )
        segments, offsets = self._locate(x)
        values, later = self.at(x)[0], segments >= node
        widths = model.widths(len(model.table) // PARTS)
        stops = segments[later] + offsets[later] / widths[segments[later] % len(widths)]
        values[later] = carry(model, node, state[None], stops, 1e3 * model.amplitude)[:, 0, 0]
        if self.lattice.grid.medium.W:
            values[segments >= len(widths)] = math.nan
        if node == 0:
            values[~later] = self._in_tail(self.lattice.left, state, x[~later])[0]
        return values
