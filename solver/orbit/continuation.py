"""Pseudo-arclength continuation that does not jump branches.

A step is kept only if Newton's method stays close to the prediction, the direction turns little, and the
Morse index does what the direction says: it changes by one at a fold, and otherwise not at all. Any other
change of the index is narrowed down until it is a crossing of two branches, and reported as one.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from solver.errors import NoSolutionError
from solver.model.settings import MAX_PERIODS
from solver.orbit.accuracy import TooWideError, make_cutoff, wells_needed
from solver.orbit.arclength import Family, Point, advance, make_point, place
from solver.orbit.profile import Profile

_TAIL_DIGITS = 9
"""The truncation error allowed at the launch. That in the norm or a fold's place is far smaller."""
_SHORTEST = 1e-7
_MOST_STEPS = 20_000

Stride = Callable[[float], Point | None]
"""The point so far ahead of the last one."""
Mark = tuple[float, Point]


class Step(NamedTuple):
    """A point of the branch.

    At a `breaking`, asymmetric solitons branch off symmetric ones. A `crossing` is the first point past any
    other meeting with another branch.
    """

    point: Point
    kind: Literal["regular", "fold", "breaking", "crossing", "target"]


class LostBranchError(NoSolutionError):
    """No step, however short, stays on the branch."""

    reason = "branch lost"


def follow(
    family: Family,
    start: float,
    target: float,
    profile: Profile,
    longest: float = 0.15,
    *,
    breakings: bool = False,
) -> Iterator[Step]:
    """The points of the branch through `profile`, round its folds, until p reaches `target`."""
    span = abs(target - start)
    point = _with_tails(family, make_point(family, start, profile, span, lambda _: target - start), span)
    length = min(longest, 0.05)
    yield Step(point, "regular")
    for _ in range(_MOST_STEPS):
        span = max(span, abs(point.p - start))
        stride = partial(advance, family, point, span=span)
        ahead = stride(length)
        turn = point.distance(ahead.drift - point.drift, ahead.speed - point.speed) if ahead else 1.0
        if ahead is None or turn > 0.3:
            # No step can pass a target that is the limit of the parameter.
            if abs(point.p - target) < _SHORTEST * point.scale:
                yield Step(point, "target")
                return
            if length < _SHORTEST / 100:
                break
            length /= 2
            continue
        folded = ahead.speed * point.speed < 0
        crossed = abs(ahead.index - point.index) != folded
        if crossed and length > _SHORTEST:
            length /= 2
            continue
        events = [(length, Step(ahead, "crossing" if crossed else "regular"))]
        if folded and crossed:
            events.insert(0, (length, Step(ahead, "fold")))
        elif folded:
            at, fold = _locate(stride, (0, point), (length, ahead), lambda q: q.speed / q.scale, 1e-10)
            events.append((at, Step(fold, "fold")))
        if breakings:
            events += _breakings(stride, (0, point), (length, ahead))
        last = 0.0, point
        for at, step in sorted(events, key=lambda event: event[0]):
            if (step.point.p - target) * (last[1].p - target) <= 0:
                arrival = _locate(stride, last, (at, step.point), lambda q: (q.p - target) / q.scale, 1e-12)
                yield Step(arrival[1], "target")
                return
            yield step
            last = at, step.point
        point = _with_tails(family, ahead, span)
        length = min(longest, length * min(2.0, 0.15 / (turn + 1e-9)))
    raise LostBranchError(f"the branch cannot be followed past {place(point.profile.lattice.equation)}")


def _locate(stride: Stride, near: Mark, far: Mark, f: Callable[[Point], float], tolerance: float) -> Mark:
    """Where f changes sign between two marks, by the Illinois method."""
    (a, fa), (b, fb), best = (near[0], f(near[1])), (far[0], f(far[1])), far[1]
    for _ in range(40):
        if abs(fb) < tolerance or abs(b - a) < 1e-13:
            break
        c = b - fb * (b - a) / (fb - fa)
        if (found := stride(c)) is None:
            break
        a, fa = (b, fb) if f(found) * fb < 0 else (a, fa / 2)
        b, fb, best = c, f(found), found
    return b, best


def _breakings(stride: Stride, near: Mark, far: Mark) -> list[tuple[float, Step]]:
    """Where the index of the symmetry-breaking modes changes between two marks, by bisection."""
    indices = near[1].breaking_index, far[1].breaking_index
    if None in indices or indices[0] == indices[1]:
        return []
    at = (near[0] + far[0]) / 2
    middle = stride(at) if far[0] - near[0] > 1e-10 else None
    if middle is None or middle.breaking_index is None:
        return [(at, Step(middle or far[1], "breaking"))]
    return _breakings(stride, near, (at, middle)) + _breakings(stride, (at, middle), far)


def _surplus(profile: Profile) -> int | None:
    """How many more wells the chain has left of the soliton's centre than right, if it is roughly symmetric.

    Any surplus breaks the symmetry a little, and would lead the branch through a pitchfork onto another.
    """
    if profile.chain.parity:
        return 0
    centre, parity = symmetry(profile, 0.5)
    return (2 * centre - len(profile.chain.growth)) // profile.lattice.model.steps if parity else None


def symmetry(profile: Profile, tolerance: float) -> tuple[int, int]:
    """The node of the well or barrier nearest the centre, and ±1 if ψ is even or odd about it; else 0."""
    psi, half = profile.chain.nodes[:, 0], profile.lattice.model.steps // 2
    centre = half * round(float(np.average(np.arange(len(psi)), weights=psi**2)) / half)
    reach = min(centre, len(psi) - 1 - centre)
    middle, limit = psi[centre - reach : centre + reach + 1], tolerance * np.abs(psi).max()
    return centre, next((sign for sign in (1, -1) if np.abs(middle - sign * middle[::-1]).max() < limit), 0)


def _with_tails(family: Family, point: Point, span: float) -> Point:
    """The same point with more empty wells, if the soliton has outgrown those it has, or is off centre."""
    profile = point.profile
    try:
        M, K = wells_needed(profile, make_cutoff(profile.lattice), _TAIL_DIGITS, point.peak)
    except TooWideError:
        raise TooWideError(
            f"the branch cannot be followed past {place(profile.lattice.equation)}, where its tails need more"
            f" than {MAX_PERIODS:,} empty wells"
        ) from None
    surplus = _surplus(profile)
    if M <= profile.M and K <= profile.K and not surplus:
        return point
    M, K = (n + n // 4 if n > has else has for n, has in ((M, profile.M), (K, profile.K)))
    if surplus is not None:
        more = max(M - profile.M + surplus, K - profile.K)
        M, K = profile.M + more - surplus, profile.K + more
    wider = profile.widened(profile.lattice, M, K, profile.chain.parity)
    first = (wider.M - profile.M) * profile.lattice.model.steps
    old = slice(first, first + len(point.drift))
    return make_point(family, point.p, wider, span, lambda slope: point.along(slope[old], 1))
