"""Pseudo-arclength continuation that does not jump branches.

A step is kept only if Newton's method stays close to the prediction, the direction turns little, and the
Morse index does what the direction says: it changes by one at a fold, and otherwise not at all. Any other
change of the index is narrowed down until it is a crossing of two branches, and reported as one.
"""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from solver.continuation.point import Family, Point, advance, make_point
from solver.errors import NoSolutionError
from solver.orbit.accuracy import make_cutoff, wells_needed
from solver.orbit.profile import Profile

_TAIL_DIGITS = 8
"""The truncation error allowed at the launch. That in the wells, and in a fold's place, is far smaller."""
_SHORTEST = 1e-7
_MOST_STEPS = 20_000


class Step(NamedTuple):
    """A point of the branch. A `crossing` is the first point past one where another branch meets this."""

    point: Point
    kind: Literal["regular", "fold", "crossing", "target"]


class LostBranchError(NoSolutionError):
    """No step, however short, stays on the branch."""

    reason = "branch lost"


def follow(
    family: Family, start: float, target: float, profile: Profile, longest: float = 0.15
) -> Iterator[Step]:
    """The points of the branch through `profile`, round its folds, until p reaches `target`."""
    span = abs(target - start)
    point = _with_tails(family, make_point(family, start, profile, span, lambda _: target - start), span)
    length = longest / 3
    yield Step(point, "regular")
    for _ in range(_MOST_STEPS):
        ahead = advance(family, point, length, span)
        turn = point.distance(ahead.drift - point.drift, ahead.speed - point.speed) if ahead else 1.0
        if ahead is None or turn > 0.3:
            if length < _SHORTEST / 100:
                break
            length /= 2
            continue
        folded = ahead.speed * point.speed < 0
        crossed = abs(ahead.index - point.index) != folded
        if crossed and length > _SHORTEST:
            length /= 2
            continue
        reach, marked = length, ahead
        if folded and not crossed:
            reach, marked = _locate(family, point, ahead, length, span, lambda at: at.speed / at.scale, 1e-7)
        if (marked.p - target) * (point.p - target) <= 0:
            arrival = _locate(
                family, point, marked, reach, span, lambda at: (at.p - target) / at.scale, 1e-11
            )
            yield Step(arrival[1], "target")
            return
        if folded:
            yield Step(marked, "fold")
        if crossed or not folded:
            yield Step(ahead, "crossing" if crossed else "regular")
        point = _with_tails(family, ahead, span)
        length = min(longest, length * min(2.0, 0.15 / (turn + 1e-9)))
    equation = point.profile.lattice.equation
    raise LostBranchError(
        f"the branch cannot be followed past ω = {equation.omega:.8g}, A = {equation.A:.8g}"
    )


def _locate(
    family: Family,
    point: Point,
    far: Point,
    length: float,
    span: float,
    f: Callable[[Point], float],
    tolerance: float,
) -> tuple[float, Point]:
    """Where f changes sign between `point` and `far`, which is `length` ahead, by the Illinois method."""
    (a, fa), (b, fb), best = (0.0, f(point)), (length, f(far)), far
    for _ in range(40):
        if abs(fb) < tolerance or abs(b - a) < 1e-13:
            break
        c = b - fb * (b - a) / (fb - fa)
        if (found := advance(family, point, c, span)) is None:
            break
        a, fa = (b, fb) if f(found) * fb < 0 else (a, fa / 2)
        b, fb, best = c, f(found), found
    return b, best


def _with_tails(family: Family, point: Point, span: float) -> Point:
    """The same point with more empty wells, if the soliton has outgrown those it has."""
    profile = point.profile
    M, K = wells_needed(profile, make_cutoff(profile.lattice), _TAIL_DIGITS)
    if M <= profile.M and K <= profile.K:
        return point
    M, K = max(M + M // 4, profile.M), max(K + K // 4, profile.K)
    wider = profile.widened(profile.lattice, M, K, profile.chain.parity)
    first = (wider.M - profile.M) * profile.lattice.model.steps
    old = slice(first, first + len(point.drift))
    return make_point(family, point.p, wider, span, lambda slope: point.along(slope[old], 1))
