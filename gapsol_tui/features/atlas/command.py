"""`gapsol atlas`: where each code's branch ends, with which partner, and where it is stable."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from gapsol_tui.cli import options, streams, sweeping
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.atlas.figure import MOST_PANELS, draw_atlas
from gapsol_tui.features.atlas.options import AtlasOptions, checked_range
from gapsol_tui.features.atlas.plot import diagram, diagram_legend
from gapsol_tui.features.atlas.table import lattice_words, table_lines
from gapsol_tui.plots import figures
from gapsol_tui.text import naming
from solver import files, linear, sweep
from solver.analyses.atlas import Charting, Fate, start_in_gap
from solver.errors import InputError
from solver.model import MAX_GAP, Equation, Settings, parse_code
from solver.numbers import Range, parse_whole

_MOST_FATES = 200_000
"""They are all held in memory."""


def run(arguments: Namespace) -> int:
    plan, charting = _planned(arguments)
    if arguments.latex and arguments.json:
        raise InputError("--latex and --json each print the table: give one of them")
    target, count = destination(arguments), sweeping.counted(plan)
    if count[0] > _MOST_FATES:
        raise InputError(
            f"an atlas holds {_MOST_FATES:,} fates, and this has {count[0]:,}: take shorter codes"
        )
    if (
        charting.axis
        and target
        and figures.is_figure(target.path)
        and count[0] > MOST_PANELS * charting.axis[1].count
    ):
        raise InputError(f"a map holds {MOST_PANELS} codes: take fewer, or save a table", "output")
    with TemporaryDirectory(prefix="gapsol-") as folder:
        path = Path(os.path.expanduser(arguments.file)) if arguments.file else Path(folder, "atlas.jsonl")
        sweeping.run(
            plan, sweep.Recipe(plan.equation, Settings(), None, charting=charting), count, path, arguments
        )
        fates = sweep.read_fates(plan, path)
    if options.depth_given(arguments):
        streams.tell("an atlas is given in ω = μ − V₀/2 and A = −V₀/2")
    report = partial(files.latex_lines if arguments.latex else _report, fates, charting)
    deliver(
        arguments, target, files.atlas_dataset(fates, charting), partial(draw_atlas, fates, charting), report
    )
    return 0


def _planned(arguments: Namespace) -> tuple[sweep.Plan, Charting]:
    chosen, (equation, axis) = AtlasOptions.from_arguments(arguments), _first_equation(arguments)
    if arguments.code and arguments.max_length:
        raise InputError("--max-length takes every class of codes: give it or --code, not both")
    gap = None
    if not options.omega_given(arguments):
        gap = parse_whole(arguments.gap or 1, "gap", 0, MAX_GAP)
        equation = start_in_gap(equation, gap)
    elif arguments.gap:
        raise InputError("--omega and --gap each say where the codes are taken: give one of them", "gap")
    linear.find_gap(equation)
    codes = tuple(dict.fromkeys(map(parse_code, arguments.code or ())))
    for code in codes:
        linear.check_alphabet(code, equation)
    axes = dict([axis] if axis else [])
    omega, A = Range(equation.omega, equation.omega, 1), axes.pop("A", Range(equation.A, equation.A, 1))
    plan = sweep.Plan(equation, omega, A, codes, chosen.max_length, axes=axes, gap=gap)
    return plan, Charting(codes, chosen.max_length, chosen.stability, axis)


def _first_equation(arguments: Namespace) -> tuple[Equation, tuple[str, Range] | None]:
    """That at the start of the range, if there is one; and the range, with its parameter's name."""
    entries = [entry for text in arguments.parameters or () for entry in re.split("[,;]", text)]
    texts = {name.strip(): text for name, _, text in (entry.partition("=") for entry in entries)}
    ranged = [(name, text) for name, text in (*texts.items(), ("A", arguments.A or "")) if ":" in text]
    if not ranged:
        return options.equation(arguments), None
    if ranged[1:]:
        raise InputError("an atlas takes one range, of -A or of a --set parameter: make the other a number")
    name, values = ranged[0][0], checked_range(ranged[0][1], ranged[0][0])
    fixed = [entry for entry in entries if ":" not in entry]
    start = {"A": values.start} if name == "A" else {"parameters": [*fixed, (name, values.start)]}
    equation = options.equation(Namespace(**vars(arguments) | start))
    for value in values:
        equation.at(**{name: value})
    return equation, (name, values)


def _report(fates: Sequence[Fate], charting: Charting) -> Iterator[str]:
    if not charting.axis and any(fate.points for fate in fates):
        yield from streams.styled(diagram(fates, None, None, streams.columns(), 18)).splitlines()
        yield streams.styled(diagram_legend(fates))
    yield f"Fates at {lattice_words(fates[0].equation, charting)}"
    yield from map(streams.legible, table_lines(fates, charting))
    if any(fate.partner for fate in fates):
        yield "The partner's first symbol is `shift` cells to the right of the code's."
    if any(fate.omega is not None and not fate.located for fate in fates):
        yield streams.legible("≈ marks an event that was not located.")
    for fate in fates:
        if fate.note:
            at = f" at {fate.equation.place()}" if charting.axis else ""
            yield f"{naming.short_code(fate.code)}{at}: {fate.note}"
