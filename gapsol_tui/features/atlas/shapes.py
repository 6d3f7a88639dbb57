"""What a diagram and a map are made of, in text and in a figure."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from gapsol_tui.plots.canvas import Limits
from solver import linear
from solver.analyses.atlas import Fate, Stop
from solver.errors import GapsolError

MARKED = ("fold", "pitchfork")


def stretches(fate: Fate) -> Iterator[tuple[bool | None, list[Stop]]]:
    """The pieces of its arm, and whether each is stable. Between two verdicts that is not known."""

    def stable(pair: tuple[Stop, Stop]) -> bool | None:
        verdicts = {
            stop.verdict == "stable" if stop.verdict not in (None, "undecided") else None for stop in pair
        }
        return verdicts.pop() if len(verdicts) == 1 else None

    for kind, group in groupby(pairwise(fate.points), stable):
        pairs = list(group)
        yield kind, [pairs[0][0], *(second for _, second in pairs)]


def gap_of(fate: Fate) -> Limits | None:
    try:
        gap = linear.find_gap(fate.equation)
    except GapsolError:
        return None
    return gap.lower, gap.upper


def omega_limits(fates: Sequence[Fate]) -> Limits:
    """They hold every point, and a little of each band that is near."""
    omegas = [stop.omega for fate in fates for stop in fate.points] or [float(fates[0].equation.omega)]
    low, high = min(omegas), max(omegas)
    room = high - low or 1
    for gap in filter(None, map(gap_of, {fate.equation: fate for fate in fates}.values())):
        near = [edge for edge in gap if low - room / 2 < edge < high + room / 2]
        omegas += near
    return min(omegas) - room / 25, max(omegas) + room / 25
