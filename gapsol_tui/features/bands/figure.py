"""The (ω, A) plane, or the bands behind a lattice that has no A."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.bands.extent import band_limits, spectrum_at
from gapsol_tui.plots import figures
from gapsol_tui.plots.potential import potential_curve
from gapsol_tui.text import naming
from solver.analyses import regions
from solver.linear import shared_spectrum
from solver.model import Equation
from solver.numbers import Range

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_plane(
    equation: Equation,
    marked: bool,
    omega: Range,
    A: Range,
    regions: regions.Regions,
    modes: Sequence[float],
    figure: Figure,
) -> None:
    """A coded stretch is as tall as the step in A: the map knows nothing between its rows."""
    axes = figure.add_subplot(xlabel=r"$\omega$", ylabel="$A$")
    for stretch in regions:
        if stretch.coded:
            edges = stretch.A - A.step / 2, stretch.A + A.step / 2
            axes.fill_betweenx(edges, stretch.lower, stretch.upper, color=figures.SKY, lw=0.3)
    depths = np.linspace(A.start, A.stop, 241 if equation.has_cosine_lattice else 81)
    rows = [band_limits(each) if (each := spectrum_at(equation, depth)) else [] for depth in depths.tolist()]
    for band in zip_longest(*rows, fillvalue=(np.nan, np.nan)):
        lower, upper = np.transpose(band)
        axes.fill_betweenx(depths, lower, upper, color=figures.GREY, lw=0.6)
    for gap in sorted({stretch.gap for stretch in regions if stretch.coded}):
        own = [s for s in regions if s.coded and s.gap == gap and s.A not in (A.start, A.stop)]
        if widest := max(own, key=lambda s: s.upper - s.lower, default=None):
            axes.text((widest.lower + widest.upper) / 2, widest.A, str(gap), ha="center", va="center")
    axes.fill([], [], color=figures.GREY, label="band")
    if regions:
        axes.fill([], [], color=figures.SKY, label="coded (evidence)")
    if modes:
        axes.plot(modes, [equation.A] * len(modes), "x", color=figures.RED, label="defect mode")
    if marked:
        axes.plot(
            equation.omega,
            equation.A,
            "ko",
            ms=4,
            label=figures.typeset(f"ω = {equation.omega}, A = {equation.A}"),
        )
    axes.set(xlim=sorted((omega.start, omega.stop)), ylim=sorted((A.start, A.stop)))
    if not equation.is_cosine_sum:
        axes.set_title(figures.typeset(naming.parameters(equation).split(", ", 2)[2]), wrap=True)
    figure.legend(loc="outside upper center", ncols=3)


def draw_levels(
    equation: Equation,
    marked: bool,
    omega: Range,
    regions: regions.Regions,
    modes: Sequence[float],
    figure: Figure,
) -> None:
    """U over two periods, in front of the bands and the coded stretches."""
    axes, period = figure.add_subplot(xlabel="$x$", ylabel=r"$U$ and $\omega$"), equation.medium.d
    window = equation.well(0) - period / 2, equation.well(1) + period / 2
    for stretch in regions:
        if stretch.coded:
            axes.axhspan(stretch.lower, stretch.upper, color=figures.SKY, lw=0)
    for band in band_limits(shared_spectrum(equation)):
        axes.axhspan(*band, color=figures.GREY, lw=0.6)
    curve = potential_curve(equation, window, 800)
    axes.plot(curve.x, curve.y, "k", label="$U$")
    axes.fill([], [], color=figures.GREY, label="band")
    if regions:
        axes.fill([], [], color=figures.SKY, label="coded (evidence)")
    if modes:
        axes.hlines(modes, *window, color=figures.PURPLE, lw=0.8, label="defect mode")
    if marked:
        axes.axhline(
            equation.omega, color=figures.RED, ls="--", label=figures.typeset(f"ω = {equation.omega}")
        )
    low, high = min(omega.start, omega.stop, *curve.y), max(omega.start, omega.stop)
    axes.set_ylim(low - (high - low) / 30, high)
    figures.x_axis(axes, window, period)
    axes.set_title(figures.typeset(naming.parameters(equation).partition(", ")[2]), wrap=True)
    figure.legend(loc="outside upper center", ncols=4)
