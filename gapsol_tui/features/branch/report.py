"""Branches for a person to read: a plot, and what was met on the way."""

from collections.abc import Iterator, Sequence

from gapsol_tui.cli import streams
from gapsol_tui.features.branch.plot import NAMES, branch_legend, branch_limits, branch_plot, gap_edges
from gapsol_tui.text import naming
from solver.analyses.branch import Leg, Spot, Trace
from solver.files import number_text
from solver.model import Equation

ENDS = {
    "target": "the target",
    "edge": "stops short of a band",
    "mirror": "turns back as its mirror image",
    "lost": "lost",
}
_EVENTS = {"fold": "fold", "breaking": "symmetry breaking", "crossing": "just past a crossing"}


def branch_report(equation: Equation, traces: Sequence[Trace], depth: bool) -> Iterator[str]:
    yield from streams.styled(
        branch_plot(traces, branch_limits(traces), None, streams.columns(), 18)
    ).splitlines()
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
        yield line(ENDS[leg.end or "lost"], last)
        return
    edge = min(trace.edges or (), key=lambda edge: abs(edge - getattr(last, parameter)))
    if edge in gap_edges(trace):
        yield line(ENDS["edge"], last)
        yield f"    the band begins at {NAMES[parameter]} ≈ {edge:.7g}"
    else:
        yield line("stops at the limit of A", last)
