"""The figure of `gapsol solve`, which the explorer saves too."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gapsol_tui.features.solve.options import PlotOptions
from gapsol_tui.features.solve.report import drawn
from gapsol_tui.plots import figures
from gapsol_tui.plots.profile_figure import draw_profile
from gapsol_tui.text import naming
from solver import files, solutions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CELLS = 800


def draw_solution(
    solution: files.Solution,
    others: list[solutions.Soliton],
    chosen: PlotOptions,
    depth: bool,
    figure: Figure,
) -> None:
    profile, names, cut = drawn(solution, others, chosen, depth, _CELLS)
    names = [figures.named(name) for name in names]
    if chosen.difference:
        names[0] += f"\nminus {figures.named(naming.soliton(others[-1].equation, others[-1].code, depth))}"
    elif cut:
        names[0] += f"\n({cut.lower()})"
    draw_profile(profile, names, figure)
