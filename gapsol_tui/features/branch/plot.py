"""The norm along branches, with the gap's edges, the folds and the verdicts."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import Cell, Chart, Curve, Label
from gapsol_tui.plots.legend import in_words, legend
from gapsol_tui.plots.ticks import Ticker, limits_of, plain_ticks
from gapsol_tui.text import naming
from solver.analyses.branch import DiagramPoint, Trace
from solver.model import Code, Equation
from solver.numbers import EXACT

_KINDS = {"fold": "fold", "breaking": "symmetry breaks", "crossing": "crossing"}


def name_of(parameter: str) -> str:
    return "ω" if parameter == "omega" else parameter


def name_at(point: DiagramPoint, equation: Equation) -> str:
    """The code that was read at a point, with its cell if that matters."""
    return naming.short_code(point.code or ()) + ("" if equation.alike else f" from cell {point.cell}")


class Arm(NamedTuple):
    """A stretch between folds: a family of solitons with a code of its own.

    Arms with one code have one `number`. It counts from 0, and chooses the style.
    """

    number: int
    name: str
    points: list[DiagramPoint]


def arms(traces: Sequence[Trace]) -> list[Arm]:
    """Of each trace, first the arm that it started on."""
    found: list[Arm] = []
    numbers: dict[Code | int, int] = {}
    for trace in traces:
        for code, points in sorted(_stretches(trace.points), key=lambda stretch: stretch[0] != trace.code):
            number = numbers.setdefault(code or len(found), len(numbers))
            name = f"code {naming.short_code(code)}" if code else f"arm {number + 1}, no code read"
            found.append(Arm(number, name, points))
    return found


def _stretches(points: list[DiagramPoint]) -> Iterator[tuple[Code | None, list[DiagramPoint]]]:
    """A fold belongs to the stretches on both of its sides."""
    folds = (k for k, point in enumerate(points) if point.kind == "fold")
    for first, last in pairwise([0, *folds, len(points)]):
        stretch = points[first : last + 1]
        if ordinary := [point for point in stretch if point.kind in ("regular", "crossing")]:
            yield next((point.code for point in ordinary if point.code), None), stretch


def naming_point(arm: Arm, limits: tuple[Limits, Limits]) -> DiagramPoint | None:
    """Where to write an arm's name, if it is in view. Arms that run together get different places."""
    (left, right), (bottom, top) = limits
    seen = [s for s in arm.points if left <= s.value <= right and bottom <= s.norm <= top]
    if not seen:
        return None
    places = [point.value for point in seen]
    wanted = min(places) + (max(places) - min(places)) * (0.45 + 0.13 * (arm.number % 4))
    return min(seen, key=lambda point: abs(point.value - wanted))


def branch_limits(traces: Sequence[Trace]) -> tuple[Limits, Limits]:
    """Limits round every point, and round the gap's edges if the branch goes both ways."""
    points, first = [point for trace in traces for point in trace.points], traces[0]
    edges = first.edges if len(first.legs) > 1 and first.parameter == "omega" else ()
    across = limits_of([*(point.value for point in points), *edges])
    up = limits_of(point.norm for point in points)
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


def point_text(point: DiagramPoint, parameter: str, depth: Equation | None = None) -> Text:
    """A point's numbers, with μ for ω if the equation was given by its `depth`. Rounded ones say so."""
    shown, event = point.shown(parameter), point.kind in ("fold", "breaking")
    name, place = name_of(parameter), shown[parameter]
    if depth and parameter == "omega":
        name, place = "μ", in_mu(place, depth)
    if event and not point.doubt:
        text = Text(f"{name} = {place:g}  norm = {shown['norm']:g}  {_KINDS[point.kind]}")
    else:
        text = Text(f"{name} ≈ {float(place):.6g}  norm ≈ {point.norm:.6g}")
        text.append(f"  {_KINDS[point.kind]}, not located" if point.doubt else "")
    if point.stability:
        verdict, rate = point.stability.verdict, point.stability.growth_rate
        text.append(
            f"  {in_words(verdict, point.stability.threshold)}" + (f", rate {rate:.2g}" if rate else ""),
            look.VERDICTS[verdict][1],
        )
    return Text.assemble(("+", look.CURSOR), " ", text)


