"""The bifurcation diagram, and a code's map in ω and a parameter."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from rich.text import Text

from gapsol_tui.features.atlas.shapes import MARKED, gap_of, omega_limits, stretches
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Cell, Chart, Curve, Label
from gapsol_tui.plots.legend import legend
from solver.analyses.atlas import Fate, Stop

_BAND = "░", "blue"
_STYLES = {True: look.VERDICTS["stable"][1], False: look.VERDICTS["exponential"][1], None: look.SOLITON}
_CURSOR = f"{look.STRONG} {look.CURSOR}"


def _letter(fate: Fate) -> str:
    return fate.kind[0].upper() if fate.located else fate.kind[0]


def diagram(fates: Sequence[Fate], chosen: Fate | None, cursor: Stop | None, width: int, height: int) -> Text:
    """The norm against ω. Beside a `chosen` fate, the others are faint. Unstable parts are dotted."""
    curves, labels = [], []
    for fate in sorted(fates, key=lambda fate: fate is chosen):
        for stable, run in stretches(fate):
            style = _STYLES[stable] if fate is chosen or not chosen else look.STALE
            curves.append(Curve([s.omega for s in run], [s.norm for s in run], style, stable is not False))
        if fate.kind in MARKED and (fate is chosen or not chosen):
            labels.append(Label(fate.points[0].omega, _letter(fate), look.STRONG, fate.points[0].norm))
    labels += [Label(cursor.omega, "+", _CURSOR, cursor.norm)] if cursor else []
    top, gap = max((stop.norm for fate in fates for stop in fate.points), default=1), gap_of(fates[0])
    painter = partial(_bands, lambda _: gap)
    chart = Chart(
        curves, omega_limits(fates), (0, 1.03 * top), labels=labels, ylabel="norm against ω", painter=painter
    )
    return chart.render(width, height)


def code_map(
    fates: Sequence[Fate], name: str, cursor: tuple[Fate, Stop] | None, width: int, height: int
) -> Text:
    """The fates of one code along the parameter `name`: a line where it exists, and the curve of its end."""
    values = [float(fate.equation.values[name]) for fate in fates]
    curves, labels = [], []
    for value, fate in zip(values, fates, strict=True):
        for stable, run in stretches(fate):
            curves.append(
                Curve([s.omega for s in run], [value] * len(run), _STYLES[stable], stable is not False)
            )
        if fate.kind in MARKED:
            labels.append(Label(fate.points[0].omega, _letter(fate), look.STRONG, value))
    curves += [
        Curve([omega for _, omega in fate.curve], [v for v, _ in fate.curve], look.WARNING) for fate in fates
    ]
    if cursor:
        labels.append(Label(cursor[1].omega, "+", _CURSOR, float(cursor[0].equation.values[name])))
    gaps, room = dict(zip(values, map(gap_of, fates), strict=True)), (max(values) - min(values) or 1) / 20
    painter = partial(_bands, lambda y: gaps[min(gaps, key=lambda value: abs(value - y))])
    limits = omega_limits(fates), (min(values) - room, max(values) + room)
    return Chart(curves, *limits, labels=labels, ylabel=f"{name} against ω", painter=painter).render(
        width, height
    )


def _bands(
    gap_at: Callable[[float], Limits | None], xlim: Limits, ylim: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    columns, rows = size
    for row in range(rows):
        lower, upper = gap_at(ylim[1] - (row + 0.5) / rows * (ylim[1] - ylim[0])) or xlim
        for column in range(columns):
            if not lower < xlim[0] + (column + 0.5) / columns * (xlim[1] - xlim[0]) < upper:
                yield row, column, _BAND


def diagram_legend(fates: Sequence[Fate]) -> Text:
    marks = [
        (_letter(fate), look.STRONG, fate.kind + ", not located" * (not fate.located))
        for fate in fates
        if fate.kind in MARKED
    ]
    if any(fate.stable is not None for fate in fates):
        marks += [(look.BAND, _STYLES[True], "stable"), (look.ZERO_LINE, _STYLES[False], "unstable")]
    return legend([*dict.fromkeys(marks), (*_BAND, "beyond the gap")])
