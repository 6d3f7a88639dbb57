"""The spectrum as a figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.stability.plot import BOX_WARNING, verdict_text
from gapsol_tui.plots import figures
from solver.analyses.stability import Stability

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_spectrum(found: Stability, box: Sequence[complex], title: str, figure: Figure) -> None:
    axes = figure.add_subplot(xlabel=r"Re $\lambda$", ylabel=r"Im $\lambda$")
    reach = found.bound.imag
    box = [z for z in box if z.imag <= reach]
    starts, stops = np.array([*found.bands, *((-a, -b) for a, b in found.bands)]).reshape(-1, 2).T
    axes.vlines(np.zeros(len(starts)), starts, stops, color=figures.SKY, lw=3, label="bands")
    for values, mark, colour, name in (
        (box, ".", figures.GREY, BOX_WARNING),
        (found.eigenvalues, "o", figures.RED, "unstable"),
    ):
        if values:
            points = np.array([(a * z.real, b * z.imag) for z in values for a in (1, -1) for b in (1, -1)])
            axes.plot(*points.T, mark, color=colour, ms=4, label=name)
    axes.plot(0, 0, "ko", ms=4, mfc="w", label="phase")
    side = 1.25 * max(4 * found.threshold, 0, *(z.real for z in (*found.eigenvalues, *box)))
    axes.set(xlim=(-side, side), ylim=(-reach, reach))
    axes.ticklabel_format(axis="x", scilimits=(-2, 3), useMathText=True)
    axes.set_title(f"{title}\n{verdict_text(found).plain}", wrap=True)
    figure.legend(loc="outside lower center", ncols=4)
