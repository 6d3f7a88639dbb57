"""`gapsol branch`: follow codes in any parameter, round their folds."""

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
from gapsol_tui.features.branch.plot import (
    branch_legend,
    branch_limits,
    branch_plot,
    in_mu,
    name_at,
    name_of,
)
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text import naming
from solver import files, sweep
from solver.analyses import branch
from solver.analyses.branch import DiagramPoint, Leg, Trace, branch_targets, unit_of
from solver.errors import InputError, NoSolutionError
from solver.files import number_text
from solver.linear import check_alphabet
from solver.model import Equation, format_code, parse_code
from solver.numbers import EXACT, known, parse_number, parse_whole

_ENDS = {
    "target": "the target",
    "edge": "stops short of a band",
    "mode": "ends on a linear mode",
    "limit": "stops at a limit",
    "mirror": "turns back as its mirror image",
    "lost": "lost",
}
_EVENTS = {"fold": "fold", "breaking": "symmetry breaking", "crossing": "just past a crossing"}


def run(arguments: Namespace) -> int:
    equation, code, _ = options.problem(arguments)
    chosen = BranchOptions.from_arguments(arguments)
    parameter, targets = _targets(equation, chosen.parameter, arguments)
    codes = list(dict.fromkeys([code, *map(parse_code, arguments.others or ())]))
    for code in codes:
        check_alphabet(code, equation)
    depth = options.depth_given(arguments) or bool(arguments.to_mu)
    if arguments.to and arguments.mu and parameter == "omega":
        mu = " and ".join(f"{target - equation.A:.10g}" for target in targets)
        streams.tell(f"--to is a value of ω, so the branch goes towards μ = {mu}; --to-mu takes μ itself")
    target = destination(arguments)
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
    hidden = sum(bool(point.stability and not point.modes) for trace in traces for point in trace.points)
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


def _targets(equation: Equation, parameter: str, arguments: Namespace) -> tuple[str, list[float]]:
    if sum(map(bool, (arguments.to, arguments.to_mu, arguments.to_A))) != 1:
        raise InputError("a branch needs one kind of target: give --to X, --to-mu MU or --to-A A", "to")
    if not arguments.to and parameter not in ("omega", "A" if arguments.to_A else "omega"):
        raise InputError("give the target of --vary with --to", "to")
    if arguments.to_A:
        return "A", branch_targets(equation, "A", arguments.to_A)
    mus = [parse_number(mu, "to", "the target μ") for mu in arguments.to_mu or ()]
    if (start := naming.depth_form(equation).mu) in mus:
        raise InputError(f"the target {start} is where the branch starts: take another", "to")
    omegas = arguments.to or [EXACT.add(mu.decimal, equation.A.decimal) for mu in mus]
    return parameter, branch_targets(equation, parameter, omegas)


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
        yield f"Branch of {name}, in {name_of(trace.parameter)}: {len(trace.points):,} points"
        for leg in trace.legs:
            yield from _events(leg, trace, equation, by_depth)
    if depth:
        yield "Note: ω = μ − V₀/2 and A = −V₀/2."


def _events(leg: Leg, trace: Trace, equation: Equation, depth: Equation | None) -> Iterator[str]:
    """With an equation that was given by its `depth`, each ω has its μ."""
    parameter, unit = trace.parameter, unit_of(equation, trace.parameter)

    def place(sign: str, *values: Decimal) -> str:
        text = f"{name_of(parameter)} {sign} {' to '.join(map(number_text, values))}"
        if depth and parameter == "omega":
            text += f", μ {sign} {' to '.join(number_text(in_mu(value, depth)) for value in values)}"
        return streams.legible(text)

    def line(label: str, point: DiagramPoint) -> str:
        shown, vague = point.shown(parameter), point.doubt and point.kind != "crossing"
        label, sign = (f"{label}, not located", "≈") if vague else (label, "=")
        return f"  {label:<30} {place(sign, shown[parameter]):<28} N {sign} {number_text(shown['norm'])}"

    borders = {border.after: border for border in leg.borders}
    for k, point in enumerate(leg.points):
        if not k or point.kind != "regular":
            yield line(_EVENTS.get(point.kind, "start"), point)
        if k and point.code:
            yield f"  comes back as {name_at(point, equation)}"
        if point.stability and not k:
            yield f"    {in_words(point.stability.verdict, point.stability.threshold)} at the start"
        if (border := borders.get(point)) and (found := border.after.stability):
            where = place("=", *border.interval())
            yield f"    turns {in_words(found.verdict, found.threshold)} somewhere from {where}"
    last = leg.points[-1]
    limited = leg.end == "edge" and leg.edge is None
    yield line("stops at the limit of A" if limited else _ENDS[leg.end or "lost"], last)
    if leg.edge is not None:
        size = unit or max(abs(leg.edge), abs(leg.points[0].value))
        precision = max(min(abs(leg.edge - last.value) / 100, 4e-7 * size), 1e-10 * size)
        # Beyond the usual error of a located point, the lattice itself is in doubt.
        precision = max(precision, last.value_error - 5e-10 * size)
        yield f"    the band begins at {place('≈', known(leg.edge, precision))}"
    if leg.note and leg.end != "lost":
        yield f"    {leg.note}"
