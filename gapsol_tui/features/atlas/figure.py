"""The bifurcation diagram, or a map for each code, as a figure."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.atlas.shapes import MARKED, gap_of, omega_limits, stretches
from gapsol_tui.features.atlas.table import lattice_words
from gapsol_tui.plots import figures
from gapsol_tui.plots.finishing import offer_mu
from gapsol_tui.text import naming
from solver.analyses.atlas import Charting, Fate
from solver.model import Code

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 36
_MOST_NAMED = 24
_MARKS = {"fold": "o", "pitchfork": "s"}


def draw_atlas(fates: Sequence[Fate], charting: Charting, figure: Figure) -> None:
    if charting.axis:
        codes: dict[Code, list[Fate]] = {}
        for fate in fates:
            codes.setdefault(fate.code, []).append(fate)
        name = charting.axis[0]
        for axes, own in zip(
            figures.panels(figure, list(codes), r"$\omega$", name), codes.values(), strict=True
        ):
            _draw_map(axes, own, name, abs(charting.axis[1].step))
            axes.set_xlim(omega_limits(fates))
    else:
        _draw_diagram(figure, fates, charting.stability)
    figure.suptitle(figures.typeset(lattice_words(fates[0].equation, charting)), fontsize="medium", wrap=True)
    figures.shared_legend(figure, "outside lower center")


def _draw_diagram(figure: Figure, fates: Sequence[Fate], judged: bool) -> None:
    """The two arms of a fold share a colour."""
    axes = figure.add_subplot(xlabel=r"$\omega$", ylabel="$N$")
    offer_mu(axes, float(fates[0].equation.A))
    limits, colours = omega_limits(fates), dict.fromkeys(fate.omega for fate in fates)
    names: list[tuple[float, float, str, str]] = []
    for fate in filter(lambda fate: fate.points, fates):
        colour = figures.LINES[list(colours).index(fate.omega) % len(figures.LINES)][0]
        for stable, run in stretches(fate):
            dashes = "--" if stable is False else ":" if judged and stable is None else "-"
            axes.plot([stop.omega for stop in run], [stop.norm for stop in run], dashes, color=colour, lw=1)
        _mark(axes, fate, fate.points[0].norm)
        last = fate.points[-1]
        names.append((last.norm, last.omega, figures.code_text(naming.short_code(fate.code)), colour))
    for dashes, label in (("-", "stable"), ("--", "unstable"), (":", "not known")) if judged else ():
        axes.plot([], [], "k" + dashes, lw=1, label=label)
    lower, upper = np.clip(gap_of(fates[0]) or limits, *limits)
    for span in (limits[0], lower), (upper, limits[1]):
        axes.axvspan(*span, color=figures.PALE, lw=0, label="band")
    axes.set(xlim=limits, ylim=(0, None))
    if 0 < len(names) <= _MOST_NAMED:
        top, height, right = axes.get_ylim()[1], -math.inf, names[0][1] > sum(limits) / 2
        figure.set_figheight(inches := max(3.4, 0.24 * len(names)))
        apart = 0.105 / (inches - 1)
        axes.yaxis.set_ticks_position("left" if right else "right")
        axes.yaxis.set_label_position("left" if right else "right")
        for rank, (norm, _, text, colour) in enumerate(sorted(names)):
            # Names that would overlap are moved apart, in their order.
            height = min(max(norm / top, height + apart), 1 - apart * (len(names) - rank - 1))
            place, side = (1.01, "left") if right else (-0.01, "right")
            axes.text(
                place,
                height,
                text,
                color=colour,
                size="small",
                ha=side,
                va="center",
                transform=axes.transAxes,
            )


def _mark(axes: Axes, fate: Fate, height: float) -> None:
    if fate.kind in MARKED:
        face, label = ("w", fate.kind) if fate.located else ("0.6", f"{fate.kind}, not located")
        axes.plot(fate.points[0].omega, height, "k" + _MARKS[fate.kind], ms=3, mfc=face, label=label)


def _draw_map(axes: Axes, fates: Sequence[Fate], name: str, step: float) -> None:
    """A strip is as tall as the parameter's step: only the curves know what lies between two values."""
    values = [float(fate.equation.values[name]) for fate in fates]
    kinds = {
        True: (figures.GREEN, "stable"),
        False: (figures.ORANGE, "unstable"),
        None: (figures.SKY, "exists"),
    }
    for value, fate in zip(values, fates, strict=True):
        for stable, run in stretches(fate):
            colour, label = kinds[stable]
            edges = value - step / 2, value + step / 2
            axes.fill_betweenx(edges, run[0].omega, run[-1].omega, color=colour, lw=0, label=label)
        if fate.curve[1:]:
            along, omegas = zip(*fate.curve, strict=True)
            axes.plot(omegas, along, "k-" if fate.kind == "fold" else "k--", lw=1, label=f"{fate.kind} curve")
        _mark(axes, fate, value)
    low, high = omega_limits(fates)
    far = low - 10 * (high - low), high + 10 * (high - low)
    lowers, uppers = np.clip([gap_of(fate) or (math.nan, math.nan) for fate in fates], *far).T
    for edge, end in (lowers, far[0]), (uppers, far[1]):
        axes.fill_betweenx(values, edge, end, color=figures.PALE, lw=0, label="beyond the gap")
    axes.set_ylim(min(values), max(values))
