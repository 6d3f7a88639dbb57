"""The norm along branches, with the gap's edges, the folds and the verdicts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import Cell, Chart, Curve, Label, Ticker
from gapsol_tui.plots.legend import in_words, legend
from gapsol_tui.plots.ticks import limits_of, plain_ticks
from gapsol_tui.text import naming
from solver.analyses.branch import Parameter, Spot, Trace
from solver.model import MAX_DEPTH, Code, Equation
from solver.numbers import EXACT

NAMES = {"omega": "ω", "A": "A"}
_KINDS = {"fold": "fold", "breaking": "symmetry breaks", "crossing": "crossing"}


class Arm(NamedTuple):
    """A stretch between folds: a family of solitons with a code of its own.

    Arms with one code have one `number`. It counts from 0, and chooses the style.
    """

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


def branch_limits(traces: Sequence[Trace]) -> tuple[Limits, Limits]:
    """Limits round every point, and round the gap's edges if the branch goes both ways."""
    spots, first = [spot for trace in traces for spot in trace.spots], traces[0]
    edges = (first.edges or ()) if len(first.legs) > 1 and first.parameter == "omega" else ()
    across = limits_of([*(getattr(spot, first.parameter) for spot in spots), *edges])
    up = limits_of(spot.norm for spot in spots)
    (left, right), (bottom, top) = ((a - (b - a) / 40, b + (b - a) / 40) for a, b in (across, up))
    return (left, right), (max(bottom, 0), top)


def zoomed(limits: tuple[Limits, Limits], centre: tuple[float, float], scale: float) -> tuple[Limits, Limits]:
    """Below a scale of 1, that share of the limits round the centre."""
    if scale >= 1:
        return limits
    across, up = (
        (at - (b - a) * scale / 2, at + (b - a) * scale / 2)
        for (a, b), at in zip(limits, centre, strict=True)
    )
    return across, up


def in_mu(omega: Decimal, equation: Equation) -> Decimal:
    """μ = ω − A, to the last place of ω."""
    return EXACT.quantize(EXACT.subtract(omega, equation.A.decimal), omega)


def spot_text(spot: Spot, parameter: Parameter, depth: Equation | None = None) -> Text:
    """A point's numbers, with μ for ω if the equation was given by its `depth`. Rounded ones say so."""
    shown, event = spot.shown(parameter), spot.kind in ("fold", "breaking")
    name, place = NAMES[parameter], shown[parameter]
    if depth and parameter == "omega":
        name, place = "μ", in_mu(place, depth)
    if event and not spot.doubt:
        text = Text(f"{name} = {place:f}  norm = {shown['norm']:f}  {_KINDS[spot.kind]}")
    else:
        text = Text(f"{name} ≈ {float(place):.6g}  norm ≈ {spot.norm:.6g}")
        text.append(f"  {_KINDS[spot.kind]}, not located" if spot.doubt else "")
    if spot.stability:
        verdict, rate = spot.stability.verdict, spot.stability.growth_rate
        text.append(
            f"  {in_words(verdict, spot.stability.threshold)}" + (f", rate {rate:.2g}" if rate else ""),
            look.VERDICTS[verdict][1],
        )
    return Text.assemble(("+", look.CURSOR), " ", text)


def x_axis(parameter: Parameter, depth: Equation | None) -> tuple[str, Ticker]:
    """Its name and its ticks, which are of μ for ω if the equation was given by its `depth`."""
    if not depth or parameter != "omega":
        return NAMES[parameter], plain_ticks
    A = float(depth.A)
    return "μ", lambda limits, most: [
        (mu + A, text) for mu, text in plain_ticks((limits[0] - A, limits[1] - A), most)
    ]


