"""The plane (ψ, ψ')."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from gapsol_tui.features.islands.plot import Scene, island_marks, scene_window
from gapsol_tui.plots import figures
from solver.analyses import islands

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.figure import Figure

_PIXELS = 900


def draw_islands(survey: islands.Islands, scene: Scene, title: str, figure: Figure) -> None:
    figure.set_size_inches(5.4, 4.2)
    found, layers = islands.census(survey.equation), scene.options.layers
    xlim, ylim = scene_window(found, scene)
    axes = figure.add_subplot(xlabel=r"$\psi$", ylabel=r"$\psi'$")

    def body(periods: int) -> NDArray[np.bool_]:
        x, y = (np.linspace(*limits, _PIXELS + 1) for limits in (xlim, ylim))
        return islands.shapes.survivors(found.lattice, x, y, periods).body

    forward, backward = body(1), body(-1)
    both = forward & backward
    sets = [(forward, "#bcdcf2", "$U^+$"), (backward, "#f6cfb4", "$U^-$")] if "u" in layers else []
    sets.append((both, figures.GREEN, "islands"))
    sets += [(both & body(2), "#003f63", "h-strips")] if "s" in layers else []
    sets += [(both & body(-2), "#7a2e00", "v-strips")] if "v" in layers else []
    image = np.ones((_PIXELS, _PIXELS, 3))
    handles: list[Artist] = []
    for mask, colour, name in sets:
        image[mask] = [level / 255 for level in bytes.fromhex(colour[1:])]
        handles += axes.fill([], [], color=colour, label=name)
    axes.imshow(image, origin="lower", extent=(*xlim, *ylim), aspect="auto")

    if "m" in layers:
        manifold = islands.shapes.unstable_manifold(found.lattice)
        handles += axes.plot(*manifold.T, "--", color=figures.GREY, lw=0.7, label="manifold")
    if "w" in layers and scene.word:
        handles += axes.plot(
            *islands.shapes.h_strip(found, scene.word).T, color=figures.ORANGE, lw=0.8, label="strip"
        )
    if "o" in layers and scene.orbit:
        handles += axes.plot(*np.array(scene.orbit).T, "ko", ms=3.5, mfc="w", label="orbit")
    for symbol, x, y, fixed in island_marks(found, survey):
        axes.plot(x, y, "k+" if fixed else "k,", ms=5)
        if symbol is not None:
            axes.annotate(f"$D_{{{symbol}}}$", (x, y), (6, 6), textcoords="offset points")
    axes.set(xlim=xlim, ylim=ylim)
    axes.set_title(figures.typeset(title), wrap=True)
    figure.legend(handles=handles, loc="outside right center")
