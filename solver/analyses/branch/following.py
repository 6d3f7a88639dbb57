"""A soliton's branch in any parameter: its points, its folds, and the codes that it comes back as."""

import contextlib
import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from solver.analyses.branch.extent import find_extent
from solver.analyses.branch.judging import Submit, Task, is_quick, judgements
from solver.analyses.branch.packing import Packed, pack, unpack
from solver.analyses.branch.parameters import branch_targets, parameter_values, unit_of
from solver.analyses.branch.record import DiagramPoint, Doubt, End, Kind, Leg, Trace
from solver.analyses.stability.record import DEFAULT_THRESHOLD, Stability, parse_threshold
from solver.analyses.stability.spectra import Modes
from solver.errors import GapsolError, InputError, NoSolutionError
from solver.linear.bands import find_gap
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code, mirrored, negated, number, parse_code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.model.steps import last_step
from solver.numbers.parsing import Number
from solver.numbers.shielding import shielded
from solver.orbit.arclength import has_usual_wells
from solver.orbit.cell import read_symbols
from solver.orbit.continuation import follow
from solver.orbit.events import Step, symmetry
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.seeds import lookalikes, may_have_letters
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.solving import rough_solve, true_profile
from solver.solutions.uncoded import with_symmetry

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
    past a pitchfork of the cell, if a symbol has gained or lost a letter there.
    """

    value: float
    omega: float
    A: float
    norm: float
    energy: float
    kind: Kind
    code: Code | None
    _packed: Packed = field(repr=False)
    _parameter: str = field(repr=False)
    _error: float = field(repr=False)
    _doubt: Doubt | None = field(default=None, repr=False)

    @property
    def equation(self) -> Equation:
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


def numbers_of(point: BranchPoint) -> DiagramPoint:
    """A point's numbers, without its profile."""
    rounding = point._packed.lattice.total_error
    numbers = point.value, point._error, point.omega, point.A, point.norm, point.energy
    return DiagramPoint(*numbers, point.kind, point.code, point._doubt, rounding)


