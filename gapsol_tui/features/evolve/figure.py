"""A run in time as a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.evolve.plot import rate_text, row_of
from gapsol_tui.plots import figures
from solver.analyses import evolution

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_evolution(found: evolution.Evolution, title: str, figure: Figure) -> None:
    figure.set_size_inches(7, 3.2)
    title = figures.named(title)
    figure.suptitle(title if found.trusted else f"{title}  (untrusted)", fontsize="medium", wrap=True)
    density = figure.add_subplot(1, 2, 1, xlabel="$x$", ylabel="$t$")
    mesh = density.pcolormesh(found.x, found.t, found.density, cmap="magma_r", rasterized=True)
    figure.colorbar(mesh, label=r"$|\Psi|^2$")
    first = evolution.Frame(0, 0, found.x, found.density[0], found.points, 0)
    window = row_of(first, first).near if found.at_rest else row_of(first, first).box
    figures.x_axis(density, window.limits, window.period, 6)

    if not found.at_rest:
        axes = figure.add_subplot(1, 2, 2, xlabel="$t$", ylabel="centre of mass")
        axes.plot(found.t, found.centre, color=figures.BLUE)
        return
    axes = figure.add_subplot(1, 2, 2, xlabel="$t$", ylabel="deviation", yscale="log")
    axes.plot(found.t, np.maximum(found.deviation, 1e-16), color=figures.BLUE)
    if growth := found.growth:
        t = np.array([growth.start, growth.stop])
        fit = growth.first * np.exp(growth.rate * (t - growth.start))
        axes.plot(t, fit, "|--", color=figures.RED, label=figures.typeset(f"rate {rate_text(growth)}"))
        axes.legend()
