"""A soliton's branch in any parameter: its points, its folds, and the codes that it comes back as.

A symmetric soliton is kept symmetric, and its breakings are located by the index of the modes with the other
parity. An asymmetric branch stops short of its pitchfork, which is then located on the symmetric branch.
Empty wells are added as the tails grow.
"""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from solver.analyses.branch.endings import linear_end, why_endless
from solver.analyses.branch.extent import Extent, find_extent
from solver.analyses.branch.judging import Submit, Task, is_quick, judgements
from solver.analyses.branch.naming import Name, levels_differ, may_be_renamed, mirror_name, read_name
from solver.analyses.branch.packing import Packed, pack, slowest_decay, unpack
from solver.analyses.branch.parameters import branch_targets, parameter_values, unit_of
from solver.analyses.branch.record import DiagramPoint, Doubt, End, Kind, Leg, Trace
from solver.analyses.stability.record import DEFAULT_THRESHOLD, Stability, parse_threshold
from solver.analyses.stability.spectra import Modes
from solver.errors import InputError, NoSolutionError
from solver.linear.bands import find_gap
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import last_step
from solver.numbers.decimals import known
from solver.numbers.parsing import Number
from solver.numbers.shielding import shielded
from solver.orbit.continuation import follow
from solver.orbit.events import Step
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import rough_solve, true_profile

EDGE, EDGE_DECAY = 1e-3, 0.25
"""A branch stops within this share of the gap from a band, once its tails also have ln|λ| below this.

That is at about a sixtieth of a narrow band's width. Humps n wells apart fold near ln|λ| = π/√n.
"""
_PLACE_ERROR = 4.9e-10
"""The error in the parameter at a fold or a symmetry breaking, in its own unit."""
_BLURRED = 1e-6
"""The relative rounding error of the linear problem at which a branch stops short of a very narrow band."""
_BLURRED_NOTE = "the band is too narrow for doubles, so any fold between here and the band is not seen"


@dataclass(frozen=True, eq=False)
class BranchPoint:
    """A soliton on a branch. Call it for ψ(x).

    `value` is that of the parameter that varies. `norm` and `energy` are good to 9 digits for this point's
    `equation`, or fewer beside a very narrow band or with a table for U.
    The place of a `fold`, or of a symmetry `breaking`, is good to 10⁻⁹, and the norm there to 7 digits.
    If it is not `located`, the event is only near this point. A `crossing` is the first point past any other
    meeting with a branch, and is never located.

    `code` is set at the first point, and after each fold at the first point where it could be read; and
    wherever else it changes. Its first symbol is in this `cell`.
    """

    value: float
    omega: float
    A: float
    norm: float
    energy: float
    kind: Kind
    code: Code | None
    cell: int | None
    _packed: Packed = field(repr=False)
    _parameter: str = field(repr=False)
    _error: float = field(repr=False)
    _doubt: Doubt | None = field(default=None, repr=False)
    _nameless: bool = field(default=False, repr=False)

    @property
    def equation(self) -> Equation:
        """Where the cells differ, the `code` names this soliton only with `at=cell`."""
        return self._packed.lattice.equation

    @property
    def located(self) -> bool:
        return self._doubt is None

    @property
    def peak(self) -> float:
        """The largest |ψ|, to about four digits."""
        return profile_at(self).peak

    def __call__(self, x: ArrayLike) -> Array:
        points = np.asarray(x, dtype=float)
        return profile_at(self).at(points.ravel())[0].reshape(points.shape)

    def _repr_html_(self) -> str:
        numbers = numbers_of(self).shown(self._parameter)
        return html_table("Point of a branch", {"kind": self.kind, "code": self.code, **numbers})


def profile_at(point: BranchPoint) -> Profile:
    return unpack(point._packed)


def packed_of(point: BranchPoint) -> Packed:
    return point._packed


def numbers_of(point: BranchPoint) -> DiagramPoint:
    """A point's numbers, without its profile."""
    rounding = point._packed.lattice.total_error
    numbers = point.value, point._error, point.omega, point.A, point.norm, point.energy
    return DiagramPoint(*numbers, point.kind, point.code, point._doubt, rounding, point.cell, point._nameless)


