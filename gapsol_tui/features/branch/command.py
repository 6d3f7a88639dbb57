"""`gapsol branch`: follow codes in ω or A, round their folds."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.branch.figure import draw_branches
from gapsol_tui.features.branch.options import BranchOptions
from gapsol_tui.features.branch.plot import NAMES, branch_legend, branch_limits, branch_plot, gap_edges
from gapsol_tui.text import naming
from solver import files
from solver.analyses import branch
from solver.analyses.branch import Leg, Parameter, Spot, Trace, branch_target
from solver.errors import InputError, NoSolutionError
from solver.files import number_text
from solver.linear import find_gap
from solver.model import Equation, check_alphabet, format_code, parse_code

_ENDS = {
    "target": "the target",
    "edge": "stops short of a band",
    "mirror": "turns back as its mirror image",
    "lost": "lost",
}
_EVENTS = {"fold": "fold", "breaking": "symmetry breaking", "crossing": "just past a crossing"}


def run(arguments: Namespace) -> int:
    equation, code, _ = options.problem(arguments)
    parameter, targets = _targets(equation, arguments)
    codes = list(dict.fromkeys([code, *map(parse_code, arguments.others or ())]))
    for code in codes:
        check_alphabet(code, find_gap(equation).index)
    chosen, target = BranchOptions.from_arguments(arguments), destination(arguments)
    with computing() as line:
        tracers = [branch.Tracer(equation, code, parameter, targets) for code in codes]
        for tracer in tracers:
            for line.progress in tracer.follow():
                pass
            for line.progress in tracer.judge() if chosen.stability else ():
                pass

    traces, depth = [tracer.trace for tracer in tracers], options.depth_given(arguments)
    dataset = files.branch_dataset(equation, targets, traces)
    if depth and arguments.json:
        streams.tell("a branch is given in ω = μ − V₀/2 and A = −V₀/2")
    draw = partial(draw_branches, traces, naming.parameters(equation))
    deliver(arguments, target, dataset, draw, lambda: _report(equation, traces, depth))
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


def _report(equation: Equation, traces: Sequence[Trace], depth: bool) -> Iterator[str]:
    plot = branch_plot(traces, branch_limits(traces), None, streams.columns(), 18)
    yield from streams.styled(plot).splitlines()
    yield streams.styled(branch_legend(traces))
    for trace in traces:
        name = naming.soliton(equation, trace.code, depth)
        yield f"Branch of {name}, in {NAMES[trace.parameter]}: {len(trace.spots):,} points"
        for leg in trace.legs:
            yield from _events(leg, trace)
    if depth:
        yield "Note: ω = μ − V₀/2 and A = −V₀/2."


def _events(leg: Leg, trace: Trace) -> Iterator[str]:
    parameter = trace.parameter

    def line(label: str, spot: Spot) -> str:
        shown = spot.shown(parameter)
        place = f"{NAMES[parameter]} = {number_text(shown[parameter])}"
        return f"  {label:<30} {streams.legible(place):<28} N = {number_text(shown['norm'])}"

    verdict = None
    for k, spot in enumerate(leg.spots):
        if not k or spot.kind != "regular":
            yield line(_EVENTS.get(spot.kind, "start"), spot)
        if k and spot.code:
            yield f"  comes back as {naming.short_code(spot.code)}"
        if spot.stability and spot.kind == "regular" and spot.stability.verdict != verdict:
            verdict = spot.stability.verdict
            yield line(f"  {verdict} from", spot)
    last = leg.spots[-1]
    if leg.end != "edge":
        yield line(_ENDS[leg.end or "lost"], last)
        return
    edge = min(trace.edges or (), key=lambda edge: abs(edge - getattr(last, parameter)))
    if edge in gap_edges(trace):
        yield line(_ENDS["edge"], last)
        yield f"    the band begins at {NAMES[parameter]} ≈ {edge:.7g}"
    else:
        yield line("stops at the limit of A", last)
