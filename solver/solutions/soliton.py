"""A solved soliton: its numbers, its brackets and its profile."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple, overload

import gmpy2
import numpy as np
from flint import arb
from gmpy2 import mpfr
from numpy.typing import ArrayLike, NDArray

from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Bracket, ErrorEstimate, OrbitPoint, Stage
from solver.model.settings import DEFAULT_DIGITS, MAX_DIGITS, Settings
from solver.numbers.balls import precision, to_mpfr
from solver.numbers.decimals import Real, known, log10, significant
from solver.numbers.multiprecision import UNBOUNDED, power_of_ten
from solver.numbers.shielding import shielded
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array


class Way(NamedTuple):
    """How a soliton was found, as in its attributes."""

    route: str
    brackets: tuple[Bracket, ...] = ()
    note: str | None = None
    stages: tuple[Stage, ...] = ()


@dataclass(frozen=True, eq=False)
class Soliton:
    """The solution with a given code. Call it for ψ(x).

    `digits` are the digits reached. `epsilon` is always an `mpfr`;
    the other numbers are floats if doubles gave those digits, and `mpfr` otherwise. `route` says how it was
    found, and `note`, if there is one, is something that the user should be told. Where there are no
    `brackets`, `stages` give the way to it, and how its error fell. These four are worked out when one of
    them is first read.
    """

    equation: Equation
    code: Code
    settings: Settings = field(repr=False)
    digits: int
    multiplier: Real
    epsilon: mpfr
    norm: Real
    energy: Real
    error: ErrorEstimate
    _way: "Way | Callable[[Soliton], Way]" = field(repr=False)
    _profile: Profile = field(repr=False)
    _precise_nodes: NDArray[np.object_] | None = field(default=None, repr=False)
    _limited: bool = field(default=False, repr=False)
    """Whether more arithmetic would give no more digits."""

    @cached_property
    @shielded
    def _known_way(self) -> Way:
        return self._way if isinstance(self._way, Way) else self._way(self)

    @property
    def route(self) -> str:
        return self._known_way.route

    @property
    def brackets(self) -> tuple[Bracket, ...]:
        return self._known_way.brackets

    @property
    def note(self) -> str | None:
        return self._known_way.note

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self._known_way.stages

    @property
    def M(self) -> int:
        """The empty wells from the launch to the code."""
        return self._profile.M

    @property
    def K(self) -> int:
        """The empty wells after the code."""
        return self._profile.K

    @property
    def L(self) -> int:
        """The number of linear levels below ω in the first symbol's cell."""
        return self._profile.lattice.L

    @property
    def gap(self) -> int:
        """The number of the gap that holds ω."""
        return self._profile.lattice.gap.index

    @property
    def psi_inf(self) -> float:
        return self.settings.psi_inf

    @cached_property
    def digits_wanted(self) -> int:
        """The digits asked for. Automatic ones reach three places into the thinnest bracket."""
        if self.settings.digits:
            return self.settings.digits
        depths = (log10(self.epsilon) - log10(bracket.width) for bracket in self.brackets)
        return max(math.ceil(max(depths, default=0)) + 3, DEFAULT_DIGITS)

    @property
    def final(self) -> bool:
        """False for a result in doubles that its solve goes on to refine."""
        return self._limited or self.digits >= min(self.digits_wanted, MAX_DIGITS)

    @property
    def peak(self) -> float:
        """The largest |ψ|, to about four digits."""
        return self._profile.peak

    @property
    def span(self) -> tuple[float, float]:
        """The x of the launch and of the end. Outside them ψ is the decaying Bloch solution."""
        return self._profile.span

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: ArrayLike) -> Array: ...
    def __call__(self, x: ArrayLike) -> float | Array:
        """ψ at a number or an array of any shape, in doubles."""
        return self._evaluate(x, 0)

    @overload
    def derivative(self, x: float) -> float: ...
    @overload
    def derivative(self, x: ArrayLike) -> Array: ...
    def derivative(self, x: ArrayLike) -> float | Array:
        """ψ' at a number or an array of any shape, in doubles."""
        return self._evaluate(x, 1)

    @shielded
    def _evaluate(self, x: ArrayLike, order: int) -> float | Array:
        points = np.asarray(x, dtype=float)
        values: Array = self._profile.at(points.ravel())[order].reshape(points.shape)
        values = values / self.equation.medium.length**order
        return values if values.ndim else float(values)

    @cached_property
    def orbit(self) -> tuple[OrbitPoint, ...]:
        """The m + 2 wells from the one before the code to the one after."""
        return at_wells(self, range(len(self.code) + 2))

    def samples(self) -> tuple[list[Real], list[Real], list[Real]]:
        """x, ψ and ψ' on the solver's grid from the launch to the end, with all their digits."""
        return at_nodes(self, range(len(self._profile.chain.nodes)))

    @property
    def psi_error(self) -> Real:
        """Half a unit in the last place of ψ that `digits` promises."""
        return self._last_place(self.peak)

    @cached_property
    def dpsi_error(self) -> Real:
        """The same for ψ'."""
        return self._last_place(
            float(np.abs(self._profile.chain.nodes[:, 1]).max()) / self.equation.medium.length
        )

    @shielded
    def _last_place(self, largest: float) -> mpfr:
        return UNBOUNDED.mul(power_of_ten(math.floor(log10(largest)) + 1 - self.digits), 0.499)

    @shielded
    def shown(self, name: Literal["epsilon", "norm", "energy", "multiplier"]) -> Decimal:
        """One of the numbers, with the digits that are known and no more than were asked for."""
        value: Real = getattr(self, name)
        scale = UNBOUNDED.abs(value)
        if name == "energy":
            # E is a difference of terms as large as ωN.
            scale = UNBOUNDED.add(scale, UNBOUNDED.mul(self.norm, abs(self.equation.omega)))
        error, lattice = self.error.rounding, self._profile.lattice
        if lattice.lattice_error and name in ("epsilon", "multiplier"):
            error += lattice.total_error * (1 + lattice.decay) * (self.M if name == "epsilon" else 1)
        return known(value, UNBOUNDED.mul(scale, error), self.digits)

    @shielded
    def edge_orbits(self, level: int, x: ArrayLike) -> tuple[Array, Array]:
        """ψ on the orbits from the two ends of `brackets[level]`, at increasing x; NaN after the collapse."""
        bracket, points = self.brackets[level], np.asarray(x, dtype=float)
        return self._profile.neighbour(bracket.left_offset, points), self._profile.neighbour(
            bracket.right_offset, points
        )

    def _repr_html_(self) -> str:
        return html_table(
            "Soliton",
            {
                "equation": self.equation,
                "code": self.code,
                "gap": self.gap,
                "norm": self.shown("norm"),
                "energy": self.shown("energy"),
                "digits": self.digits,
                "truncation error": significant(self.error.truncation, 2),
                "route": self.route,
                "note": self.note,
            },
        )


