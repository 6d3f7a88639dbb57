"""A soliton's profile at any x, and its integrals."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gmpy2 import mpfr

from solver.errors import NoSolutionError
from solver.flow.coefficients import Model
from solver.flow.flight import carry
from solver.flow.segments import integrate, sample
from solver.linear.floquet import MIRROR, Lattice
from solver.numbers.decimals import Real
from solver.numbers.multiprecision import UNBOUNDED, unbounded
from solver.orbit.cell import morse_index
from solver.orbit.newton import Chain, relax
from solver.runtime.arrays import Array


def first_sound(wells: Array) -> int:
    """The index of the first state that is far from underflow."""
    return int(np.argmax(np.abs(wells).sum(axis=1) > 1e-200))


def powers(flow: Model, model: Model, nodes: Array) -> list[Real]:
    """∫ψ², ∫gψ⁴ and ∫qψ⁶, with the g and q of `model`, along nodes that solve `flow`."""
    parts = np.empty((3, len(nodes) - 1))
    integrate(flow, model.g, nodes, parts)
    return (parts.sum(axis=1) * (1, 1, model.q)).tolist()


def norm_and_energy(omega: Real, inside: list[Real], outside: list[Real]) -> tuple[Real, Real]:
    """N and E from ∫ψ², ∫gψ⁴ and ∫qψ⁶ where ψ solves the full equation, and where it solves the linear one.

    Integrating ψ'² by parts turns the quadratic part of E into ωN minus the nonlinear terms inside.
    """
    norm = inside[0] + outside[0]
    return norm, omega * norm + (outside[1] - inside[1]) / 2 + (outside[2] - 2 * inside[2]) / 3


def tail_integrals(period: list[Real], multiplier: Real, launch: Real, end: Real) -> list[Real]:
    """The three integrals over both Bloch tails, from those over one period of the decaying solution."""
    return [
        value * (launch**power + end**power) / (1 - multiplier**-power)
        for value, power in zip(period, (2, 4, 6), strict=True)
    ]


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
        return self.lattice.equation.well(1 - self.M), self.lattice.equation.well(self.length + self.K + 1)

    @cached_property
    def amplitudes(self) -> tuple[mpfr, mpfr]:
        """ε, and its counterpart at the end: the last node is that multiple of (ξ, −η)."""
        lattice = self.lattice
        wells = self.chain.nodes[:: lattice.model.steps]

        def amplitude(states: Array) -> mpfr:
            k = first_sound(states)
            return UNBOUNDED.div(
                unbounded(float(states[k] @ lattice.direction)),
                UNBOUNDED.pow(unbounded(lattice.multiplier), k),
            )

        return amplitude(wells), amplitude(wells[::-1] * MIRROR)

    def refitted(self, lattice: Lattice, M: int, K: int, parity: int = 0) -> "Profile":
        """The same soliton solved again: on another grid, with other M and K, or at almost the same ω and A.

        A `parity` needs M = K + 1, which puts the launch and the end equally far from the code.
        """
        model = lattice.model
        x = lattice.equation.well(1 - M) + np.arange((M + self.length + K) * model.steps + 1) * model.spacing
        before = self.at(x).T
        guess = before.copy()
        guess[0] = lattice.direction * (guess[0] @ lattice.direction)
        if chain := relax(model, guess, lattice.direction, lattice.end_row, parity):
            near = np.abs(chain.nodes[:, 0] - before[:, 0]).max() < 0.2 * self.peak
            compared = parity and self.chain.parity
            if near and morse_index(lattice, chain, compared) == morse_index(
                self.lattice, self.chain, compared
            ):
                return Profile(lattice, chain, M, K)
        raise NoSolutionError(
            f"the soliton at ω = {lattice.equation.omega:.8g}, A = {lattice.equation.A:.8g} is too near a"
            " fold or a pitchfork to be told from the one that it meets there: move ω a little"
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
        node = int(np.abs(self.chain.nodes[:, 0]).argmax())
        x = self.span[0] + (node + np.linspace(-0.5, 0.5, 16)) * self.lattice.model.spacing
        return float(np.abs(self.at(x)[0]).max())

    def at(self, x: Array) -> Array:
        """ψ and ψ' at the points x, as two rows. They are zero at ±∞, and NaN at NaN."""
        (launch, end), nodes, lattice = self.span, self.chain.nodes, self.lattice
        values = np.where(np.isnan(x), x, np.zeros((2, len(x))))
        inside = (launch <= x) & (x <= end)
        found = np.empty((2, np.count_nonzero(inside)))
        sample(lattice.model, nodes, round(launch / lattice.model.spacing), x[inside], found)
        values[:, inside] = found
        if (left := (x < launch) & (x > -1e15)).any():
            values[:, left] = lattice.growing(x[left] - launch) * (nodes[0] @ lattice.direction)
        if (right := (x > end) & (x < 1e15)).any():
            amplitude = (nodes[-1] * MIRROR) @ lattice.direction
            values[:, right] = lattice.growing(end - x[right]) * (amplitude * MIRROR[:, None])
        return values

    def integrals(self) -> tuple[Real, Real]:
        """The norm and the energy."""
        lattice, nodes = self.lattice, self.chain.nodes
        model = lattice.model
        period = powers(model.linear(), model, lattice.tail)
        outside = tail_integrals(period, lattice.multiplier, math.hypot(*nodes[0]), math.hypot(*nodes[-1]))
        return norm_and_energy(float(lattice.equation.omega), powers(model, model, nodes), outside)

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
        well = node // model.steps
        origin, start = self.span[0] + well * math.pi, (node - well * model.steps) * model.spacing
        values, later = self.at(x)[0], x >= origin + start
        values[later] = carry(model, start, state[None], x[later] - origin, 1e3 * model.amplitude)[:, 0, 0]
        if node == 0:
            values[~later] = self.lattice.growing(x[~later] - origin)[0] * (state @ self.lattice.direction)
        return values
