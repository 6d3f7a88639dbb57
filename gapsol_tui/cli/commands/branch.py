"""`gapsol branch`: follow codes in ω or A, round their folds."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.codes import check_alphabet, format_code, parse_code
from solver.continuation.record import Parameter, branch_target
from solver.equation import Equation
from solver.errors import InputError, NoSolutionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group(
        "the branch (it ends at its target, or just short of a band)"
    ).add_argument
    add("--to", action="append", metavar="OMEGA", help="follow it towards this ω; give two to go both ways")
    add("--to-A", action="append", metavar="A", help="or towards this A, at a fixed ω")
    add("--with", action="append", dest="others", metavar="CODE", help="another code to overlay; may repeat")
    add("--stability", action="store_true", help="give every point its verdict (slow)")
    options.add_output(parser, saves="the points")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import deliver
    from solver.bands import find_gap
    from solver.files.results import branch_dataset

    equation, code, _ = options.problem(arguments)
    parameter, targets = _targets(equation, arguments)
    codes = list(dict.fromkeys([code, *map(parse_code, arguments.others or ())]))
    for code in codes:
        check_alphabet(code, find_gap(equation).index)
    target = destination(arguments)
    with computing() as line:
        from solver.continuation.tracing import Tracer

        tracers = [Tracer(equation, code, parameter, targets) for code in codes]
        for tracer in tracers:
            for line.progress in tracer.follow():
                pass
            for line.progress in tracer.judge() if arguments.stability else ():
                pass
    from gapsol_tui.cli.branch_report import branch_report

    traces, depth = [tracer.trace for tracer in tracers], options.depth_given(arguments)
    dataset = branch_dataset(equation, targets, traces)
    if depth and arguments.json:
        streams.tell("a branch is given in ω = μ − V₀/2 and A = −V₀/2")

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.physics import draw_branches

        draw_branches(traces, f"from {naming.parameters(equation)}", figure)

    deliver(arguments, target, dataset, draw, lambda: branch_report(equation, traces, depth))
    for trace in traces:
        for leg in trace.legs:
            if leg.end == "lost":
                raise NoSolutionError(
                    f"code {format_code(trace.code)}: {leg.note}; the points so far are given"
                )
    return 0


def _targets(equation: Equation, arguments: Namespace) -> tuple[Parameter, list[float]]:
    if bool(arguments.to) == bool(arguments.to_A):
        raise InputError("a branch needs one kind of target: give --to OMEGA, or --to-A A", "to")
    checked = [branch_target(equation, to, None) for to in arguments.to or ()]
    checked += [branch_target(equation, None, to) for to in arguments.to_A or ()]
    parameter, targets = checked[0][0], sorted(target for _, target in checked)
    start = getattr(equation, parameter)
    if len(targets) > 2 or (len(targets) == 2 and not targets[0] < start < targets[1]):
        raise InputError(f"give one target, or two that lie on either side of the start, {start}", "to")
    return parameter, targets


COMMAND = Command(
    name="branch",
    summary="follow a soliton in ω or A, round its folds",
    examples=("--code 1,0,1 --to -0.73", "--to -1 --to 3 --with 1,1 --stability", "--to-A -10 -o branch.csv"),
    add_options=add_options,
    run=run,
)