# What follows is for the rest of the solver. As attributes it would be part of the public API.


def profile_of(soliton: Soliton) -> Profile:
    return soliton._profile


def is_lazy(soliton: Soliton) -> bool:
    """Whether its brackets were left until they are read."""
    return not isinstance(soliton._way, Way)


def way_so_far(soliton: Soliton) -> Way:
    """Its route and note, without a search for brackets that nobody has asked for."""
    return soliton._way if isinstance(soliton._way, Way) else Way("joined")


def precise_nodes_of(soliton: Soliton) -> NDArray[np.object_] | None:
    """ψ and ψ' at the profile's nodes as `mpfr`, or None if doubles hold all the digits."""
    return soliton._precise_nodes


def at_wells(soliton: Soliton, wells: range, skipped: int = 0) -> tuple[OrbitPoint, ...]:
    """The orbit at some wells, numbered and placed as if the code began `skipped` symbols later."""
    steps, ahead = soliton._profile.lattice.model.steps, soliton.M - 1 + skipped
    nodes = range((ahead + wells.start) * steps, (ahead + wells.stop) * steps, steps)
    return tuple(OrbitPoint(*point) for point in zip(*at_nodes(soliton, nodes, skipped), strict=True))


@shielded
def at_nodes(soliton: Soliton, indices: range, skipped: int = 0) -> tuple[list[Real], list[Real], list[Real]]:
    """x, ψ and ψ' at some nodes of the grid, with all their digits."""
    profile, grid = soliton._profile, soliton._profile.lattice.grid
    nodes = np.array(indices) + profile.first_node - skipped * grid.steps
    if soliton._precise_nodes is None:
        psi, dpsi = (profile.chain.nodes[indices] / (1, grid.medium.length)).T.tolist()
        return grid.x(nodes).tolist(), psi, dpsi
    psi, dpsi = soliton._precise_nodes[indices].T
    with gmpy2.context(precision=soliton.epsilon.precision), precision(soliton.epsilon.precision + 32):
        length = to_mpfr(grid.medium.exact_period() / arb.pi())
        return list(map(to_mpfr, grid.exact_x(nodes.tolist()))), psi.tolist(), (dpsi / length).tolist()
