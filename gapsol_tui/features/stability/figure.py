"""The spectrum as a figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.stability.plot import BOX_WARNING
from gapsol_tui.plots import figures
from solver.analyses.stability import Stability

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_VERDICTS = {"exponential": "exponentially unstable", "oscillatory": "oscillatory instability"}


def draw_spectrum(found: Stability, box: Sequence[complex], title: str, figure: Figure) -> None:
    """The half plane Im λ ≥ 0, turned as in the explorer."""
    axes = figure.add_subplot(xlabel=r"Im $\lambda$", ylabel=r"Re $\lambda$")
    reach = found.bound.imag
    box = [z for z in box if z.imag <= reach]
    starts, stops = np.array(found.bands).reshape(-1, 2).T
    axes.hlines(np.zeros(len(starts)), starts, stops, color=figures.SKY, lw=3, label="bands")
    for values, mark, colour, name in (
        (box, ".", figures.GREY, BOX_WARNING),
        (found.eigenvalues, "o", figures.RED, "unstable"),
    ):
        if values:
            points = np.array([(z.imag, sign * z.real) for z in values for sign in (1, -1)])
            axes.plot(*points.T, mark, color=colour, ms=4, label=name)
    axes.plot(0, 0, "ko", ms=4, mfc="w", label="phase")
    side = 1.25 * max(4 * found.threshold, 0, *(z.real for z in (*found.eigenvalues, *box)))
    axes.set(xlim=(-reach / 50, reach), ylim=(-side, side))
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    axes.set_title(figures.named(title), wrap=True)
    verdict = (
        f"{_VERDICTS.get(found.verdict, found.verdict)} (threshold: Re $\\lambda$ = {found.threshold:.3g})"
    )
    figure.legend(loc="outside lower center", ncols=4, title=figures.typeset(verdict))
