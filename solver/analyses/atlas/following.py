"""One code's fate, and with it that of the code which it meets."""

import contextlib
from collections.abc import Generator, Sequence
from dataclasses import replace
from itertools import takewhile

from solver.analyses.atlas.charting import Charting
from solver.analyses.atlas.curves import event_curve
from solver.analyses.atlas.record import Fate, Stop
from solver.analyses.branch.following import (
    Branch,
    BranchPoint,
    branch_steps,
    numbers_of,
    packed_of,
    profile_at,
)
from solver.analyses.branch.judging import is_quick
from solver.analyses.stability.counting import count_profile
from solver.analyses.stability.record import DEFAULT_THRESHOLD
from solver.analyses.stability.verdict import judge
from solver.errors import GapsolError, NoSolutionError
from solver.linear.bands import find_gap
from solver.linear.symbols import cell_levels
from solver.model.codes import number
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.numbers.decimals import known
from solver.solutions.soliton import Soliton
from solver.solutions.solving import rough_solve

_STEP, _JUDGED_STEP = 0.2, 0.06
_ENDLESS = 8
"""How far to go on a side where the gap has no end, in the solver's units."""


def fate_steps(soliton: Soliton, charting: Charting) -> Generator[Progress, None, list[Fate]]:
    """The soliton's fate; and then the others that are asked for and follow from the same branch."""
    equation, code = soliton.equation, soliton.code
    repulsive = any(0 < abs(number(s)) <= cell_levels(equation, k) for k, s in enumerate(code, 1))
    side = -1 if repulsive else 1
    points, whole = yield from _leg(soliton, side, charting, past_fold=True)
    folds = [k for k, point in enumerate(points) if point.kind == "fold"]
    own = points[: folds[0] + 1] if folds else points
    fate = _ended(soliton, own, None if folds else whole, side)
    last = points[-1]
    if last.code and last.cell is not None and (len(folds) % 2 or fate.kind == "pitchfork"):
        fate = replace(fate, partner=last.code, shift=last.cell - equation.first_cell)
    if len(folds) > 1 and not fate.note:
        fate = replace(fate, note=f"the branch has {len(folds)} folds, of which this is the first")
    fate = yield from _completed(fate, soliton, own, side, charting)
    found = {
        each.code: each
        for each in [*charting.wanted(fate, soliton.L), fate]
        if charting.codes or each is fate
    }
    if (
        len(folds) == 1
        and equation.alike
        and (other := (yield from _of_partner(fate, points[folds[0] :], side, charting)))
    ):
        found = {each.code: each for each in charting.wanted(other, soliton.L)} | found
    return [found.pop(code), *found.values()]


def _leg(
    soliton: Soliton, side: int, charting: Charting, past_fold: bool
) -> Generator[Progress, None, tuple[list[BranchPoint], Branch | None]]:
    """The points to the first fold or, `past_fold`, to the code after it; or else the whole branch too."""
    equation, gap = soliton.equation, find_gap(soliton.equation)
    reach = _ENDLESS * equation.medium.energy
    edge = gap.upper if side > 0 else gap.lower
    target = edge + side * reach / 8 if abs(edge) < float("inf") else equation.omega + side * reach
    longest, folded = _JUDGED_STEP if charting.stability else _STEP, False
    points: list[BranchPoint] = []
    for step in branch_steps(soliton, to=target, longest=longest, breakings=False):
        if isinstance(step, Branch):
            return points, step
        if isinstance(step, BranchPoint):
            points.append(step)
            folded = folded or step.kind == "fold"
            if folded and (step.code or not past_fold):
                break
        yield Progress("following the branch")
    return points, None


