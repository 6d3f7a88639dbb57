"""The jobs behind the Soliton view: its plot, its cursor and its files.

What needs NumPy is imported inside them, since the explorer's first frame waits for this module.
"""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gapsol_tui.cli.saving import Destination, save_figure
from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.features.solve.options import PlotOptions
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.figures import is_figure
from gapsol_tui.plots.soliton import Profile
from solver import files
from solver.model import Settings


def profile(
    source: Problem, pins: tuple[Problem, ...], width: int, window: Limits, chosen: PlotOptions
) -> Iterator[Profile | None]:
    from gapsol_tui.plots.sampling import link_places, sample_profile

    soliton = yield from recall(source)
    others = []
    for pin in pins:
        others.append((yield from recall(pin)))
    sampled = sample_profile(soliton, width, window, chosen.level, chosen.log, others, chosen.difference)
    yield replace(sampled, links=() if chosen.difference else (yield from link_places(soliton)))


def read(source: Problem, less: Problem | None, x: float) -> Iterator[str | None]:
    from gapsol_tui.plots.sampling import reading

    soliton = yield from recall(source)
    other = (yield from recall(less)) if less else None
    yield reading(soliton, x, other)


def save(
    source: Problem,
    pins: tuple[Problem, ...],
    chosen: PlotOptions,
    depth: bool,
    target: Destination,
    words: list[str],
) -> Iterator[None]:
    """Write the file of the command `words`, from the solitons in memory."""
    from gapsol_tui.features.solve.figure import draw_solution

    soliton = yield from recall(source, final=True)
    if not is_figure(target.path):
        files.export(soliton, target.path, overwrite=target.overwrite)
        return
    others = []
    for pin in pins:
        # `--with` takes no settings.
        others.append((yield from recall(Problem(pin.equation, pin.code, Settings()), final=True)))
    save_figure(partial(draw_solution, soliton, others, chosen, depth), target, Namespace(words=words))
