"""Profiles: one over its lattice, or a page of small ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.plots import figures
from gapsol_tui.plots.canvas import fraction
from gapsol_tui.plots.soliton import Profile
from gapsol_tui.plots.ticks import limits_of
from gapsol_tui.plots.tiles import Thumbnail, Tile

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_WELLS = 40
"""With more, neither their symbols nor the lattice could be made out."""


def draw_profile(profile: Profile, names: Sequence[str], figure: Figure) -> None:
    """`names` are those of the profile and of its overlays."""
    axes = figure.add_subplot(xlabel="$x$", ylabel=r"$|\psi|$" if profile.log else r"$\psi$")
    curves = [
        *zip((profile.psi, *profile.overlays), names, figures.LINES, strict=False),
        *zip(profile.edges, ("from l", "from r"), ((figures.GREY, "--"), ("k", ":")), strict=False),
    ]
    for curve, name, (colour, dashes) in reversed(curves):
        y = 10 ** np.array(curve.y) if profile.log else curve.y
        axes.plot(curve.x, y, dashes, color=colour, label=name)
    if profile.log:
        low, high = limits_of(profile.psi.y)
        axes.set(yscale="log", ylim=(10 ** max(low, -300), 10 ** (high + 0.5)))
    else:
        top = profile.peak * (1.6 if profile.edges else 1.1)
        axes.set_ylim(-1.25 * top, top)
    if len(profile.wells) <= _MOST_WELLS:
        limits = limits_of(profile.potential.y)
        heights = [0.08 * fraction(u, limits) for u in profile.potential.y]
        axes.fill_between(
            profile.potential.x, heights, color=figures.PALE, lw=0, transform=axes.get_xaxis_transform()
        )
        symbols = axes.secondary_xaxis("top")
        symbols.set_xticks([x for x, _ in profile.wells], [f"${s}$" for _, s in profile.wells])
    figures.x_in_pi(axes, profile.window)
    if len(curves) > 1:
        figure.legend(loc="outside upper center", reverse=True, ncols=2)
    else:
        axes.set_title(names[0], wrap=True)


def draw_tiles(tiles: Sequence[Tile], title: str, figure: Figure) -> None:
    across = len(tiles) if len(tiles) < 4 else 2 if len(tiles) == 4 else 4
    down = -(-len(tiles) // across)
    figure.set_size_inches(7, 0.7 + 1.4 * down)
    figure.suptitle(title, fontsize=9, wrap=True)
    figure.supxlabel("$x$", fontsize=9)
    figure.supylabel(r"$\psi$", fontsize=9)
    peak = max((body.peak for _, body in tiles if isinstance(body, Thumbnail)), default=1.0)
    for place, (name, body) in enumerate(tiles):
        axes = figure.add_subplot(down, across, place + 1, title=name, ylim=(-1.1 * peak, 1.1 * peak))
        axes.tick_params(labelleft=place % across == 0)
        if isinstance(body, Thumbnail):
            axes.plot(body.psi.x, body.psi.y, color=figures.BLUE)
            figures.x_in_pi(axes, body.window, 4)
        else:
            axes.text(0.5, 0, body, ha="center")
            axes.set_xticks([])