@dataclass(frozen=True, eq=False)
class Branch:
    """The points in the order met, and why they `end`.

    That is at the `target`; at a band's `edge` (or at the limit of |A|); on a linear `mode`; at another
    `limit`; where the branch meets a symmetric one and goes back as its own `mirror` image; or where it was
    `lost`. `note` may say more. `edges` are the values of the parameter between which it could go.
    `mode` is its value at such a mode, with the known digits.
    """

    equation: Equation
    parameter: str
    target: float
    edges: tuple[float, float]
    points: tuple[BranchPoint, ...] = field(repr=False)
    end: End
    note: str | None
    mode: Decimal | None
    _bands: tuple[float, ...] = field(default=(), repr=False)

    @property
    def folds(self) -> tuple[BranchPoint, ...]:
        return tuple(point for point in self.points if point.kind == "fold")

    @property
    def breakings(self) -> tuple[BranchPoint, ...]:
        """Where asymmetric solitons branch off symmetric ones."""
        return tuple(point for point in self.points if point.kind == "breaking")

    @property
    def codes(self) -> tuple[Code, ...]:
        """The code that it started as, and then each that it came back as."""
        return tuple(point.code for point in self.points if point.code)

    @shielded
    def spectra(
        self, *, modes: bool = False, threshold: Number = DEFAULT_THRESHOLD
    ) -> list[tuple[Stability, Modes | None]]:
        """Each point's stability, and if asked its internal modes."""
        found: list[tuple[Stability, Modes | None]] = []
        for point in self.points:
            task = Task(
                point._packed, parse_threshold(threshold), modes, None, found[-1][0] if found else None
            )
            found += filter(None, judgements([task], None))
        return found

    def _repr_html_(self) -> str:
        return html_table(
            f"Branch in {self.parameter}",
            {
                "from": self.equation,
                "towards": self.target,
                "code": self.codes[0] if self.codes else None,
                "points": len(self.points),
                "folds": len(self.folds),
                "symmetry breakings": len(self.breakings),
                "end": self.end,
                "note": self.note,
            },
        )


def branch(
    soliton: Soliton, *, to: Number | None = None, to_A: Number | None = None, vary: str = "omega"
) -> Branch:
    """Follow a soliton round its folds, as the parameter `vary` goes towards the value `to`.

    `vary` is "omega", "A", "quintic", "saturation", "kinetic" or a name in a formula.
    `to_A=x` is short for `vary="A", to=x`. Raises `InputError` for an unknown name or a wrong target.
    A branch that is lost raises nothing: see its `end`.
    """
    if to is not None and to_A is None:
        return last_step(branch_steps(soliton, to=to, vary=vary), Branch)
    if to is None and to_A is not None and vary in ("omega", "A"):
        return last_step(branch_steps(soliton, to=to_A, vary="A"), Branch)
    raise InputError("a branch needs one target: give either `to` or `to_A`", "to")


