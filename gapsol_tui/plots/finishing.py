"""What a paper asks of a figure, applied to any that has been drawn."""

from __future__ import annotations

from operator import methodcaller
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from solver.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Ends = tuple[float | None, float | None]

NO_MU = "a μ axis needs an axis of ω at one A of the lattice A cos 2x, as in a branch or a sweep along ω"

_depths: WeakKeyDictionary[Axes, float | None] = WeakKeyDictionary()


class Finish(NamedTuple):
    """`size` is in inches. `panel` counts from 1; with 0, limits go to all that are labelled as the first."""

    xlim: Ends | None = None
    ylim: Ends | None = None
    panel: int = 0
    size: tuple[float, float] | None = None
    font_size: float = 9
    mu_axis: bool = False
    data: bool = False


def offer_mu(axes: Axes, A: float | None) -> None:
    """Say that x is ω at this A, or with None that there is a μ axis already."""
    _depths[axes] = A


def panels_of(figure: Figure) -> list[Axes]:
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def finish_figure(figure: Figure, finish: Finish) -> None:
    if finish.size:
        figure.set_size_inches(finish.size)
    panels = panels_of(figure)
    if finish.panel > len(panels):
        raise InputError(f"this figure has no panel {finish.panel}: the last is {len(panels)}", "panel")
    for name, ends in ("x", finish.xlim), ("y", finish.ylim):
        label = methodcaller(f"get_{name}label")
        alike = [axes for axes in panels if label(axes) == label(panels[0])]
        for axes in ([panels[finish.panel - 1]] if finish.panel else alike) if ends else ():
            _limit(axes, name, ends or (None, None))
    if finish.mu_axis:
        if not any(axes in _depths for axes in panels):
            raise InputError(NO_MU, "mu-axis")
        for axes in panels:
            if (A := _depths.get(axes)) is not None:
                _add_mu(axes, A)
        if not finish.size:
            figure.set_figheight(figure.get_figheight() + 4 * finish.font_size / 72)


def _limit(axes: Axes, name: str, ends: Ends) -> None:
    own = getattr(axes, f"get_{name}bound")()
    low, high = (old if new is None else new for old, new in zip(own, ends, strict=True))
    if not low < high:
        raise InputError(f"{name}lim leaves nothing of an axis from {own[0]:g} to {own[1]:g}", f"{name}lim")
    if low <= 0 and getattr(axes, f"get_{name}scale")() == "log":
        raise InputError(f"this axis is logarithmic, so {name}lim must be above 0", f"{name}lim")
    getattr(axes, f"set_{name}bound")(low, high)
    axes.set(**{f"autoscale{name}_on": False})


def _add_mu(axes: Axes, A: float) -> None:
    axes.secondary_xaxis("top", functions=(lambda omega: omega - A, lambda mu: mu + A)).set_xlabel(r"$\mu$")  # type: ignore[operator]
