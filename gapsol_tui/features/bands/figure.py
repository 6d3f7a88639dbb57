"""The (ω, A) plane."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.plots import figures
from solver.analyses import regions
from solver.linear import spectrum
from solver.model import Equation
from solver.numbers import Range

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_plane(
    equation: Equation, marked: bool, omega: Range, A: Range, regions: regions.Regions, figure: Figure
) -> None:
    """A coded stretch is as tall as the step in A: the map knows nothing between its rows."""
    axes = figure.add_subplot(xlabel=r"$\omega$", ylabel="$A$")
    for stretch in regions:
        if stretch.coded:
            edges = stretch.A - A.step / 2, stretch.A + A.step / 2
            axes.fill_betweenx(edges, stretch.lower, stretch.upper, color=figures.SKY, lw=0.3)
    depths = np.linspace(A.start, A.stop, 241)
    spectra = [spectrum(depth, equation.harmonics) for depth in depths.tolist()]
    edges_by_depth = np.array([[s.bottom, *(x for g in s.gaps for x in (g.lower, g.upper))] for s in spectra])
    for lower, upper in zip(edges_by_depth.T[::2], edges_by_depth.T[1::2], strict=False):
        axes.fill_betweenx(depths, lower, upper, color=figures.GREY, lw=0.6)
    for gap in sorted({stretch.gap for stretch in regions if stretch.coded}):
        own = [s for s in regions if s.coded and s.gap == gap and s.A not in (A.start, A.stop)]
        if widest := max(own, key=lambda s: s.upper - s.lower, default=None):
            axes.text((widest.lower + widest.upper) / 2, widest.A, str(gap), ha="center", va="center")
    axes.fill([], [], color=figures.GREY, label="band")
    axes.fill([], [], color=figures.SKY, label="coded (evidence)")
    if marked:
        axes.plot(
            equation.omega,
            equation.A,
            "ko",
            ms=4,
            label=figures.typeset(f"ω = {equation.omega}, A = {equation.A}"),
        )
    axes.set(xlim=sorted((omega.start, omega.stop)), ylim=sorted((A.start, A.stop)))
    figure.legend(loc="outside upper center", ncols=3)
