"""`gapsol branch`: follow codes in ω or A, round their folds."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from decimal import Decimal
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.branch.eigenvalues import eigenvalue_legend, eigenvalue_plot
from gapsol_tui.features.branch.figure import draw_branches
from gapsol_tui.features.branch.options import BranchOptions
from gapsol_tui.features.branch.plot import NAMES, branch_legend, branch_limits, branch_plot, gap_edges, in_mu
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text import naming
from solver import files, sweep
from solver.analyses import branch
from solver.analyses.branch import Leg, Parameter, Spot, Trace, branch_target
from solver.errors import InputError, NoSolutionError
from solver.files import number_text
from solver.linear import find_gap
from solver.model import Equation, check_alphabet, format_code, parse_code
from solver.numbers import EXACT, known, parse_number, parse_whole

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
    depth = options.depth_given(arguments) or bool(arguments.to_mu)
    if arguments.to and arguments.mu:
        mu = " and ".join(f"{target - equation.A:.10g}" for target in targets)
        streams.tell(f"--to is a value of ω, so the branch goes towards μ = {mu}; --to-mu takes μ itself")
    chosen, target = BranchOptions.from_arguments(arguments), destination(arguments)
    jobs = parse_whole(arguments.jobs, "jobs", 1, 1024)
    if jobs > 1 and not chosen.judged:
        streams.tell("--jobs has no effect without --stability, --eigenvalues or --modes")
    with computing() as line, sweep.local_pool(jobs) if jobs > 1 else nullcontext() as submit:
        tracers = [branch.Tracer(equation, code, parameter, targets) for code in codes]
        for tracer in tracers:
            for line.progress in tracer.follow():
                pass
            for line.progress in tracer.judge(chosen.modes, submit) if chosen.judged else ():
                pass

    traces = [tracer.trace for tracer in tracers]
    dataset = files.branch_dataset(equation, targets, traces, chosen.spectrum)
    hidden = sum(bool(spot.stability and not spot.modes) for trace in traces for spot in trace.spots)
    if chosen.modes and hidden:
        streams.tell(f"rounding hides the modes at {hidden:,} of the points, which are given without them")
    if depth and arguments.json:
        streams.tell("a branch is given in ω = μ − V₀/2 and A = −V₀/2")
    draw = partial(draw_branches, traces, equation, depth, chosen.spectrum)
    deliver(arguments, target, dataset, draw, lambda: _report(equation, traces, depth, chosen.spectrum))
    for trace in traces:
        for leg in trace.legs:
            if leg.end == "lost":
                raise NoSolutionError(
                    f"code {format_code(trace.code)}: {leg.note}; the points so far are given"
                )
    return 0


def _targets(equation: Equation, arguments: Namespace) -> tuple[Parameter, list[float]]:
    if sum(map(bool, (arguments.to, arguments.to_mu, arguments.to_A))) != 1:
        raise InputError("a branch needs one kind of target: give --to OMEGA, --to-mu MU or --to-A A", "to")
    mus = [parse_number(mu, "to", "the target μ") for mu in arguments.to_mu or ()]
    if (start := naming.depth_form(equation).mu) in mus:
        raise InputError(f"the target {start} is where the branch starts: take another", "to")
    omegas = arguments.to or [EXACT.add(mu.decimal, equation.A.decimal) for mu in mus]
    checked = [branch_target(equation, to, None) for to in omegas]
    checked += [branch_target(equation, None, to) for to in arguments.to_A or ()]
    parameter, targets = checked[0][0], sorted(target for _, target in checked)
    if len(targets) > 2 or (len(targets) == 2 and not targets[0] < getattr(equation, parameter) < targets[1]):
        start = start if mus else getattr(equation, parameter)
        raise InputError(f"give one target, or two that lie on either side of the start, {start}", "to")
    return parameter, targets


def _report(equation: Equation, traces: Sequence[Trace], depth: bool, spectrum: bool) -> Iterator[str]:
    by_depth = equation if depth else None
    plot = branch_plot(traces, branch_limits(traces), None, by_depth, streams.columns(), 18)
    yield from streams.styled(plot).splitlines()
    yield streams.styled(branch_legend(traces))
    if spectrum:
        plot = eigenvalue_plot(traces, branch_limits(traces)[0], None, by_depth, streams.columns(), 26)
        yield from streams.styled(plot).splitlines()
        yield streams.styled(eigenvalue_legend(traces))
    for trace in traces:
        name = naming.soliton(equation, trace.code, depth)
        yield f"Branch of {name}, in {NAMES[trace.parameter]}: {len(trace.spots):,} points"
        for leg in trace.legs:
            yield from _events(leg, trace, by_depth)
    if depth:
        yield "Note: ω = μ − V₀/2 and A = −V₀/2."


def _events(leg: Leg, trace: Trace, depth: Equation | None) -> Iterator[str]:
    """With an equation that was given by its `depth`, each ω has its μ."""
    parameter = trace.parameter

    def place(sign: str, *values: Decimal) -> str:
        text = f"{NAMES[parameter]} {sign} {' to '.join(map(number_text, values))}"
        if depth and parameter == "omega":
            text += f", μ {sign} {' to '.join(number_text(in_mu(value, depth)) for value in values)}"
        return streams.legible(text)

    def line(label: str, spot: Spot) -> str:
        shown, vague = spot.shown(parameter), spot.doubt and spot.kind != "crossing"
        label, sign = (f"{label}, not located", "≈") if vague else (label, "=")
        return f"  {label:<30} {place(sign, shown[parameter]):<28} N {sign} {number_text(shown['norm'])}"

    borders = {border.after: border for border in leg.borders}
    for k, spot in enumerate(leg.spots):
        if not k or spot.kind != "regular":
            yield line(_EVENTS.get(spot.kind, "start"), spot)
        if k and spot.code:
            yield f"  comes back as {naming.short_code(spot.code)}"
        if spot.stability and not k:
            yield f"    {in_words(spot.stability.verdict, spot.stability.threshold)} at the start"
        if (border := borders.get(spot)) and (found := border.after.stability):
            where = place("=", *border.interval(parameter))
            yield f"    turns {in_words(found.verdict, found.threshold)} somewhere from {where}"
    last = leg.spots[-1]
    if leg.end != "edge":
        yield line(_ENDS[leg.end or "lost"], last)
        return
    edge = min(trace.edges or (), key=lambda edge: abs(edge - getattr(last, parameter)))
    if edge in gap_edges(trace):
        yield line(_ENDS["edge"], last)
        precision = min(abs(edge - getattr(last, parameter)) / 100, 4e-7)
        yield f"    the band begins at {place('≈', known(edge, max(precision, 1e-10)))}"
    else:
        yield line("stops at the limit of A", last)
    if leg.note:
        yield f"    {leg.note}"
