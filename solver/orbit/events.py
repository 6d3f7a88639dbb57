"""Where a branch folds, breaks its symmetry or meets a symmetric one, within one step of a continuation."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from solver.orbit.arclength import Family, Point, advance, make_point
from solver.orbit.newton import first_half, linearise
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

Stride = Callable[[float], Point | None]
"""The point so far ahead of the last one."""
Mark = tuple[float, Point]


class Step(NamedTuple):
    """A point of the branch.

    At a `breaking`, asymmetric solitons branch off symmetric ones. At a `mirror`, an asymmetric branch ends
    in such a breaking. A `crossing` is the first point past any other meeting with another branch. An event
    that was not located lies within the length `doubt` of the point.
    """

    point: Point
    kind: Literal["regular", "fold", "breaking", "mirror", "crossing", "target"]
    doubt: float = 0.0


def sign_change(
    stride: Stride, near: Mark, far: Mark, f: Callable[[Point], float], tolerance: float
) -> tuple[float, Point, float]:
    """Where f changes sign between two marks, by the Illinois method: the length, the point and the doubt."""
    (a, fa), (b, fb), best = (near[0], f(near[1])), (far[0], f(far[1])), far[1]
    for _ in range(40):
        if abs(fb) < tolerance or abs(b - a) < 1e-13:
            return b, best, 0.0
        c = b - fb * (b - a) / (fb - fa)
        if (found := stride(c)) is None:
            break
        a, fa = (b, fb) if f(found) * fb < 0 else (a, fa / 2)
        b, fb, best = c, f(found), found
    return b, best, _doubt(abs(b - a), best)


def breakings(stride: Stride, near: Mark, far: Mark) -> list[tuple[float, Step]]:
    """Where the index of the symmetry-breaking modes changes between two marks, by bisection."""
    indices, width = (near[1].breaking_index, far[1].breaking_index), far[0] - near[0]
    if None in indices or indices[0] == indices[1]:
        return []
    # Rounding hides the index very near the breaking, but then perhaps not a little to one side.
    for share in (0.5, 0.25, 0.75) if width > 1e-10 else ():
        middle = stride(at := near[0] + share * width)
        if middle and middle.breaking_index is not None:
            return breakings(stride, near, (at, middle)) + breakings(stride, (at, middle), far)
    return [(far[0], Step(far[1], "breaking", _doubt(width, far[1])))]


def _doubt(width: float, point: Point) -> float:
    """An event is located when the stretch that holds it is as short as rounding allows."""
    return width if width > point.noise else 0.0


def symmetry(profile: Profile) -> tuple[int, int]:
    """The well or barrier nearest the centre, as a node, and ±1 if ψ is roughly even or odd there, or 0."""
    psi, half = profile.chain.nodes[:, 0], profile.lattice.model.steps // 2
    centre = half * round(float(np.average(np.arange(len(psi)), weights=psi**2)) / half)
    limit = 0.5 * np.abs(psi).max()
    signs = (1, -1) if profile.lattice.is_even_about(centre + profile.first_node) else ()
    return centre, next((sign for sign in signs if np.abs(_lopsided(psi, centre, sign)).max() < limit), 0)


def _lopsided(psi: Array, centre: int, parity: int) -> Array:
    """ψ less its mirror image."""
    reach = min(centre, len(psi) - 1 - centre)
    middle = psi[centre - reach : centre + reach + 1]
    return middle - parity * middle[::-1]


def way_to_symmetry(point: Point) -> float:
    """How far ahead an asymmetric branch meets a symmetric one, if it is heading for one; else infinity."""
    if point.profile.chain.parity:
        return np.inf
    centre, parity = symmetry(point.profile)
    if not parity:
        return np.inf
    now, change = (
        _lopsided(nodes[:, 0], centre, parity) for nodes in (point.profile.chain.nodes, point.drift)
    )
    way = -(now * change).sum() / max((change * change).sum(), 1e-300)
    return way if way > 0 and np.abs(now + way * change).max() < 0.2 * np.abs(now).max() else np.inf


def pitchfork(family: Family, point: Point, way: float, span: float) -> Step | None:
    """The breaking that lies `way` ahead of a nearly symmetric point, whose chain is centred.

    Newton's method cannot tell the two branches apart there. So the breaking is sought along the symmetric
    one, on which it is a regular point. The symmetric part of `point` is within way² of that branch.
    """
    old, parity = point.profile, symmetry(point.profile)[1]
    nodes = (old.chain.nodes + old.chain.nodes[::-1] * (parity, -parity)) / 2
    chain = linearise(old.lattice.model, first_half(nodes, parity), old.lattice.direction)[0]
    guess = make_point(
        family, point.p, Profile(old.lattice, chain.unfolded(parity), old.M, old.K), span, lambda _: 1.0
    )
    before = advance(family, guess, -way, span)
    stride = before and partial(advance, family, before, span=span)
    if not (before and stride and (after := stride(2 * way))):
        return None
    found = breakings(stride, (0, before), (2 * way, after))
    return found[0][1]._replace(kind="mirror") if len(found) == 1 else None
