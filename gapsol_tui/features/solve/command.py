"""`gapsol solve`: one soliton, periodic state or wall, from its code."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved, solved_state
from gapsol_tui.cli.saving import destination, save_and_print, save_dataset
from gapsol_tui.features.solve.figure import draw_solution
from gapsol_tui.features.solve.options import PlotOptions, chosen_grid, overlays
from gapsol_tui.features.solve.report import Drawn, drawn, remarks, report, state_report
from solver import files, solutions
from solver.errors import InputError
from solver.files import json_pieces
from solver.linear import check_alphabet


def run(arguments: Namespace) -> int:
    problem, backgrounds = options.state_problem(arguments)
    chosen, others = PlotOptions.from_arguments(arguments), overlays(arguments, problem)
    if backgrounds and (others or chosen.log or chosen.level is not None):
        raise InputError("--log, --level and --with are for solitons: leave them out for other states")
    for other in others:
        check_alphabet(other.code, other.equation)
    grid, target = chosen_grid(arguments), destination(arguments)
    solution = solved_state(problem, backgrounds) if backgrounds else solved(problem)
    plotted = solution, [solved(other) for other in others], chosen, options.depth_given(arguments)
    save_and_print(
        arguments,
        target,
        lambda to: save_dataset(files.profile_dataset(solution, to.path.suffix, grid), to),
        partial(draw_solution, *plotted),
        lambda: _output(solution, partial(drawn, *plotted), arguments),
    )
    return 0


def _output(solution: files.Solution, sample: Callable[[int], Drawn], arguments: Namespace) -> Iterable[str]:
    moved = None
    if arguments.verify and isinstance(solution, solutions.Soliton):
        moved = computed(partial(solutions.verify_steps, solution), "verifying: ")
    if arguments.json:
        for remark in (
            remarks(solution) if isinstance(solution, solutions.Soliton) else filter(None, [solution.note])
        ):
            streams.tell(remark)
        return json_pieces(
            files.document(solution) | ({"verify": files.verification(moved)} if moved else {})
        )

    plot, depth = sample(streams.columns()), options.depth_given(arguments)
    if isinstance(solution, solutions.Soliton):
        lines = report(solution, plot, moved, depth, PlotOptions.from_arguments(arguments).level)
    else:
        lines = state_report(solution, plot, depth)
    return (f"{line}\n" for line in lines)
