"""A branch's arms: the stretches between its folds. Each is a family of solitons with a code of its own."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gapsol_tui.plots.canvas import Limits
from gapsol_tui.text import naming
from solver.analyses.branch import Parameter, Spot, Trace
from solver.model import Code


class Arm(NamedTuple):
    """Arms with one code have one `number`. It counts from 0, and chooses the style."""

    number: int
    name: str
    spots: list[Spot]


def arms(traces: Sequence[Trace]) -> list[Arm]:
    """Of each trace, first the arm that it started on."""
    found: list[Arm] = []
    numbers: dict[Code | int, int] = {}
    for trace in traces:
        for code, spots in sorted(_stretches(trace.spots), key=lambda stretch: stretch[0] != trace.code):
            number = numbers.setdefault(code or len(found), len(numbers))
            name = f"code {naming.short_code(code)}" if code else f"arm {number + 1}, no code read"
            found.append(Arm(number, name, spots))
    return found


def _stretches(spots: list[Spot]) -> Iterator[tuple[Code | None, list[Spot]]]:
    """A fold belongs to the stretches on both of its sides."""
    folds = (k for k, spot in enumerate(spots) if spot.kind == "fold")
    for first, last in pairwise([0, *folds, len(spots)]):
        stretch = spots[first : last + 1]
        if ordinary := [spot for spot in stretch if spot.kind in ("regular", "crossing")]:
            yield next((spot.code for spot in ordinary if spot.code), None), stretch


def naming_spot(arm: Arm, parameter: Parameter, limits: tuple[Limits, Limits]) -> Spot | None:
    """Where to write an arm's name, if it is in view. Arms that run together get different places."""
    (left, right), (bottom, top) = limits
    seen = [s for s in arm.spots if left <= getattr(s, parameter) <= right and bottom <= s.norm <= top]
    if not seen:
        return None
    places = [getattr(spot, parameter) for spot in seen]
    wanted = min(places) + (max(places) - min(places)) * (0.45 + 0.13 * (arm.number % 4))
    return min(seen, key=lambda spot: abs(getattr(spot, parameter) - wanted))
