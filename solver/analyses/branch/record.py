"""A branch as plain numbers. They need neither numba nor NumPy, and they pickle."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from solver.analyses.stability.record import Stability, Verdict
from solver.analyses.stability.spectra import Modes
from solver.model.codes import Code
from solver.numbers.decimals import known
from solver.numbers.parsing import Exact

Kind = Literal["regular", "fold", "breaking", "crossing"]
End = Literal["target", "edge", "mode", "limit", "mirror", "lost"]

_REGULAR_ERROR, _LOCATED_ERROR = 1e-10, 2e-8
"""The relative errors of the norm at a regular point, and at one of those."""


class Doubt(NamedTuple):
    """How far an event that was not located may be from its point: in the parameter, and relatively in N."""

    place: float
    norm: float


class AtNorm(NamedTuple):
    """The `omegas` at which a code has some norm, and in words the range that was `searched`."""

    omegas: tuple[Exact, ...]
    code: Code
    searched: str


class Eigenvalue(NamedTuple):
    """`krein` is the signature of a mode, and 0 for an eigenvalue that grows."""

    value: complex
    error: float
    krein: int


@dataclass(frozen=True, slots=True)
class DiagramPoint:
    """A point of a branch, and its stability and its modes if they were asked for.

    `rounding` is the relative error of the linear problem, which is large only beside a very narrow band.
    `value` is that of the parameter that varies, and `value_error` its error at a fold or a breaking.
    A `code` starts in this `cell`. At a `nameless` point the last code that was read does not hold.
    """

    value: float
    value_error: float
    omega: float
    A: float
    norm: float
    energy: float
    kind: Kind
    code: Code | None
    doubt: Doubt | None = None
    rounding: float = 0.0
    cell: int | None = None
    nameless: bool = False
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

    def shown(self, parameter: str) -> dict[str, Decimal]:
        """Its numbers, with their known digits. A regular point is a soliton at exactly its parameters."""
        exact = {"omega": self.omega, "A": self.A, parameter: self.value}
        place = {name: Decimal(repr(value).removesuffix(".0")) for name, value in exact.items()}
        error = max(_REGULAR_ERROR, 4 * self.rounding)
        if self.kind in ("fold", "breaking"):
            doubt = self.doubt or Doubt(0, 0)
            place[parameter] = known(self.value, max(self.value_error, doubt.place))
            error = max(_LOCATED_ERROR, 100 * self.rounding, doubt.norm)
        return place | {
            "norm": known(self.norm, error * self.norm),
            "energy": known(self.energy, error * (abs(self.energy) + abs(self.omega) * self.norm)),
        }


class Border(NamedTuple):
    """Two neighbours among the judged points, between which the verdict changes."""

    before: DiagramPoint
    after: DiagramPoint
    verdicts: tuple[Verdict, Verdict]

    def interval(self) -> tuple[Decimal, Decimal]:
        """The parameter's two values, rounded outwards to a tenth of the distance between them."""
        low, high = sorted(Decimal(point.value) for point in (self.before, self.after))
        unit = Decimal(1).scaleb(max((high - low).adjusted() - 1, max(-low, high).adjusted() - 12))
        return low.quantize(unit, ROUND_FLOOR), high.quantize(unit, ROUND_CEILING)


@dataclass(frozen=True, slots=True)
class Leg:
    """The way from a soliton towards one target. It has no `end` while its points are still arriving.

    If it ends at the `edge` of a band, the band begins at that value of the parameter. If it ends on a linear
    `mode`, that is the value there, with its known digits.
    """

    points: tuple[DiagramPoint, ...] = ()
    end: End | None = None
    note: str | None = None
    edge: float | None = None
    mode: Decimal | None = None

    @property
    def borders(self) -> list[Border]:
        """In the order met."""
        judged = [(s, s.stability.verdict) for s in self.points if s.stability and s.kind == "regular"]
        return [Border(a, b, (one, other)) for (a, one), (b, other) in pairwise(judged) if one != other]

    def named_at(self, index: int) -> DiagramPoint | None:
        """The point whose code was read between the folds on either side of this one, if there is one.

        If the code changed there, it is the last one read up to the point.
        """
        if self.points[index].nameless:
            return None
        folds = [k for k, point in enumerate(self.points) if point.kind == "fold"]
        first = max((k for k in folds if k < index), default=0)
        last = min((k for k in folds if k >= index), default=len(self.points))
        nearest = *reversed(self.points[first : index + 1]), *self.points[index:last]
        return next((point for point in nearest if point.code), None)


@dataclass(frozen=True, slots=True)
class Trace:
    """A code's branch, in one direction or both. `edges` are where bands begin, in the parameter."""

    code: Code
    parameter: str
    legs: tuple[Leg, ...]
    edges: tuple[float, ...] = ()

    def places(self) -> Iterator[tuple[int, int]]:
        """Each point's leg and index, along the curve: of two legs, the first is walked backwards."""
        first, *others = (len(leg.points) for leg in self.legs)
        yield from ((0, k) for k in (reversed(range(first)) if others else range(first)))
        yield from ((1, k) for count in others for k in range(min(first, 1), count))

    @property
    def points(self) -> list[DiagramPoint]:
        return [self.legs[leg].points[k] for leg, k in self.places()]

    @property
    def returns_as(self) -> list[Code]:
        return [point.code for leg in self.legs for point in leg.points[1:] if point.code]

    def without(self, *names: str) -> "Trace":
        """The same with no `stability` or no `modes` at its points."""
        nothing: dict[str, Any] = dict.fromkeys(names)

        def plain(leg: Leg) -> Leg:
            return replace(leg, points=tuple(replace(s, **nothing) if s.stability else s for s in leg.points))

        return replace(self, legs=tuple(map(plain, self.legs)))

    def met(self, kind: Kind) -> list[DiagramPoint]:
        """The points of one kind, in the order met."""
        return [point for leg in self.legs for point in leg.points if point.kind == kind]
