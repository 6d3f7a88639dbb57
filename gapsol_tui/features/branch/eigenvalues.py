"""The eigenvalues along branches, as two charts: Re λ above Im λ."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.features.branch.plot import x_axis
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Chart, Curve, Label
from gapsol_tui.plots.legend import legend
from solver.analyses.branch import DiagramPoint, Trace
from solver.model import Equation

_STYLES = {
    "mode, Krein +": "blue",
    "mode, Krein −": "magenta",
    "exponential": look.VERDICTS["exponential"][1],
    "oscillatory": look.VERDICTS["oscillatory"][1],
}


class Dots(NamedTuple):
    """The eigenvalues of one kind. A part that is zero for the whole kind is left empty."""

    kind: str
    x: list[float]
    re: list[float]
    im: list[float]


def eigenvalue_dots(traces: Sequence[Trace]) -> list[Dots]:
    """The kinds that occur, with the unstable ones last."""
    kinds = {kind: Dots(kind, [], [], []) for kind in _STYLES}
    for trace in traces:
        for point in trace.points:
            for value, _, krein in point.eigenvalues():
                growing = "oscillatory" if value.imag else "exponential"
                dots = kinds[f"mode, Krein {'+' if krein > 0 else '−'}" if krein else growing]
                dots.x.append(point.value)
                dots.re.extend([value.real] if value.real else [])
                dots.im.extend([value.imag] if value.imag else [])
    return [dots for dots in kinds.values() if dots.x]


def eigenvalue_limits(traces: Sequence[Trace]) -> tuple[Limits, Limits]:
    """Those of Re λ, and of Im λ as far as an instability can lie."""
    judged = [point.stability for trace in traces for point in trace.points if point.stability]
    re = max((z.real for found in judged for z in found.eigenvalues), default=1)
    return (0, 1.08 * re), (0, max((found.bound.imag for found in judged), default=1))


def eigenvalue_plot(
    traces: Sequence[Trace],
    xlim: Limits,
    cursor: DiagramPoint | None,
    depth: Equation | None,
    width: int,
    height: int,
) -> Text:
    """The lower chart has the edges of the continuous spectrum too."""
    parameter, found = traces[0].parameter, eigenvalue_dots(traces)
    judged = [(s.value, s.stability) for trace in traces for s in trace.points if s.stability]
    edges = [(x, edge) for x, stability in judged for band in stability.bands for edge in band]
    bands = Curve([x for x, _ in edges], [edge for _, edge in edges], look.FAINT, joined=False)
    growth = [Curve(dots.x, dots.re, _STYLES[dots.kind], joined=False) for dots in found if dots.re]
    turning = [Curve(dots.x, dots.im, _STYLES[dots.kind], joined=False) for dots in found if dots.im]
    (re, im), (name, ticks) = eigenvalue_limits(traces), x_axis(parameter, depth)

    def marks(part: str) -> list[Label]:
        heights = [getattr(each.value, part) for each in cursor.eigenvalues()] if cursor else []
        return [Label(cursor.value, "+", look.CURSOR, y) for y in heights if y and cursor]

    upper = Chart(
        growth,
        xlim,
        re,
        ticks,
        labels=marks("real"),
        ylabel=f"Re λ against {name}" if growth else "Re λ: none",
    )
    lower = Chart([bands, *turning], xlim, im, ticks, labels=marks("imag"), ylabel=f"Im λ against {name}")
    return Text("\n").join([upper.render(width, height // 2), lower.render(width, height - height // 2)])


def eigenvalue_legend(traces: Sequence[Trace]) -> Text:
    marks = [(look.EIGENVALUE, _STYLES[dots.kind], dots.kind) for dots in eigenvalue_dots(traces)]
    return legend([*marks, (look.EIGENVALUE, look.FAINT, "band's edge")])
