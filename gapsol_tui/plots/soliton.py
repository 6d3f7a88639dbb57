"""A soliton over its lattice: `soliton_plot(sample_profile(soliton, width), width, height)`.

`sample_profile` is in `gapsol_tui.plots.sampling`.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import FRAME_ROWS, Chart, Curve, Label
from gapsol_tui.plots.ticks import decade_ticks, limits_of, pi_ticks, plain_ticks
from solver.model import Symbol

_LATTICE_HEIGHT = 0.2
_CELLS_FOR_A_SYMBOL = 3
_CELLS_FOR_A_WELL = 4


@dataclass(frozen=True, slots=True)
class Profile:
    """What is drawn between the x of `window`. With `log`, the curves hold log₁₀|ψ| instead of ψ.

    `wells` are pairs of x and symbol. `edges` are the orbits from a bracket's left and right ends, if any.
    """

    window: Limits
    psi: Curve
    potential: Curve
    peak: float
    wells: tuple[tuple[float, Symbol], ...]
    edges: tuple[Curve, ...] = ()
    log: bool = False
    endless: bool = False
    """Whether ψ fills the window, so that the lattice needs a strip of its own."""
    overlays: tuple[Curve, ...] = ()
    """Other solitons, which `peak` covers too."""


def soliton_plot(profile: Profile, width: int, height: int) -> Text:
    """The profile as `height` lines of `width` cells."""
    ylim = _range(profile, height)
    period = (width - 6) * math.pi / (profile.window[1] - profile.window[0])
    curves = (
        [_lattice(profile.potential, ylim, min(_LATTICE_HEIGHT, period / 4 / max(height, 1)))]
        if period >= _CELLS_FOR_A_WELL
        else []
    )
    labels = [
        Label(x, str(symbol), look.STRONG if symbol else look.FAINT)
        for x, symbol in profile.wells
        if period >= _CELLS_FOR_A_SYMBOL
    ]
    for edge, name, style in zip(profile.edges, "lr", (look.LEFT_END, look.RIGHT_END), strict=False):
        curves.append(Curve(edge.x, edge.y, style))
        labels += _exit(edge, name, f"{look.STRONG} {style}", ylim, profile.log, max(height - FRAME_ROWS, 1))
    for overlay, name, style in zip(profile.overlays, look.OVERLAY_NAMES, look.OVERLAYS, strict=False):
        curves.append(Curve(overlay.x, overlay.y, style))
        labels += _name(overlay, profile.psi, name, f"{look.STRONG} {style}", ylim)
    curves.append(Curve(profile.psi.x, profile.psi.y, look.SOLITON))
    yticks, ylabel = (decade_ticks, "|ψ|") if profile.log else (plain_ticks, "ψ")
    return Chart(curves, profile.window, ylim, pi_ticks, yticks, labels, ylabel).render(width, height)


def overlay_legend(names: Sequence[str]) -> Text:
    marks = zip(look.OVERLAY_NAMES, look.OVERLAYS, names, strict=False)
    return Text("  ").join(
        Text.assemble((f"{mark}:", f"{look.STRONG} {style}"), f" {name}") for mark, style, name in marks
    )


def _range(profile: Profile, height: int) -> Limits:
    if profile.log:
        low, high = limits_of(profile.psi.y)
        low, high = min(low, high - 2), high + (1.5 if profile.edges else 0.3)
        return low - (high - low) * _LATTICE_HEIGHT / 2, high
    top = profile.peak * (1.6 if profile.edges else 1.05)
    # Zero goes in the middle of a dot. On the edge between two, the faintest tail would look like a ripple.
    dots = max(height - FRAME_ROWS, 1) * look.DOTS[1]
    if profile.endless:
        above = max(round(dots * (1 - _LATTICE_HEIGHT) / 2), 1) - 0.5
        return limits_of((-top * (dots - above) / above, top))
    return limits_of((-top * (dots + 1) / (dots - 1), top))


def _lattice(potential: Curve, ylim: Limits, share: float) -> Curve:
    """U to no scale, in that share of the height at the foot of the plot."""
    limits, height = limits_of(potential.y), (ylim[1] - ylim[0]) * share
    return Curve(potential.x, [ylim[0] + height * fraction(u, limits) for u in potential.y], look.LATTICE)


def _name(overlay: Curve, main: Curve, name: str, style: str, ylim: Limits) -> list[Label]:
    """An overlay's letter, where it is farthest from the main curve."""

    def apart(point: tuple[float, float]) -> float:
        return abs(point[1] - max(main.y[min(bisect_left(main.x, point[0]), len(main.x) - 1)], ylim[0]))

    points = [(x, y) for x, y in zip(overlay.x, overlay.y, strict=True) if ylim[0] <= y <= ylim[1]]
    return [Label(x, name, style, y) for x, y in sorted(points, key=apart)[-1:]] if main.x else []


def _exit(edge: Curve, name: str, style: str, ylim: Limits, log: bool, rows: int) -> list[Label]:
    """An orbit's name where it leaves the plot. On a log plot both leave at the top, so they are stacked."""
    last = edge.y[0] if edge.y else math.nan
    if math.isnan(last):
        return []
    for x, y in zip(edge.x, edge.y, strict=True):
        if math.isnan(y) or (y if log else abs(y)) > ylim[1]:
            top = ylim[1] - (ylim[1] - ylim[0]) / rows * (name == "l") if log else ylim[1]
            return [Label(x, name, style, top if log or (last if math.isnan(y) else y) > 0 else ylim[0])]
        last = y
    return []
