"""`gapsol solve`: one soliton, periodic state or wall, from its code."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from gapsol_tui.cli.picture import Drawn, add_picture, drawn, picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from solver.files.document import Solution

_FIGURE_CELLS = 800


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)
    parser.add_argument_group("checking").add_argument(
        "--verify", action="store_true", help="solve again with larger M, K and ψ∞, and report what moved"
    )
    add_picture(parser)
    options.add_output(parser, saves="the profile")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import solved, solved_state
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import save_and_print
    from solver.files.export import export

    problem, backgrounds = options.state_problem(arguments)
    chosen, depth = picture(arguments, problem, backgrounds), options.depth_given(arguments)
    target = destination(arguments)
    solution = solved_state(problem, backgrounds) if backgrounds else solved(problem)
    sample = partial(drawn, solution, [solved(other) for other in chosen.others], chosen, depth)

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.profile import draw_profile

        profile, names, cut = sample(_FIGURE_CELLS)
        draw_profile(profile, [names[0] + f"\n{cut}" * bool(cut), *names[1:]], figure)

    save_and_print(
        arguments,
        target,
        lambda to: export(solution, to.path, overwrite=to.overwrite),
        draw,
        lambda: _output(solution, sample, arguments),
    )
    return 0


def _output(solution: "Solution", sample: Callable[[int], Drawn], arguments: Namespace) -> Iterable[str]:
    from gapsol_tui.cli.computing import verified
    from gapsol_tui.cli.remarks import remarks
    from solver.files.document import document, verification
    from solver.files.jsontext import json_pieces
    from solver.soliton import Soliton

    moved = verified(solution) if arguments.verify and isinstance(solution, Soliton) else None
    if arguments.json:
        for remark in remarks(solution) if isinstance(solution, Soliton) else filter(None, [solution.note]):
            streams.tell(remark)
        return json_pieces(document(solution) | ({"verify": verification(moved)} if moved else {}))

    from gapsol_tui.cli.report import columns, report
    from gapsol_tui.cli.state_report import state_report

    plot, depth = sample(columns()), options.depth_given(arguments)
    if isinstance(solution, Soliton):
        lines = report(solution, plot, moved, depth)
    else:
        lines = state_report(solution, plot, depth)
    return (f"{line}\n" for line in lines)


COMMAND = Command(
    name="solve",
    summary="find the soliton with a given code, and print or save it",
    examples=(
        "--omega 4 -A -10 --code 2,-1",
        '--code "1 0 -1" --json',
        "--code -1,1 -o pair.csv",
        "--code 1,0,1 --with 1,-1,1 -o pair.pdf",
        "--mu 4 --V0 6 --g 1,0.4",
        "--code 1,0 --periodic",
        "--left -1 --code 0 --right 1",
    ),
    add_options=add_options,
    run=run,
)
