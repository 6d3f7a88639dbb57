"""Spectra and eigenfunctions as figures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.stability.modes_plot import entry, parts
from gapsol_tui.features.stability.periodic_plot import KINDS, by_signature, growth_curve
from gapsol_tui.features.stability.plot import BOX_WARNING
from gapsol_tui.plots import figures
from solver import files
from solver.analyses.stability import Eigenvalue, Modes, PeriodicStability, Stability, listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_VERDICTS = {"exponential": "exponentially unstable", "oscillatory": "oscillatory instability"}
_MARKS = {1: ("^", figures.GREEN), -1: ("v", figures.PURPLE), 0: ("o", figures.RED)}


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
    figure.legend(loc="outside lower center", ncols=4, title=_verdict(found))


def draw_modes(found: Stability, modes: Modes, title: str, figure: Figure) -> None:
    """The plane of λ where eigenvalues can grow, over a strip with all that was searched."""
    near, whole = figure.subplots(2, height_ratios=(6, 1))
    eigenvalues = listed(found, modes)
    for axes in near, whole:
        axes.hlines(
            [0] * len(modes.bands),
            *np.reshape(modes.bands, (-1, 2)).T,
            color=figures.SKY,
            lw=3,
            label="bands",
        )
        for krein, (mark, colour) in _MARKS.items():
            values = [each.value for each in eigenvalues if each.krein == krein]
            if values and (krein or axes is near):
                points = np.array([(z.imag, sign * z.real) for z in values for sign in (1, -1)])
                axes.plot(*points.T, mark, color=colour, ms=4, label=KINDS[krein])
        axes.plot(0, 0, "ko", ms=4, mfc="w", label="phase")
    reach = min(1.1 * max(found.bound.imag, *(mode.im for mode in modes.modes[:1]), 0), modes.highest)
    side = 1.25 * max([z.real for z in found.eigenvalues] or [0.8])
    near.set(xlim=(-reach / 50, reach), ylim=(-side, side), ylabel=r"Re $\lambda$")
    near.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    near.set_title(figures.named(title), wrap=True)
    whole.set(xlim=(-modes.highest / 50, modes.highest), xlabel=r"Im $\lambda$", yticks=[])
    figure.legend(
        *near.get_legend_handles_labels(), loc="outside lower center", ncols=5, title=_verdict(found)
    )


def draw_shapes(
    eigenvalues: Sequence[Eigenvalue], shapes: files.Eigenfunctions, title: str, figure: Figure
) -> None:
    """A panel for each eigenfunction, over the soliton scaled to the same peak."""
    count = len(shapes.numbers)
    columns = math.ceil(math.sqrt(count / 3))
    rows = math.ceil(count / columns)
    figure.set_size_inches(max(5.4, 3.6 * columns), max(3.4, 1.8 * rows))
    for index, number in enumerate(shapes.numbers):
        axes, each = figure.add_subplot(rows, columns, index + 1, xlabel="$x$"), eigenvalues[number - 1]
        axes.fill_between(shapes.x, shapes.psi / abs(shapes.psi).max(), color=figures.PALE, label=r"$\psi$")
        curves = parts(each.value, *shapes.values[index])
        for (name, y), (colour, dashes) in zip(curves.items(), figures.LINES, strict=False):
            axes.plot(shapes.x, y, dashes, color=colour, label=f"{name[:-1]}${name[-1]}$")
        axes.set_title(figures.typeset(entry(each)).replace("λ", r"$\lambda$"))
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.5)
        figures.x_axis(axes, (shapes.x[0], shapes.x[-1]), shapes.period, 6)
    figure.suptitle(figures.named(title), fontsize="medium", wrap=True)


def draw_periodic(found: PeriodicStability, title: str, figure: Figure) -> None:
    """Im λ and the greatest Re λ against the Bloch phase, and the plane of λ."""
    panels = figure.subplot_mosaic(
        [["im", "plane"], ["re", "plane"]], height_ratios=(2, 1), width_ratios=(3, 2)
    )
    for krein, points in by_signature(found).items():
        if points:
            phases, z = (np.array(each) for each in zip(*points, strict=True))
            mark, colour = _MARKS[krein]
            panels["im"].plot(phases, z.imag, mark, color=colour, ms=2, label=KINDS[krein])
            panels["plane"].plot([*z.real, *-z.real], [*z.imag] * 2, mark, color=colour, ms=2)
    panels["re"].plot(*np.array(growth_curve(found)).T, color=figures.RED)
    top = 1.15 * max(found.growth_rate, found.threshold)
    panels["im"].set(ylabel=r"Im $\lambda$", ylim=(0, found.highest))
    panels["re"].set(xlabel="Bloch phase", ylabel=r"max Re $\lambda$", ylim=(-top / 20, top))
    panels["plane"].set(xlabel=r"Re $\lambda$", ylabel=r"Im $\lambda$", xlim=(-top, top))
    for name in "im", "re":
        figures.x_axis(panels[name], (0, math.pi), math.pi, 5)
    figure.suptitle(figures.named(title), fontsize="medium", wrap=True)
    figure.legend(loc="outside lower center", ncols=3, title=_verdict(found))


def _verdict(found: Stability | PeriodicStability) -> str:
    word = _VERDICTS.get(found.verdict, found.verdict)
    return figures.typeset(f"{word} (threshold: Re $\\lambda$ = {found.threshold:.3g})")
