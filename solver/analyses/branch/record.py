"""A branch as plain numbers. They need neither numba nor NumPy, and they pickle."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from solver.analyses.stability.record import Stability, Verdict
from solver.analyses.stability.spectra import Modes
from solver.errors import InputError
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.numbers.decimals import known
from solver.numbers.parsing import Number, parse_number

Kind = Literal["regular", "fold", "breaking", "crossing"]
End = Literal["target", "edge", "mirror", "lost"]
Parameter = Literal["omega", "A"]

_PLACE_ERROR = 4.9e-10
"""The error in the parameter at a fold or a symmetry breaking."""
_REGULAR_ERROR, _LOCATED_ERROR = 1e-10, 2e-8
"""The relative errors of the norm at a regular point, and at one of those."""


class Doubt(NamedTuple):
    """How far an event that was not located may be from its point: in the parameter, and relatively in N."""

    place: float
    norm: float


class Eigenvalue(NamedTuple):
    """`krein` is the signature of a mode, and 0 for an eigenvalue that grows."""

    value: complex
    error: float
    krein: int


@dataclass(frozen=True, slots=True)
class Spot:
    """A point of a branch, and its stability and its modes if they were asked for.

    `rounding` is the relative error of the linear problem, which is large only beside a very narrow band.
    """

    omega: float
    A: float
    norm: float
    energy: float
    kind: Kind
    code: Code | None
    doubt: Doubt | None = None
    rounding: float = 0.0
    stability: Stability | None = None
    modes: Modes | None = None

    def eigenvalues(self) -> list[Eigenvalue]:
        """The unstable ones, and then the modes."""
        growing = (
            zip(self.stability.eigenvalues, self.stability.errors, strict=True) if self.stability else ()
        )
        return [Eigenvalue(value, error, 0) for value, error in growing] + [
            Eigenvalue(mode.eigenvalue, mode.error, mode.krein)
            for mode in (self.modes.modes if self.modes else ())
        ]

    def shown(self, parameter: Parameter) -> dict[str, Decimal]:
        """Its numbers, with their known digits. A regular point is a soliton at exactly its ω and A."""
        place = {name: Decimal(repr(getattr(self, name)).removesuffix(".0")) for name in ("omega", "A")}
        error = max(_REGULAR_ERROR, 4 * self.rounding)
        if self.kind in ("fold", "breaking"):
            doubt = self.doubt or Doubt(0, 0)
            place[parameter] = known(getattr(self, parameter), max(_PLACE_ERROR, doubt.place))
            error = max(_LOCATED_ERROR, 100 * self.rounding, doubt.norm)
        return place | {
            "norm": known(self.norm, error * self.norm),
            "energy": known(self.energy, error * (abs(self.energy) + abs(self.omega) * self.norm)),
        }


class Border(NamedTuple):
    """Two neighbours among the judged points, between which the verdict changes."""

    before: Spot
    after: Spot
    verdicts: tuple[Verdict, Verdict]

    def interval(self, parameter: Parameter) -> tuple[Decimal, Decimal]:
        """The parameter's two values, rounded outwards to a tenth of the distance between them."""
        low, high = sorted(Decimal(getattr(spot, parameter)) for spot in (self.before, self.after))
        unit = Decimal(1).scaleb(max((high - low).adjusted() - 1, -12))
        return low.quantize(unit, ROUND_FLOOR), high.quantize(unit, ROUND_CEILING)


@dataclass(frozen=True, slots=True)
class Leg:
    """The way from a soliton towards one target. It has no `end` while its points are still arriving."""

    spots: tuple[Spot, ...] = ()
    end: End | None = None
    note: str | None = None

    @property
    def borders(self) -> list[Border]:
        """In the order met."""
        judged = [(s, s.stability.verdict) for s in self.spots if s.stability and s.kind == "regular"]
        return [Border(a, b, (one, other)) for (a, one), (b, other) in pairwise(judged) if one != other]

    def code_at(self, index: int) -> Code | None:
        """The code that was read between the folds on either side of a point, if one was.

        If a pitchfork changed its letters, it is the last one read up to the point.
        """
        folds = [k for k, spot in enumerate(self.spots) if spot.kind == "fold"]
        first = max((k for k in folds if k < index), default=0)
        last = min((k for k in folds if k >= index), default=len(self.spots))
        nearest = *reversed(self.spots[first : index + 1]), *self.spots[index:last]
        return next((spot.code for spot in nearest if spot.code), None)


@dataclass(frozen=True, slots=True)
class Trace:
    """A code's branch, in one direction or both. `edges` are those of the gap, in the parameter."""

    code: Code
    parameter: Parameter
    legs: tuple[Leg, ...]
    edges: tuple[float, float] | None = None

    def places(self) -> Iterator[tuple[int, int]]:
        """Each point's leg and index, along the curve: of two legs, the first is walked backwards."""
        first, *others = (len(leg.spots) for leg in self.legs)
        yield from ((0, k) for k in (reversed(range(first)) if others else range(first)))
        yield from ((1, k) for count in others for k in range(min(first, 1), count))

    @property
    def spots(self) -> list[Spot]:
        return [self.legs[leg].spots[k] for leg, k in self.places()]

    @property
    def returns_as(self) -> list[Code]:
        return [spot.code for leg in self.legs for spot in leg.spots[1:] if spot.code]

    def without(self, *names: str) -> "Trace":
        """The same with no `stability` or no `modes` at its points."""
        nothing: dict[str, Any] = dict.fromkeys(names)

        def plain(leg: Leg) -> Leg:
            return replace(leg, spots=tuple(replace(s, **nothing) if s.stability else s for s in leg.spots))

        return replace(self, legs=tuple(map(plain, self.legs)))

    def met(self, kind: Kind) -> list[Spot]:
        """The points of one kind, in the order met."""
        return [spot for leg in self.legs for spot in leg.spots if spot.kind == kind]


def branch_target(equation: Equation, to: Number | None, to_A: Number | None) -> tuple[Parameter, float]:
    """The parameter to vary and its target, checked."""
    parameter: Parameter
    if to is not None and to_A is None:
        parameter, start, target = "omega", equation.omega, parse_number(to, "to", "the target ω")
    elif to is None and to_A is not None:
        parameter, start, target = "A", equation.A, equation.at(A=to_A).A
    else:
        raise InputError("a branch needs one target: either an ω (--to) or an A (--to-A)", "to")
    if abs(target - start) < 1e-9 * (1 + abs(start)):
        raise InputError(f"the target {target} is where the branch starts: take another", "to")
    return parameter, float(target)