def _ended(soliton: Soliton, own: Sequence[BranchPoint], whole: Branch | None, side: int) -> Fate:
    """From the code's own points, which end in a fold unless they are the `whole` branch."""
    shown, last = numbers_of(own[-1]).shown("omega"), own[-1]
    fate = Fate(soliton.equation, soliton.code, "fold", shown["omega"], shown["norm"], last.located)
    if whole and whole.end == "mirror":
        fate = replace(fate, kind="pitchfork")
    elif whole and whole.end == "edge":
        gap = find_gap(soliton.equation)
        omega = known(
            gap.upper if side > 0 else gap.lower, max(gap.error, 4e-10 * soliton.equation.medium.energy)
        )
        fate = replace(fate, kind="edge", omega=omega, norm=None, located=not whole.note, note=whole.note)
    elif whole and whole.end == "mode":
        fate = replace(fate, kind="mode", omega=whole.mode, norm=None, located=True)
    elif whole:
        omega = known(last.omega, 1e-6 * soliton.equation.medium.energy)
        kind = "lost" if whole.end == "lost" else "limit"
        fate = replace(fate, kind=kind, omega=omega, norm=None, located=False, note=whole.note)
    if crossing := next((point for point in own if point.kind == "crossing"), None):
        note = f"the branch crosses another near ω = {crossing.omega:.8g}, and may have gone on along that"
        fate = replace(fate, located=False, note=note)
    return fate


def _completed(
    fate: Fate, soliton: Soliton, own: Sequence[BranchPoint], side: int, charting: Charting
) -> Generator[Progress, None, Fate]:
    """With its points, those on the other side of the start if they are needed, and its curve."""
    stops = (yield from _stops(own, charting))[::-1]
    if charting.stability or charting.axis:
        beyond, _ = yield from _leg(soliton, -side, charting, past_fold=False)
        stops += (yield from _stops(beyond, charting))[1:]
    fate, target = replace(fate, points=tuple(stops)), charting.next_value(fate.equation)
    if (
        charting.axis
        and target is not None
        and fate.located
        and fate.kind in ("fold", "pitchfork")
        and not fate.curve
    ):
        fate = replace(fate, curve=(yield from event_curve(own[-1], charting.axis[0], target)))
    return fate


def _stops(points: Sequence[BranchPoint], charting: Charting) -> Generator[Progress, None, list[Stop]]:
    """From the start outwards."""
    stops, named = [], True
    for k, point in enumerate(points):
        named = named and point.kind == "regular" and not (numbers_of(point).nameless or (k and point.code))
        verdict = (yield from _verdict(point)) if charting.stability else None
        stops.append(Stop(point.omega, point.norm, verdict, named))
    return stops


def _verdict(point: BranchPoint) -> Generator[Progress, None, str | None]:
    """A real eigenvalue that is counted need not be sought."""
    if point.kind != "regular" or not is_quick(packed_of(point)):
        return None
    with contextlib.suppress(NoSolutionError):
        if (yield from count_profile(profile_at(point))).real_at_least:
            return "exponential"
        return (yield from judge(profile_at(point), DEFAULT_THRESHOLD)).verdict
    return "undecided"


def _of_partner(
    fate: Fate, arm: Sequence[BranchPoint], side: int, charting: Charting
) -> Generator[Progress, None, Fate | None]:
    """From the arm beyond the fold, if that is asked for and leads to the partner's soliton at the start."""
    if not (fate.partner and fate.located and fate.shift is not None):
        return None
    equation = fate.equation
    other = replace(fate, code=fate.partner, partner=fate.code, shift=-fate.shift)
    own = list(takewhile(lambda point: (point.omega - equation.omega) * side > 0, arm))
    if not charting.wanted(other, cell_levels(equation)) or any(point.kind == "crossing" for point in arm):
        return None
    with contextlib.suppress(GapsolError):
        soliton = yield from rough_solve(equation, other.code, Settings())
        if (own[-1].norm - soliton.norm) * (arm[len(own)].norm - soliton.norm) <= 0:
            start = next(s for s in branch_steps(soliton, to=own[0].omega) if isinstance(s, BranchPoint))
            return (yield from _completed(other, soliton, [start, *reversed(own)], side, charting))
    return None
