"""`gapsol gallery`: a page of small plots."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from gapsol_tui.panels import FIGURES, Panel, class_panels, panel_name
from solver.errors import InputError, NoSolutionError
from solver.parsing import parse_whole
from solver.records import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from gapsol_tui.plots.tiles import Tile
    from solver.files.dataset import Cell, Dataset
    from solver.soliton import Soliton

_COLUMNS = ("omega", "A", "code", "status", "norm", "energy")
_FIGURE_CELLS = 200


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group("the page").add_argument
    add("--skip", default=0, metavar="N", help="leave out the first N classes of codes")
    add("--count", default=8, metavar="N", help="the plots on the page, up to 200 (default: %(default)s)")
    add("--figure", choices=[str(number) for number in FIGURES], help="instead, this figure of the paper")
    options.add_output(parser, saves="the norms")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import deliver

    panels, target = _panels(arguments), destination(arguments)
    found: list[Soliton | str] = []
    with computing() as line:
        from solver.solving import solve

        for panel in panels:
            line.progress = Progress("solving", len(found) / len(panels))
            try:
                found.append(solve(*panel))
            except NoSolutionError as error:
                found.append(error.reason)
    depth = options.depth_given(arguments)
    title = " and ".join(dict.fromkeys(naming.parameters(panel.equation, depth) for panel in panels))

    def tiles(width: int) -> "list[Tile]":
        from gapsol_tui.plots.sampling import sample_thumbnail

        wells = max(len(panel.code) for panel in panels)
        bodies = [each if isinstance(each, str) else sample_thumbnail(each, wells, width) for each in found]
        return [(panel_name(panel, k, bool(arguments.figure)), bodies[k]) for k, panel in enumerate(panels)]

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.profile import draw_tiles

        draw_tiles(tiles(_FIGURE_CELLS), title, figure)

    def report() -> list[str]:
        from gapsol_tui.cli.report import columns
        from gapsol_tui.plots.tiles import tile_page

        across = min(max(len(panels) // 2, 1), columns() // 20)
        down = -(-len(panels) // across)
        page = tile_page(tiles(columns() // across), (across, down), -1, columns(), 7 * down)
        return [f"Solitons at {title}", *streams.styled(page).splitlines()]

    deliver(arguments, target, _dataset(panels, found), draw, report)
    return 0


def _panels(arguments: Namespace) -> tuple[Panel, ...]:
    from solver.alphabet import alphabet

    if arguments.figure:
        if options.equation_given(arguments):
            raise InputError("a figure of the paper brings its own equation: give --figure alone")
        return FIGURES[int(arguments.figure)]
    skip, count = parse_whole(arguments.skip, "skip", 0, 10**6), parse_whole(arguments.count, "count", 1, 200)
    equation = options.equation(arguments)
    return class_panels(equation, alphabet(equation), skip, count)


def _dataset(panels: tuple[Panel, ...], found: "list[Soliton | str]") -> "Dataset":
    from solver.files.dataset import Dataset
    from solver.files.document import envelope

    rows: list[tuple[Cell, ...]] = [
        (equation.omega, equation.A, code, each, None, None)
        if isinstance(each, str)
        else (equation.omega, equation.A, code, "ok", each.shown("norm"), each.shown("energy"))
        for (equation, code), each in zip(panels, found, strict=True)
    ]
    terms = {name: getattr(panels[0].equation, name) for name in ("harmonics", "g", "quintic")}
    header = envelope("gallery") | terms
    solitons = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    return Dataset(header, _COLUMNS, rows, header | {"solitons": solitons})


COMMAND = Command(
    name="gallery",
    summary="plot one soliton of each class, or a figure of the paper",
    examples=("--omega 4 -A -10 --count 12", "--figure 8 -o figure8.pdf"),
    add_options=add_options,
    run=run,
)
