"""`gapsol branch`: follow codes in ω or A, round their folds."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.branch.figure import draw_branches
from gapsol_tui.features.branch.report import branch_report
from gapsol_tui.text import naming
from solver import files
from solver.analyses import branch
from solver.analyses.branch import Parameter, branch_target
from solver.errors import InputError, NoSolutionError
from solver.linear import find_gap
from solver.model import Equation, check_alphabet, format_code, parse_code

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run(arguments: Namespace) -> int:

    equation, code, _ = options.problem(arguments)
    parameter, targets = _targets(equation, arguments)
    codes = list(dict.fromkeys([code, *map(parse_code, arguments.others or ())]))
    for code in codes:
        check_alphabet(code, find_gap(equation).index)
    target = destination(arguments)
    with computing() as line:
        tracers = [branch.Tracer(equation, code, parameter, targets) for code in codes]
        for tracer in tracers:
            for line.progress in tracer.follow():
                pass
            for line.progress in tracer.judge() if arguments.stability else ():
                pass

    traces, depth = [tracer.trace for tracer in tracers], options.depth_given(arguments)
    dataset = files.branch_dataset(equation, targets, traces)
    if depth and arguments.json:
        streams.tell("a branch is given in ω = μ − V₀/2 and A = −V₀/2")

    def draw(figure: Figure) -> None:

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