def branch_steps(
    soliton: Soliton, *, to: Number, vary: str = "omega", longest: float = 0.03, breakings: bool = True
) -> Iterator[Progress | BranchPoint | Branch]:
    """`branch`, as it happens: its points, and last the whole. `longest` is the relative length of a step."""
    equation = soliton.equation
    (target,), start = branch_targets(equation, vary, [to]), float(parameter_values(equation)[vary])
    profile = yield from true_profile(soliton)
    yield Progress("finding how far the parameter can go")
    extent = find_extent(profile.lattice, vary, target)
    family, low, high, inside = extent.family, extent.low, extent.high, extent.holds(target)
    goal = target if inside else min(max(target, low.value), high.value)
    behind, ahead = (low, high) if target > start else (high, low)
    if goal == start:
        raise NoSolutionError(f"{vary} cannot change from here: {ahead.note or 'a band begins'}")
    edge = min(EDGE, profile.lattice.nearness / 2, family(target).nearness / 2 if inside else 1)
    # The continuation takes its parameter for an energy. A power of two makes it one without rounding.
    factor = 2.0 ** round(math.log2(extent.unit / equation.medium.energy))
    is_energy = bool(unit_of(equation, vary))

    def record(step: Step, here: Profile, name: Name | None) -> BranchPoint:
        lattice, scale = here.lattice, step.point.scale * factor
        value = float(parameter_values(lattice.equation)[vary])
        size = extent.unit if is_energy else max(abs(value), scale)
        error = size * (_PLACE_ERROR + (lattice.lattice_error if is_energy else lattice.total_error))
        kind: Kind = (
            "regular" if step.kind == "target" else "breaking" if step.kind == "mirror" else step.kind
        )
        doubt = Doubt(step.doubt * scale, 4 * step.doubt) if step.doubt else None
        omega, A, norm, energy = map(float, (lattice.equation.omega, lattice.equation.A, *here.integrals()))
        code, cell = (name.code, name.cell) if name else (None, None)
        return BranchPoint(
            value, omega, A, norm, energy, kind, code, cell, pack(here), vary, error, doubt, stale
        )

    points: list[BranchPoint] = []
    end: End = "target"
    note, mode, naming, stale, tried, due, wait = None, None, False, False, math.inf, 7, 8
    last, folds = Name(soliton.code, 1, profile.lattice), 0
    try:
        steps = follow(
            lambda p, like=None: family(p * factor, like),
            start / factor,
            goal / factor,
            _at_start(profile, soliton.code, extent, start),
            longest,
            breakings=breakings,
        )
        for step in steps:
            point, kind, _ = step
            here, name = point.profile, None if points else last
            lattice, way = here.lattice, (point.p * factor - start) / (target - start)
            wide = slowest_decay(lattice) < EDGE_DECAY
            blurred = lattice.error > _BLURRED and not wide
            at_edge = lattice.nearness < edge and (wide or blurred)
            # After a fold, the branch may run into the limit behind its start.
            spent = (
                not behind.band
                and (behind.note or not is_energy)
                and way < 0.97 * (behind.value - start) / (target - start) - 1e-9
            )
            limit = behind if spent else ahead if kind == "target" and not inside else None
            if kind == "target" and (inside or goal == 0):
                here = here.refitted(family(goal, lattice), here.M, here.K, here.chain.parity)
                lattice = here.lattice
            gap = lattice.gap
            height = (lattice.equation.omega - gap.lower) / gap.width if gap.width < math.inf else way / 2
            if kind == "mirror":
                name, end = None if naming or stale else mirror_name(here, last), "mirror"
            elif kind == "fold":
                naming, stale, tried, folds = True, False, math.inf, folds + 1
            elif naming:
                if way <= 0 and abs(height - tried) > 0.1:
                    name, tried = (yield from read_name(here)), height
                    naming, last = not name, name or last
            elif (
                (passed := not stale and levels_differ(lattice, last))
                or kind == "target"
                or len(points) >= due
            ):
                due = len(points) + 8
                if passed or stale or may_be_renamed(here, last):
                    read = yield from read_name(here, last)
                    name, last = read if read and read[:2] != last[:2] else None, read or last
                    stale, wait = not (read or lattice.has_tree), 8 if name or lattice.has_tree else 2 * wait
                    due = len(points) + wait
            points.append(record(step, here, name))
            yield points[-1]
            if kind == "mirror":
                break
            if limit and not (limit.band or at_edge) and (limit.note or not is_energy):
                end, note = "limit", limit.note
                break
            if at_edge or limit:
                end, note = "edge", _BLURRED_NOTE if blurred else None
                break
            if note := why_endless(here, profile, folds):
                end = "limit"
                break
            found = linear_end(
                here, [each.value for each in points[-3:]], [each.norm for each in points[-3:]]
            )
            if found and (found.value - goal) * (points[-1].value - goal) > 0:
                end, mode = "mode", known(found.value, found.error + points[-1]._error)
                note = (
                    f"the norm falls to zero on a linear mode, at {'ω' if vary == 'omega' else vary} = {mode}"
                )
                break
    except NoSolutionError as error:
        if not points:
            raise
        end, note = "lost", str(error)
    bands = tuple(limit.value for limit in (low, high) if limit.band)
    yield Branch(equation, vary, target, (low.value, high.value), tuple(points), end, note, mode, bands)


