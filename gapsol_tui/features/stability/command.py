"""`gapsol stability`: the linear spectrum about a soliton or a periodic state, and the verdict."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, solved, solved_state
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.stability import figure, job, modes_plot
from gapsol_tui.features.stability.options import ALL, StabilityOptions
from gapsol_tui.features.stability.periodic_plot import periodic_lines, periodic_plot
from gapsol_tui.features.stability.plot import (
    count_texts,
    eigenvalue_texts,
    spectrum_legend,
    spectrum_plot,
    verdict_text,
)
from gapsol_tui.text import naming
from gapsol_tui.text.backgrounds import Backgrounds
from solver import files
from solver.analyses import stability
from solver.analyses.stability import Modes, PeriodicStability, Stability, listed
from solver.errors import InputError
from solver.model import Code

_ROWS = 14


def run(arguments: Namespace) -> int:
    (problem, backgrounds), chosen = (
        options.state_problem(arguments),
        StabilityOptions.from_arguments(arguments),
    )
    with_modes = chosen.modes or chosen.eigenfunction is not None
    if backgrounds:
        if with_modes or chosen.box:
            raise InputError("--modes, --eigenfunction and --box are for solitons: leave out --periodic")
        return _run_periodic(arguments, problem, backgrounds, chosen.threshold)
    if with_modes and chosen.box:
        raise InputError("--box and --modes are two pictures of the spectrum: give one of them")
    target = destination(arguments)
    soliton = solved(problem)
    found: Stability = computed(lambda: stability.stability_steps(soliton, chosen.threshold))
    name = naming.soliton(problem.equation, problem.code, options.depth_given(arguments))
    dataset = files.stability_dataset(problem.equation, problem.code, found)
    if not with_modes:
        box = computed(lambda: [stability.box_spectrum(soliton)]) if chosen.box else ()
        if chosen.box and not box:
            streams.tell("the code is too long for a collocation spectrum")
        draw = partial(figure.draw_spectrum, found, box, name)
        deliver(arguments, target, dataset, draw, lambda: _report(name, soliton.code, found, box))
        return 0

    modes: Modes = computed(lambda: stability.internal_mode_steps(soliton))
    dataset, draw = files.with_modes(dataset, found, modes), partial(figure.draw_modes, found, modes, name)
    eigenvalues, shapes = listed(found, modes), None
    if chosen.eigenfunction is not None:
        numbers = _numbers(chosen.eigenfunction, len(eigenvalues))
        shapes = computed(partial(job.sampled, soliton, [z for z, *_ in eigenvalues], numbers, chosen.tails))
        dataset = files.with_eigenfunctions(dataset, shapes)
        draw = partial(figure.draw_shapes, eigenvalues, shapes, name)
    deliver(arguments, target, dataset, draw, lambda: _modes_report(name, soliton.code, found, modes, shapes))
    return 0


def _run_periodic(
    arguments: Namespace, problem: options.Request, backgrounds: Backgrounds, threshold: float
) -> int:
    target = destination(arguments)
    state = solved_state(problem, backgrounds)
    found: PeriodicStability = computed(lambda: stability.periodic_steps(state, threshold))
    parameters = naming.parameters(problem.equation, options.depth_given(arguments))
    name = f"{backgrounds.name(problem.code)} at {parameters}"

    def report() -> Iterator[str]:
        yield from streams.styled(periodic_plot(found, streams.columns(), _ROWS + 3)).splitlines()
        yield f"State {name}; perturbations grow as exp(λt)"
        yield from ("  " + streams.styled(line).rstrip() for line in periodic_lines(found))
        yield from (f"Note: {note}" for note in (state.note, found.note) if note)

    dataset = files.periodic_dataset(problem.equation, problem.code, found)
    deliver(arguments, target, dataset, partial(figure.draw_periodic, found, name), report)
    return 0


def _numbers(choice: int | str, count: int) -> Sequence[int]:
    numbers = range(1, count + 1) if choice == ALL else [int(choice)]
    if not numbers or numbers[-1] > count:
        raise InputError(
            f"this soliton has {count} modes and unstable eigenvalues: --modes lists them", "eigenfunction"
        )
    return numbers


def _report(name: str, code: Code, found: Stability, box: Sequence[complex]) -> Iterator[str]:
    yield from streams.styled(spectrum_plot(found, box, streams.columns(), _ROWS)).splitlines()
    yield streams.styled(spectrum_legend(bool(box))).rstrip()
    yield from _verdict(name, code, found)
    yield from (f"  {text}" for text in eigenvalue_texts(found))
    if found.note:
        yield f"Note: {found.note}"


def _modes_report(
    name: str, code: Code, found: Stability, modes: Modes, shapes: files.Eigenfunctions | None
) -> Iterator[str]:
    eigenvalues, width = listed(found, modes), streams.columns()
    yield from streams.styled(modes_plot.whole_plot(found, modes, None, width, _ROWS)).splitlines()
    yield streams.styled(modes_plot.whole_legend()).rstrip()
    yield from _verdict(name, code, found)
    yield f"  {modes_plot.modes_text(modes)}, where the search ends"
    yield from (f"  {text}" for text in modes_plot.entries(eigenvalues))
    yield from (f"Note: {note}" for note in (found.note, modes.note) if note)
    for index, number in enumerate(shapes.numbers if shapes else ()):
        assert shapes
        each = eigenvalues[number - 1]
        yield from ("", f"Eigenfunction {number}: {modes_plot.entry(each)}")
        yield from streams.styled(modes_plot.shape_plot(each.value, shapes, index, width, _ROWS)).splitlines()


def _verdict(name: str, code: Code, found: Stability) -> Iterator[str]:
    yield f"Soliton {name}; perturbations grow as exp(λt)"
    yield "  " + streams.styled(verdict_text(found)).rstrip()
    yield from (f"  {text}" for text in count_texts(found, code))
