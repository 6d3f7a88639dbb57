"""`gapsol evolve`: what becomes of a perturbed soliton in time."""

from __future__ import annotations

import textwrap
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.evolve.figure import draw_evolution
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.plot import (
    centre_plot,
    collapse_text,
    density_plot,
    deviation_plot,
    rate_text,
    row_of,
)
from gapsol_tui.text import naming
from solver import files, solutions
from solver.analyses import evolution
from solver.model import format_code


def run(arguments: Namespace) -> int:
    problem, chosen = options.problem(arguments), EvolveOptions.from_arguments(arguments)
    typed = isinstance(arguments.time, str)
    asked = (chosen if typed else replace(chosen, time=evolution.default_time(problem.equation))).run()
    target, depth = destination(arguments), options.depth_given(arguments)
    initial = files.read_initial(chosen.initial) if chosen.initial else None
    soliton = solved(problem)
    found = computed(lambda: evolution.evolve_steps(soliton, asked, initial=initial))
    assert isinstance(found, evolution.Evolution)
    if arguments.json:
        for doubt in found.doubts:
            streams.tell(f"not to be trusted: {doubt}")
        if found.collapse:
            streams.tell(collapse_text(found.collapse))
    dataset = files.evolution_dataset(soliton, found, chosen.initial)
    draw = partial(draw_evolution, found, naming.soliton(soliton.equation, soliton.code, depth))
    deliver(arguments, target, dataset, draw, lambda: _report(soliton, found, chosen, depth))
    return 0


def _report(
    soliton: solutions.Soliton, found: evolution.Evolution, chosen: EvolveOptions, depth: bool
) -> Iterator[str]:
    width = min(streams.columns(), 100)
    yield f"code {format_code(soliton.code)} at {naming.parameters(soliton.equation, depth)}"
    yield from _plots(found, width)
    yield ""
    for label, text in _facts(found, chosen):
        yield from textwrap.wrap(text, width, initial_indent=f"{label:<11}", subsequent_indent=" " * 11)


def _plots(found: evolution.Evolution, width: int) -> Iterator[str]:
    frames = [
        evolution.Frame(found.t[k], found.deviation[k], found.x, density, found.points, found.centre[k])
        for k, density in enumerate(found.density)
    ]
    rows = [row_of(frame, frames[0]) for frame in [*frames[: -1 : len(frames) // 1000 + 1], frames[-1]]]
    time = found.run.time
    for plot in (
        density_plot(rows, time, not found.at_rest, width, 18),
        deviation_plot(rows, time, found.growth, width, 12)
        if found.at_rest
        else centre_plot(rows, time, width, 12),
    ):
        yield ""
        yield from (line.rstrip() for line in streams.styled(plot).splitlines())


def _facts(found: evolution.Evolution, chosen: EvolveOptions) -> Iterator[tuple[str, str]]:
    run, growth, eigenvalue = found.run, found.growth, found.eigenvalue
    kind = "the unstable mode" if run.mode else "noise"
    start = f"{kind} of size {run.noise:g}, seed {run.seed}" if run.noise else "the soliton alone"
    yield "start", start if found.at_rest else chosen.start()
    edges = f"{found.layer} absorbing at each edge" if found.layer else "periodic"
    yield "grid", f"{found.periods} periods ({edges}) of {found.points} points, dt = {found.dt:.3g}"
    last = f"{found.deviation[-1]:.3g} at t = {found.t[-1]:.15g}"
    yield "deviation", f"{last}, and at most {found.deviation.max():.3g}"
    if not found.at_rest:
        yield "centre", f"from x = {found.centre[0]:.6g} to {found.centre[-1]:.6g}"
    if found.layer:
        yield "absorbed", f"{found.norm_absorbed:.3g} of the norm, at the edges"
    if found.collapse:
        yield "COLLAPSE", collapse_text(found.collapse)
    if growth:
        yield "growth", f"rate {rate_text(growth)}, fitted from t = {growth.start:.3g} to {growth.stop:.3g}"
    elif found.at_rest:
        yield "growth", "no clear exponential stretch, which does not prove stability"
    if eigenvalue:
        turning = f" ± {eigenvalue.imag:.6g}i" if eigenvalue.imag else ""
        yield "eigenvalue", f"{eigenvalue.real:.6g}{turning}, the fastest on the whole line"
    drifts = f"norm {found.norm_drift:.1e}, energy {found.energy_drift:.1e}"
    if found.layer:
        yield "change", f"{drifts}, with what the edges absorbed"
        drifts = f"norm {found.norm_error:.1e}, energy {found.energy_error:.1e}, without it"
    yield "drift", drifts
    for doubt in found.doubts:
        yield "UNTRUSTED", doubt
