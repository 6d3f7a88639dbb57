"""Pseudo-arclength continuation that does not jump branches.

A step is kept only if Newton's method stays close to the prediction, the direction turns little, and the
Morse index does what the direction says: it changes by one at a fold, and otherwise not at all. Any other
change of the index is narrowed down until it is a crossing of two branches, and reported as one.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from solver.errors import NoSolutionError
from solver.model.settings import MAX_PERIODS
from solver.orbit import events
from solver.orbit.accuracy import TooWideError, make_cutoff, wells_needed
from solver.orbit.arclength import Family, Point, advance, make_point
from solver.orbit.events import Step, Stride
from solver.orbit.profile import Profile

_TAIL_DIGITS = 9
"""The truncation error allowed at the launch. That in the norm or a fold's place is far smaller."""
_STEP_ERROR = 1e-14
_SHORTEST = 1e-7
_NEAR_PITCHFORK, _AT_PITCHFORK = 3e-3, 1e-6
"""The lengths from a pitchfork at which the attempts to locate it begin and end."""
_MOST_STEPS = 20_000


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
    """The points of the branch through `profile`, round its folds, to `target` or to a `mirror`."""
    span = abs(target - start)
    point = _with_tails(family, make_point(family, start, profile, span, lambda _: target - start), span)
    length = min(longest, 0.05)
    yield Step(point, "regular")
    for _ in range(_MOST_STEPS):
        span = max(span, abs(point.p - start))
        # A step that passed a pitchfork could come out on the symmetric branch.
        way = events.way_to_symmetry(point)
        length = min(length, 0.6 * way)
        end = events.pitchfork(family, point, way, span) if way < _NEAR_PITCHFORK else None
        if end and (end.point.p - target) * (point.p - target) > 0:
            yield end
            return
        if way < _AT_PITCHFORK:
            yield Step(point, "mirror", 2 * way)
            return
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
        steps = _passed(stride, point, length, ahead, target, breakings)
        if steps is None:
            length /= 2
            continue
        yield from steps
        if steps[-1].kind == "target":
            return
        point = _with_tails(family, _with_scale(family, ahead, span), span)
        length = min(longest, length * min(2.0, 0.15 / (turn + 1e-9)))
    raise LostBranchError(f"the branch cannot be followed past {point.profile.lattice.equation.place()}")


def _passed(
    stride: Stride, point: Point, length: float, ahead: Point, target: float, breakings: bool
) -> list[Step] | None:
    """What lies on the step from `point` to `ahead`, up to the target; None if a shorter step should try."""
    near, far, last_try = (0.0, point), (length, ahead), length <= _SHORTEST
    folded = ahead.speed * point.speed < 0
    crossed = all(abs(a - b) != folded for a, b in zip(ahead.indices, point.indices, strict=True))
    if crossed and not last_try:
        return None
    met = [(length, Step(ahead, "crossing", length) if crossed else Step(ahead, "regular"))]
    if folded and crossed:
        met.insert(0, (length, Step(ahead, "fold", length)))
    elif folded:
        at, fold, doubt = events.sign_change(stride, near, far, lambda q: q.speed / q.scale, 1e-10)
        if doubt and not last_try:
            return None
        met.insert(0, (at, Step(fold, "fold", doubt)))
    if breakings:
        met = events.breakings(stride, near, far) + met
    steps: list[Step] = []
    for at, step in sorted(met, key=lambda event: event[0]):
        if (step.point.p - target) * (near[1].p - target) <= 0:
            _, arrival, doubt = events.sign_change(
                stride, near, (at, step.point), lambda q: (q.p - target) / q.scale, 1e-12
            )
            return None if doubt and not last_try else [*steps, Step(arrival, "target")]
        steps.append(step)
        near = at, step.point
    return steps


def _surplus(profile: Profile) -> int | None:
    """How many more wells the chain has left of the soliton's centre than right, if it is roughly symmetric.

    Any surplus breaks the symmetry a little, and would lead the branch through a pitchfork onto another.
    """
    if profile.chain.parity:
        return 0
    centre, parity = events.symmetry(profile)
    return (2 * centre - len(profile.chain.growth)) // profile.lattice.model.steps if parity else None


def _with_scale(family: Family, point: Point, span: float) -> Point:
    """The same point with another scale and perhaps a finer grid, if the soliton has outgrown its own."""
    profile, lattice = point.profile, point.profile.lattice
    coarse = profile.chain.step_error > _STEP_ERROR * point.peak
    outgrown = not lattice.equation.collapses and abs(point.peak / lattice.model.amplitude - 0.8) > 0.2
    if lattice.has_tree or not (coarse or outgrown):
        return point
    lattice = lattice.like(grid=lattice.grid.halved() if coarse else None, peak=1.2 * point.peak)
    if not coarse:
        return replace(point, profile=replace(profile, lattice=lattice))
    finer = profile.refitted(lattice, profile.M, profile.K, profile.chain.parity)
    return make_point(family, point.p, finer, span, lambda slope: point.along(slope[::2], 1))


def _with_tails(family: Family, point: Point, span: float) -> Point:
    """The same point with more empty wells, if the soliton has outgrown those it has, or is off centre."""
    profile = point.profile
    try:
        M, K = wells_needed(profile, make_cutoff(profile.lattice), _TAIL_DIGITS, point.peak)
    except TooWideError:
        raise TooWideError(
            f"the branch cannot be followed past {profile.lattice.equation.place()}, where its tails need"
            f" more than {MAX_PERIODS:,} empty wells"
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