@dataclass(frozen=True, eq=False)
class Branch:
    """The points in the order met, and why they `end`.

    That is at the `target`; at a band's `edge` (or at the limit of |A|); at another `limit` of the parameter;
    where the branch meets a symmetric one and goes back as its own `mirror` image; or where it was `lost`.
    `note` may say more. `edges` are the values of the parameter between which it could go.
    """

    equation: Equation
    parameter: str
    target: float
    edges: tuple[float, float]
    points: tuple[BranchPoint, ...] = field(repr=False)
    end: End
    note: str | None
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

    `vary` is "omega", "A", "quintic", "kinetic" or a name in a formula, and `to` is in the equation's units.
    `to_A=x` is short for `vary="A", to=x`. Raises `InputError` for an unknown name or a wrong target.
    A branch that is lost raises nothing: see its `end`.
    """
    if to is not None and to_A is None:
        return last_step(branch_steps(soliton, to=to, vary=vary), Branch)
    if to is None and to_A is not None and vary in ("omega", "A"):
        return last_step(branch_steps(soliton, to=to_A, vary="A"), Branch)
    raise InputError("a branch needs one target: give either `to` or `to_A`", "to")


def branch_steps(
    soliton: Soliton, *, to: Number, vary: str = "omega", longest: float = 0.03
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

    def record(step: Step, here: Profile, value: float, code: Code | None) -> BranchPoint:
        lattice, scale = here.lattice, step.point.scale * factor
        size = extent.unit if is_energy else max(abs(value), scale)
        error = size * (_PLACE_ERROR + (lattice.lattice_error if is_energy else lattice.total_error))
        kind: Kind = (
            "regular" if step.kind == "target" else "breaking" if step.kind == "mirror" else step.kind
        )
        doubt = Doubt(step.doubt * scale, 4 * step.doubt) if step.doubt else None
        omega, A, norm, energy = map(float, (lattice.equation.omega, lattice.equation.A, *here.integrals()))
        return BranchPoint(value, omega, A, norm, energy, kind, code, pack(here), vary, error, doubt)

    points: list[BranchPoint] = []
    end: End = "target"
    note, naming, tried = None, False, -1.0
    last, named_at = soliton.code, profile.lattice
    try:
        steps = follow(
            lambda p: family(p * factor),
            start / factor,
            goal / factor,
            with_symmetry(profile, family(start), soliton.code),
            longest,
            breakings=True,
        )
        for step in steps:
            point, kind, _ = step
            here, code = point.profile, None if points else soliton.code
            lattice = here.lattice
            blurred = lattice.error > _BLURRED and lattice.decay >= EDGE_DECAY
            at_edge = lattice.nearness < edge and (lattice.decay < EDGE_DECAY or blurred)
            # After a fold, the branch may run into the limit behind its start.
            spent = not (is_energy or behind.band) and (point.p * factor - start) * (target - start) < 0
            spent = spent and abs(point.p * factor - start) > 0.97 * abs(behind.value - start)
            limit = behind if spent else ahead if kind == "target" and not inside else None
            if kind == "target" and (inside or goal == 0):
                here = here.refitted(family(goal, lattice), here.M, here.K, here.chain.parity)
                lattice = here.lattice
            height = (lattice.equation.omega - lattice.gap.lower) / lattice.gap.width
            due = may_have_letters(equation) and not naming and (kind == "target" or len(points) % 8 == 7)
            if kind == "mirror":
                image = last if symmetry(here)[1] > 0 else negated(last)
                code, end = None if naming else mirrored(image, lattice.L), "mirror"
            elif kind == "fold":
                naming, tried = True, -1.0
            elif naming and (point.p * factor - start) * (target - start) <= 0 and abs(height - tried) > 0.1:
                code, tried = (yield from _name(here)), height
                if code:
                    naming, last, named_at = False, code, lattice
            elif (
                due
                and _lookalikes_differ(lattice, named_at, last)
                and (name := (yield from _name(here, last)))
            ):
                code, last, named_at = name if name != last else None, name, lattice
            points.append(record(step, here, float(parameter_values(lattice.equation)[vary]), code))
            yield points[-1]
            if limit and not (limit.band or is_energy or at_edge or kind == "mirror"):
                end, note = "limit", limit.note
                break
            if (at_edge or limit) and kind != "mirror":
                end, note = "edge", _BLURRED_NOTE if blurred else None
                break
    except NoSolutionError as error:
        if not points:
            raise
        end, note = "lost", str(error)
    bands = tuple(limit.value for limit in (low, high) if limit.band)
    yield Branch(equation, vary, target, (low.value, high.value), tuple(points), end, note, bands)


def _lookalikes_differ(one: Lattice, other: Lattice, code: Code) -> bool:
    with contextlib.suppress(NoSolutionError):
        return lookalikes(one, code) != lookalikes(other, code)
    return False


def _name(profile: Profile, before: Code = ()) -> Generator[Progress, None, Code | None]:
    """The code that the profile reads as, or `before` without letters, if `solve` gives it this soliton."""
    lattice = profile.lattice
    try:
        if not has_usual_wells(lattice):
            if abs(lattice.grid.cells.offset - lattice.equation.medium.cells.offset) > 0.25:
                return None
            lattice = make_lattice(lattice.equation)
            profile = profile.refitted(lattice, profile.M, profile.K)
        read = read_symbols(lattice, profile.chain)
    except NoSolutionError:
        return None
    bare = (*[0] * (profile.M - 1), *map(number, before))
    for symbols in (read, bare) if before else (read,):
        with contextlib.suppress(GapsolError):
            code = parse_code(symbols)
            named = yield from rough_solve(lattice.equation, code, Settings(digits=8))
            first = next(k for k, symbol in enumerate(symbols) if symbol) + 1
            wells = profile.chain.nodes[first * lattice.model.steps :: lattice.model.steps][: len(code)]
            own = profile_of(named).states(1, len(code) - 1)[:: profile_of(named).lattice.model.steps]
            if np.abs(wells - own).max() < 1e-5 * profile.peak:
                return code
    return None


class Tracer:
    """`trace` holds the numbers so far, and `points` the solitons behind them, leg by leg."""

    def __init__(self, equation: Equation, code: Code, parameter: str, targets: Sequence[float]) -> None:
        self._equation, self._targets = equation, targets
        gap = find_gap(equation)
        edges = (gap.lower, gap.upper) if parameter == "omega" else ()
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
                    self._change(leg, end=step.end, note=step.note, edge=band)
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