def x_axis(parameter: str, depth: Equation | None) -> tuple[str, Ticker]:
    """Its name and its ticks, which are of μ for ω if the equation was given by its `depth`."""
    if not depth or parameter != "omega":
        return name_of(parameter), plain_ticks
    A = float(depth.A)
    return "μ", lambda limits, most: [
        (mu + A, text) for mu, text in plain_ticks((limits[0] - A, limits[1] - A), most)
    ]


def branch_plot(
    traces: Sequence[Trace],
    limits: tuple[Limits, Limits],
    cursor: DiagramPoint | None,
    depth: Equation | None,
    width: int,
    height: int,
) -> Text:
    """The first arm lies on top. If there are several, each carries its number."""
    parameter, found, curves, labels = traces[0].parameter, arms(traces), [], []

    def label(point: DiagramPoint, text: str, style: str) -> Label:
        return Label(point.value, text, style, point.norm)

    for arm in reversed(found):
        for verdict, run in runs(arm.points):
            glyph, style = look.VERDICTS[verdict] if verdict else ("", _arm_style(arm))
            curves.append(Curve([s.value for s in run], [s.norm for s in run], style))
            if glyph:
                places = {len(run) // 5, (len(run) - 1) * 4 // 5} if len(run) > 30 else {len(run) // 3}
                labels += [label(run[k], glyph, f"{look.STRONG} {style}") for k in places]
    for arm in found if any(arm.number for arm in found) else ():
        if point := naming_point(arm, limits):
            labels.append(label(point, str(arm.number + 1), f"{look.STRONG} {_arm_style(arm)}"))
    events = (point for trace in reversed(traces) for point in trace.points if point.kind != "regular")
    for point in sorted(events, key=lambda point: point.kind == "fold"):
        labels.append(label(point, look.EVENTS[point.kind], look.STRONG))
    if cursor:
        labels.append(label(cursor, "+", f"{look.STRONG} {look.CURSOR}"))
    painter = partial(_edges, traces[0].edges)
    name, ticks = x_axis(parameter, depth)
    chart = Chart(curves, *limits, ticks, labels=labels, ylabel=f"norm against {name}", painter=painter)
    return chart.render(width, height)


def _arm_style(arm: Arm) -> str:
    return look.OVERLAYS[(arm.number - 1) % len(look.OVERLAYS)] if arm.number else look.SOLITON


def runs(points: Sequence[DiagramPoint]) -> Iterator[tuple[str | None, list[DiagramPoint]]]:
    """Stretches of one verdict, each joined to the next. Unjudged points between equal verdicts join in."""
    verdicts: list[str | None] = [point.stability.verdict if point.stability else None for point in points]
    judged = [k for k, verdict in enumerate(verdicts) if verdict]
    for a, b in pairwise(judged):
        if verdicts[a] == verdicts[b]:
            verdicts[a:b] = [verdicts[a]] * (b - a)
    start = 0
    for verdict, group in groupby(verdicts):
        end = start + len(list(group))
        yield verdict, list(points[start : end + 1])
        start = end


def branch_legend(traces: Sequence[Trace]) -> Text:
    """What the marks in the plot mean."""
    points = [point for trace in traces for point in trace.points]
    kinds, verdicts = (
        {s.kind for s in points},
        {s.stability.verdict: s.stability.threshold for s in points if s.stability},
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
    if any(left <= edge <= right for edge in traces[0].edges):
        marks.append((look.EDGE, look.FAINT, "gap's edge"))
    return legend((glyph, f"{look.STRONG} {style}", name) for glyph, style, name in marks)


def _edges(
    edges: Sequence[float], xlim: Limits, _: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    for edge in edges:
        if 0 <= (place := fraction(edge, xlim)) < 1:
            yield from ((row, int(place * size[0]), (look.EDGE, look.FAINT)) for row in range(size[1]))
