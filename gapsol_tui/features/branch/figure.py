"""Branches as a figure."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.branch.eigenvalues import eigenvalue_dots, eigenvalue_limits
from gapsol_tui.features.branch.plot import arms, branch_limits, naming_point, runs
from gapsol_tui.plots import figures
from gapsol_tui.plots.finishing import offer_mu
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text import naming
from solver.analyses.branch import Trace
from solver.model import Equation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


_DOTS = {
    "mode, Krein +": (figures.BLUE, "."),
    "mode, Krein −": (figures.PURPLE, "x"),
    "exponential": (figures.RED, "s"),
    "oscillatory": (figures.ORANGE, "o"),
}


def draw_branches(
    traces: Sequence[Trace], equation: Equation, depth: bool, spectrum: bool, figure: Figure
) -> None:
    """With `depth`, a branch in ω has μ on its lower axis and ω on its upper one.

    With `spectrum`, Re λ and Im λ are drawn below the norm.
    """
    parameter, (xlim, ylim) = traces[0].parameter, branch_limits(traces)
    panels = figure.subplots(3 if spectrum else 1, sharex=True, squeeze=False)[:, 0]
    axes, name = panels[0], r"$\omega$" if parameter == "omega" else "$A$" if parameter == "A" else parameter
    axes.set_ylabel("$N$")
    if spectrum:
        figure.set_figheight(2 * figure.get_figheight())
        _draw_eigenvalues(traces, *panels[1:])
    points = [point for trace in traces for point in trace.points]
    judged = any(point.stability for point in points)
    threshold = min((point.stability.threshold for point in points if point.stability), default=None)
    for arm in arms(traces):
        for verdict, run in runs(arm.points):
            # Past the last pair, the colours come again with other dashes.
            turn, place = divmod(arm.number, len(figures.LINES))
            colour, dashes = figures.LINES[place][0], figures.LINES[(place + turn) % len(figures.LINES)][1]
            if judged:
                colour, dashes = figures.VERDICTS[verdict] if verdict else ("0.75", "-")
            x, y = [point.value for point in run], [point.norm for point in run]
            label = (verdict or "not judged") if judged else figures.code_text(arm.name)
            label = in_words(label, threshold) if label in ("stable", "oscillatory") else label
            axes.plot(x, y, dashes, color=colour, label=label)
        if judged and (named := naming_point(arm, (xlim, ylim))):
            at = named.value, named.norm
            axes.annotate(figures.code_text(arm.name), at, (-3, 4), textcoords="offset points", ha="right")
    for point in points:
        if mark := {"fold": "o", "breaking": "s"}.get(point.kind):
            label, face = (f"{point.kind}, not located", "0.6") if point.doubt else (point.kind, "w")
            axes.plot(point.value, point.norm, f"k{mark}", ms=3.5, mfc=face, label=label)
    for edge in traces[0].edges:
        if xlim[0] <= edge <= xlim[1]:
            axes.axvline(edge, color=figures.GREY, lw=0.6, label="gap's edge")
    axes.set(xlim=xlim, ylim=ylim)
    if parameter == "omega" and not equation.U:
        offer_mu(axes, None if depth else float(equation.A))
    if depth := depth and parameter == "omega":
        A = float(equation.A)
        axes.xaxis.tick_top()
        axes.xaxis.set_tick_params(labeltop=True)
        axes.xaxis.set_label_position("top")
        axes.set_xlabel(name)
        panels[-1].tick_params(bottom=False, labelbottom=False)
        mu = panels[-1].secondary_xaxis("bottom", functions=(partial(np.add, -A), partial(np.add, A)))
        mu.set_xlabel(r"$\mu$")
    else:
        panels[-1].set_xlabel(name)
    axes.set_title(_fixed(naming.parameters(equation, depth), parameter), wrap=True)
    _legend(axes)


def _draw_eigenvalues(traces: Sequence[Trace], growth: Axes, turning: Axes) -> None:
    """The continuous spectrum is shaded between neighbouring points."""
    found = eigenvalue_dots(traces)
    for trace in traces:
        for a, b in pairwise(trace.points):
            x = [point.value for point in (a, b, b, a)]
            here, there = (point.stability.bands if point.stability else () for point in (a, b))
            for one in here[: len(there)]:
                other = min(there, key=partial(math.dist, one))
                turning.fill(
                    x, [one[0], other[0], other[1], one[1]], color=figures.PALE, lw=0.4, label="bands"
                )
    for dots in found:
        colour, mark = _DOTS[dots.kind]
        for axes, y in (growth, dots.re), (turning, dots.im):
            if y:
                axes.plot(dots.x, y, mark, color=colour, ms=2, mew=0.5, label=dots.kind)
    for axes, part, limits in zip((growth, turning), ("Re", "Im"), eigenvalue_limits(traces), strict=True):
        axes.set(ylabel=rf"{part} $\lambda$", ylim=limits)
        _legend(axes)


def _legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if once := dict(zip(labels, handles, strict=True)):
        axes.legend(once.values(), once.keys())


def _fixed(parameters: str, varied: str) -> str:
    """The parameters that hold all along the branch."""
    name = "[ωμ]" if varied == "omega" else re.escape(varied)
    kept = re.sub(rf"(?<![^ ,]){name} ?= ?[-+.\de]+(, ?|$)", "", parameters)
    return figures.typeset(kept.removesuffix("parameters = ").rstrip(", "))
