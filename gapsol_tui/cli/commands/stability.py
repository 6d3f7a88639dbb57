"""`gapsol stability`: the linear spectrum about a soliton, and the verdict."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gapsol_tui import naming
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.records import Progress
from solver.stability.record import DEFAULT_THRESHOLD, Stability, parse_threshold

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("the spectrum").add_argument
    add(
        "--threshold",
        default=DEFAULT_THRESHOLD,
        metavar="X",
        help="the slowest growth that counts, 1e-9 to 1e-2 (default: %(default)s)",
    )
    add("--box", action="store_true", help="also draw the collocation spectrum, which never decides")
    options.add_output(parser, saves="the eigenvalues")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing, solved
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.saving import deliver
    from solver.files.results import stability_dataset

    problem, threshold = options.problem(arguments), parse_threshold(arguments.threshold)
    target = destination(arguments)
    soliton = solved(problem)
    with computing() as line:
        from solver.stability.collocation import box_spectrum
        from solver.stability.verdict import stability_steps

        for step in stability_steps(soliton, threshold):
            if isinstance(step, Progress):
                line.progress = step
        box = box_spectrum(soliton) if arguments.box else ()
    assert isinstance(step, Stability)
    found, name = step, naming.soliton(problem.equation, problem.code, options.depth_given(arguments))
    if arguments.box and not box:
        streams.tell("the code is too long for a collocation spectrum")
    dataset = stability_dataset(problem.equation, problem.code, found)

    def draw(figure: "Figure") -> None:
        from gapsol_tui.figures.physics import draw_spectrum

        draw_spectrum(found, box, name, figure)

    deliver(arguments, target, dataset, draw, lambda: _report(name, found, box))
    return 0


def _report(name: str, found: Stability, box: Sequence[complex]) -> Iterator[str]:
    from gapsol_tui.cli.report import columns
    from gapsol_tui.plots.spectrum import eigenvalue_texts, spectrum_legend, spectrum_plot, verdict_text

    yield from streams.styled(spectrum_plot(found, box, columns(), 14)).splitlines()
    yield streams.styled(spectrum_legend(bool(box))).rstrip()
    yield f"Soliton {name}; perturbations grow as exp(λt)"
    yield "  " + streams.styled(verdict_text(found)).rstrip()
    yield from (f"  {text}" for text in eigenvalue_texts(found))
    if found.note:
        yield f"Note: {found.note}"


COMMAND = Command(
    name="stability",
    summary="say whether a soliton is stable, and find what grows",
    examples=("--code 1,-1", "--omega 1.5 --json", "--code 1,1 --threshold 1e-8 --box"),
    add_options=add_options,
    run=run,
)
