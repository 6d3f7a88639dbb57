"""`gapsol stability`: the linear spectrum about a soliton, and the verdict."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.stability.figure import draw_spectrum
from gapsol_tui.features.stability.options import StabilityOptions
from gapsol_tui.features.stability.plot import eigenvalue_texts, spectrum_legend, spectrum_plot, verdict_text
from gapsol_tui.text import naming
from solver import files
from solver.analyses import stability
from solver.analyses.stability import Stability


def run(arguments: Namespace) -> int:
    problem, chosen = options.problem(arguments), StabilityOptions.from_arguments(arguments)
    target = destination(arguments)
    soliton = solved(problem)
    found: Stability = computed(lambda: stability.stability_steps(soliton, chosen.threshold))
    box = computed(lambda: [stability.box_spectrum(soliton)]) if chosen.box else ()
    if chosen.box and not box:
        streams.tell("the code is too long for a collocation spectrum")
    name = naming.soliton(problem.equation, problem.code, options.depth_given(arguments))
    dataset = files.stability_dataset(problem.equation, problem.code, found)
    draw = partial(draw_spectrum, found, box, name)
    deliver(arguments, target, dataset, draw, lambda: _report(name, found, box))
    return 0


def _report(name: str, found: Stability, box: Sequence[complex]) -> Iterator[str]:
    yield from streams.styled(spectrum_plot(found, box, streams.columns(), 14)).splitlines()
    yield streams.styled(spectrum_legend(bool(box))).rstrip()
    yield f"Soliton {name}; perturbations grow as exp(λt)"
    yield "  " + streams.styled(verdict_text(found)).rstrip()
    yield from (f"  {text}" for text in eigenvalue_texts(found))
    if found.note:
        yield f"Note: {found.note}"