def _at_start(profile: Profile, code: Code, extent: Extent, start: float) -> Profile:
    """On the family's grid. It is held even or odd only if every lattice of the family has that symmetry."""
    lattice, places = extent.family(start), np.linspace(extent.low.value, extent.high.value, 7)[1:-1]
    centre, parity = (len(code) + 1) * lattice.model.steps // 2, lattice.parity(code)
    if (
        parity
        and lattice.equation.W
        and not all(extent.family(p).is_even_about(centre) for p in places.tolist())
    ):
        parity = 0
    return profile.widened(lattice, profile.M, profile.K, parity)


class Tracer:
    """`trace` holds the numbers so far, and `points` the solitons behind them, leg by leg."""

    def __init__(self, equation: Equation, code: Code, parameter: str, targets: Sequence[float]) -> None:
        self._equation, self._targets = equation, targets
        gap = find_gap(equation)
        edges = tuple(filter(math.isfinite, (gap.lower, gap.upper))) if parameter == "omega" else ()
        self.trace = Trace(code, parameter, (Leg(),) * len(targets), edges)
        self.points: list[list[BranchPoint]] = [[] for _ in targets]

    def follow(self) -> Iterator[Progress]:
        """Find the points. A leg that an earlier call finished is not followed again."""
        if all(leg.end for leg in self.trace.legs):
            return
        soliton = yield from rough_solve(self._equation, self.trace.code, Settings())
        for leg, target in enumerate(self._targets):
            if self.trace.legs[leg].end:
                continue
            points = self.points[leg] = []
            self._change(leg, points=())
            for step in branch_steps(soliton, to=target, vary=self.trace.parameter):
                if isinstance(step, BranchPoint):
                    points.append(step)
                    self._change(leg, points=(*self.trace.legs[leg].points, numbers_of(step)))
                elif isinstance(step, Branch):
                    last = points[-1].value
                    edge = min(step.edges, key=lambda edge: abs(edge - last))
                    band = edge if step.end == "edge" and edge in step._bands else None
                    self._change(leg, end=step.end, note=step.note, edge=band, mode=step.mode)
                    self.trace = replace(self.trace, edges=step._bands or self.trace.edges)
                yield Progress(f"following the branch, point {sum(map(len, self.points)):,}")

    def judge(self, modes: bool = False, submit: Submit | None = None) -> Generator[Progress, None, None]:
        """Give the points their stability: the start, then ever closer ones, so the whole shows early.

        A point follows the eigenvalues of one from an earlier round, so `submit` does not change the result.
        """
        places = [
            (leg, k) for leg, k in self.trace.places() if not k or is_quick(self.points[leg][k]._packed)
        ]

        def turn(rank: int) -> tuple[bool, int]:
            return places[rank][1] > 0, -(rank & -rank or len(places))

        def point(rank: int) -> DiagramPoint:
            return self.trace.legs[places[rank][0]].points[places[rank][1]]

        def task(rank: int) -> Task:
            (leg, k), nearby = places[rank], point(rank & (rank - 1)).stability
            return Task(self.points[leg][k]._packed, DEFAULT_THRESHOLD, modes, point(rank).stability, nearby)

        due = [
            rank for rank in range(len(places)) if not (point(rank).modes if modes else point(rank).stability)
        ]
        done = len(places) - len(due)
        for _, group in groupby(sorted(due, key=turn), turn):
            ranks = list(group)
            for found in judgements([task(rank) for rank in ranks], submit):
                yield Progress(f"stability of point {done + 1:,} of {len(places):,}", done / len(places))
                if found:
                    (leg, k), done = places[ranks.pop(0)], done + 1
                    points = list(self.trace.legs[leg].points)
                    points[k] = replace(points[k], stability=found[0], modes=found[1])
                    self._change(leg, points=tuple(points))

    def _change(self, leg: int, **changes: object) -> None:
        legs = list(self.trace.legs)
        legs[leg] = replace(legs[leg], **changes)  # type: ignore[arg-type]
        self.trace = replace(self.trace, legs=tuple(legs))