def branch_plot(
    traces: Sequence[Trace],
    limits: tuple[Limits, Limits],
    cursor: Spot | None,
    depth: Equation | None,
    width: int,
    height: int,
) -> Text:
    """The first arm lies on top. If there are several, each carries its number."""
    parameter, found, curves, labels = traces[0].parameter, arms(traces), [], []

    def label(spot: Spot, text: str, style: str) -> Label:
        return Label(getattr(spot, parameter), text, style, spot.norm)

    for arm in reversed(found):
        for verdict, run in runs(arm.spots):
            glyph, style = look.VERDICTS[verdict] if verdict else ("", _arm_style(arm))
            curves.append(Curve([getattr(s, parameter) for s in run], [s.norm for s in run], style))
            if glyph:
                places = {len(run) // 5, (len(run) - 1) * 4 // 5} if len(run) > 30 else {len(run) // 3}
                labels += [label(run[k], glyph, f"{look.STRONG} {style}") for k in places]
    for arm in found if any(arm.number for arm in found) else ():
        if spot := naming_spot(arm, parameter, limits):
            labels.append(label(spot, str(arm.number + 1), f"{look.STRONG} {_arm_style(arm)}"))
    events = (spot for trace in reversed(traces) for spot in trace.spots if spot.kind != "regular")
    for spot in sorted(events, key=lambda spot: spot.kind == "fold"):
        labels.append(label(spot, look.EVENTS[spot.kind], look.STRONG))
    if cursor:
        labels.append(label(cursor, "+", f"{look.STRONG} {look.CURSOR}"))
    painter = partial(_edges, gap_edges(traces[0]))
    name, ticks = x_axis(parameter, depth)
    chart = Chart(curves, *limits, ticks, labels=labels, ylabel=f"norm against {name}", painter=painter)
    return chart.render(width, height)


def gap_edges(trace: Trace) -> list[float]:
    """Where the bands begin. The limits of A are no edges."""
    return [edge for edge in trace.edges or () if trace.parameter == "omega" or abs(edge) < MAX_DEPTH - 1e-3]


def _arm_style(arm: Arm) -> str:
    return look.OVERLAYS[(arm.number - 1) % len(look.OVERLAYS)] if arm.number else look.SOLITON


def runs(spots: Sequence[Spot]) -> Iterator[tuple[str | None, list[Spot]]]:
    """Stretches of one verdict, each joined to the next. Unjudged points between equal verdicts join in."""
    verdicts: list[str | None] = [spot.stability.verdict if spot.stability else None for spot in spots]
    judged = [k for k, verdict in enumerate(verdicts) if verdict]
    for a, b in pairwise(judged):
        if verdicts[a] == verdicts[b]:
            verdicts[a:b] = [verdicts[a]] * (b - a)
    start = 0
    for verdict, group in groupby(verdicts):
        end = start + len(list(group))
        yield verdict, list(spots[start : end + 1])
        start = end


def branch_legend(traces: Sequence[Trace]) -> Text:
    """What the marks in the plot mean."""
    spots = [spot for trace in traces for spot in trace.spots]
    kinds, verdicts = (
        {s.kind for s in spots},
        {s.stability.verdict: s.stability.threshold for s in spots if s.stability},
    )
    found = {arm.number: arm for arm in arms(traces)}
    marks = [(str(k + 1), _arm_style(arm), arm.name) for k, arm in found.items() if len(found) > 1]
    marks += [
        (*look.VERDICTS[verdict], in_words(verdict, verdicts[verdict]))
        for verdict in look.VERDICTS
        if verdict in verdicts
    ]
    marks += [(glyph, "", _KINDS[kind]) for kind, glyph in look.EVENTS.items() if kind in kinds]
    left, right = branch_limits(traces)[0]
    if any(left <= edge <= right for edge in gap_edges(traces[0])):
        marks.append((look.EDGE, look.FAINT, "gap's edge"))
    return legend((glyph, f"{look.STRONG} {style}", name) for glyph, style, name in marks)


def _edges(
    edges: Sequence[float], xlim: Limits, _: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    for edge in edges:
        if 0 <= (place := fraction(edge, xlim)) < 1:
            yield from ((row, int(place * size[0]), (look.EDGE, look.FAINT)) for row in range(size[1]))
