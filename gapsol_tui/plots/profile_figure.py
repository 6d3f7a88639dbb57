"""Profiles: one over its lattice, or a page of small ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.plots import figures
from gapsol_tui.plots.canvas import Limits, fraction
from gapsol_tui.plots.chart import Curve
from gapsol_tui.plots.soliton import Profile, value_range
from gapsol_tui.plots.ticks import limits_of
from gapsol_tui.plots.tiles import Thumbnail, Tile

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STRIP, _LANDSCAPE = 0.07, 0.2
_MOST_NAMED = 14
_WIDE = 8
_MOST_WELLS = 40
"""With more, neither their symbols nor the lattice could be made out."""


def draw_profile(profile: Profile, names: Sequence[str], figure: Figure) -> None:
    """`names` are those of the profile and of its overlays."""
    name = r"\Delta\psi" if profile.difference else r"\psi"
    axes = figure.add_subplot(xlabel="$x$", ylabel=f"$|{name}|$" if profile.log else f"${name}$")
    curves = [
        *zip((profile.psi, *profile.overlays), names, figures.LINES, strict=False),
        *zip(
            profile.edges,
            ("orbit from $l$", "orbit from $r$"),
            ((figures.GREY, "--"), ("k", ":")),
            strict=False,
        ),
    ]
    for curve, name, (colour, dashes) in reversed(curves):
        y = 10 ** np.array(curve.y) if profile.log else curve.y
        axes.plot(curve.x, y, dashes, color=colour, label=name)
    strip = _LANDSCAPE if profile.cells else _STRIP
    low, high = _above_lattice(value_range(profile), strip)
    if profile.log:
        axes.set(yscale="log", ylim=(10 ** max(low, -300), 10**high))
    else:
        axes.set_ylim(low, high)
    if profile.cells or len(profile.wells) <= _MOST_WELLS:
        _draw_lattice(axes, profile.potential, profile.lattice, strip)
        _name_cells(axes, profile)
    if len(profile.wells) <= _MOST_WELLS:
        symbols = axes.secondary_xaxis("top")
        symbols.set_xticks([x for x, _ in profile.wells], [f"${s}$" for _, s in profile.wells])
    figures.x_axis(axes, profile.window, profile.period)
    if len(curves) > 1:
        figure.legend(loc="outside upper center", reverse=True, ncols=2)
    else:
        axes.set_title(names[0], wrap=True)


def draw_tiles(tiles: Sequence[Tile], title: str, figure: Figure) -> None:
    """Long codes stand one under another, each on its own scale; short ones share theirs."""
    bodies = [body for _, body in tiles if isinstance(body, Thumbnail)]
    wide = any(body.window[1] - body.window[0] > _WIDE * body.period for body in bodies)
    across = 1 if wide else len(tiles) if len(tiles) < 4 else 2 if len(tiles) == 4 else 4
    down = -(-len(tiles) // across)
    figure.set_size_inches(7, 0.7 + 1.4 * down)
    figure.suptitle(figures.typeset(title), fontsize="medium", wrap=True)
    figure.supxlabel("$x$", fontsize="medium")
    figure.supylabel(r"$\psi$", fontsize="medium")
    shared = max((body.peak for body in bodies), default=1.0)
    for place, (name, body) in enumerate(tiles):
        peak = body.peak if wide and isinstance(body, Thumbnail) else shared
        axes = figure.add_subplot(down, across, place + 1, title=figures.code_text(name))
        axes.set_ylim(_above_lattice((-1.05 * peak, 1.05 * peak)))
        axes.tick_params(labelleft=place % across == 0)
        if isinstance(body, Thumbnail):
            axes.plot(body.psi.x, body.psi.y, color=figures.BLUE)
            _draw_lattice(axes, body.potential, "U" * (place % across == across - 1))
            figures.x_axis(axes, body.window, body.period, 12 if wide else 4)
        else:
            axes.text(0.5, 0, body, ha="center")
            axes.set_xticks([])


def _above_lattice(limits: Limits, strip: float = _STRIP) -> Limits:
    low, high = limits
    return low - (high - low) * 1.5 * strip, high + (high - low) * 0.03


def _draw_lattice(axes: Axes, potential: Curve, name: str, strip: float = _STRIP) -> None:
    """U to no scale, along the foot."""
    limits = limits_of(potential.y)
    heights = [strip * fraction(u, limits) for u in potential.y]
    axes.fill_between(potential.x, heights, color=figures.PALE, lw=0, transform=axes.get_xaxis_transform())
    if name:
        axes.text(1.01, 0, f"${name}$", color=figures.GREY, va="bottom", transform=axes.transAxes)


def _name_cells(axes: Axes, profile: Profile) -> None:
    """Each one's number and alphabet; of many, only some numbers."""
    every = -(-len(profile.cells) // _MOST_NAMED)
    for x, number, alphabet in profile.cells:
        if number % every == 0:
            text = f"cell {number}\n{alphabet}" if every == 1 else str(number)
            place = axes.get_xaxis_transform()
            axes.text(
                x,
                0.01,
                text.replace("-", "−"),
                size="x-small",
                ha="center",
                va="bottom",
                transform=place,
                clip_on=True,
            )
