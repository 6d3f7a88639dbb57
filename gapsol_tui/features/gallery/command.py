"""`gapsol gallery`: a page of small plots."""

from __future__ import annotations

from argparse import Namespace

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.gallery.options import (
    FIGURES,
    GalleryOptions,
    Panel,
    class_panels,
    page_alphabets,
    panel_name,
)
from gapsol_tui.plots.profile_figure import draw_tiles
from gapsol_tui.plots.sampling import sample_thumbnail
from gapsol_tui.plots.tiles import Tile, tile_page
from gapsol_tui.text import naming
from solver import files, solutions
from solver.errors import InputError, NoSolutionError
from solver.linear import find_gap
from solver.model import Progress

_COLUMNS = ("omega", "A", "code", "status", "norm", "energy")
_FIGURE_CELLS = 200


def run(arguments: Namespace) -> int:
    chosen, equation = GalleryOptions.from_arguments(arguments), options.equation(arguments)
    if chosen.figure and options.equation_given(arguments):
        raise InputError("a figure of the paper brings its own equation: give --figure alone")
    find_gap(equation)
    target = destination(arguments)
    found: list[solutions.Soliton | str] = []
    with computing() as line:
        if chosen.figure:
            panels = FIGURES[chosen.figure]
        else:
            panels = class_panels(equation, page_alphabets(equation), chosen.skip, chosen.count)
        if not panels:
            raise InputError(f"there are no more than {chosen.skip:,} classes here: lower --skip", "skip")
        for panel in panels:
            line.progress = Progress("solving", len(found) / len(panels))
            try:
                found.append(solutions.solve(*panel))
            except NoSolutionError as error:
                found.append(error.reason)
    depth = options.depth_given(arguments)
    title = " and ".join(dict.fromkeys(naming.parameters(panel.equation, depth) for panel in panels))

    def tiles(width: int) -> list[Tile]:
        wells = max(len(panel.code) for panel in panels)
        bodies = [each if isinstance(each, str) else sample_thumbnail(each, wells, width) for each in found]
        return [(panel_name(panel, k, bool(chosen.figure)), bodies[k]) for k, panel in enumerate(panels)]

    def report() -> list[str]:
        across = min(max(len(panels) // 2, 1), streams.columns() // 20)
        down = -(-len(panels) // across)
        page = tile_page(tiles(streams.columns() // across), (across, down), -1, streams.columns(), 7 * down)
        return [f"Solitons at {title}", *streams.styled(page).splitlines()]

    deliver(
        arguments,
        target,
        _dataset(panels, found),
        lambda figure: draw_tiles(tiles(_FIGURE_CELLS), title, figure),
        report,
    )
    return 0


def _dataset(panels: tuple[Panel, ...], found: list[solutions.Soliton | str]) -> files.Dataset:
    rows: list[tuple[files.Cell, ...]] = [
        (equation.omega, equation.A, code, each, None, None)
        if isinstance(each, str)
        else (equation.omega, equation.A, code, "ok", each.shown("norm"), each.shown("energy"))
        for (equation, code), each in zip(panels, found, strict=True)
    ]
    header = files.envelope("gallery", panels[0].equation) | panels[0].equation.stored
    solitons = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    return files.Dataset(header, _COLUMNS, rows, header | {"solitons": solitons})
