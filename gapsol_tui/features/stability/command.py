"""`gapsol stability`: the linear spectrum about a soliton, and the verdict."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing, solved
from gapsol_tui.cli.destination import destination
from gapsol_tui.cli.saving import deliver
from gapsol_tui.features.stability.figure import draw_spectrum
from gapsol_tui.features.stability.plot import eigenvalue_texts, spectrum_legend, spectrum_plot, verdict_text
from gapsol_tui.text import naming
from solver import files
from solver.analyses import stability
from solver.analyses.stability import Stability, parse_threshold
from solver.model import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def run(arguments: Namespace) -> int:

    problem, threshold = options.problem(arguments), parse_threshold(arguments.threshold)
    target = destination(arguments)
    soliton = solved(problem)
    with computing() as line:
        for step in stability.stability_steps(soliton, threshold):
            if isinstance(step, Progress):
                line.progress = step
        box = stability.box_spectrum(soliton) if arguments.box else ()
    assert isinstance(step, Stability)
    found, name = step, naming.soliton(problem.equation, problem.code, options.depth_given(arguments))
    if arguments.box and not box:
        streams.tell("the code is too long for a collocation spectrum")
    dataset = files.stability_dataset(problem.equation, problem.code, found)

    def draw(figure: Figure) -> None:

        draw_spectrum(found, box, name, figure)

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
