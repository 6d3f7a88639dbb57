"""`gapsol identify`: the code of a sampled profile."""

from __future__ import annotations

import shlex
import textwrap
from argparse import Namespace
from collections.abc import Iterator

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed
from gapsol_tui.features.identify import report as identified
from gapsol_tui.features.identify.options import IdentifyOptions
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import soliton_arguments
from solver import files
from solver.analyses import identify
from solver.analyses.identify import Identification
from solver.errors import NoSolutionError
from solver.files import json_pieces
from solver.linear import find_gap
from solver.model import format_code
from solver.numbers import significant


def run(arguments: Namespace) -> int:
    chosen, depth = IdentifyOptions.from_arguments(arguments), options.depth_given(arguments)
    samples = files.read_samples(arguments.file, chosen.columns)
    equation = options.equation(arguments, samples.equation)
    assumed = not (samples.equation or options.equation_given(arguments))
    find_gap(equation)
    try:
        found = computed(lambda: identify.identify_samples(equation, samples, chosen.tolerance))
    except NoSolutionError as error:
        origin = " (the defaults: give --omega and -A)" if assumed else ""
        raise type(error)(f"at {naming.parameters(equation, depth)}{origin}, {error}") from None
    notes = list(found.notes)
    if assumed:
        notes.append("The file states no parameters and none were given, so these are the defaults.")
    if arguments.json:
        for note in notes:
            streams.tell(note)
        streams.write(json_pieces(_document(found, notes)))
    else:
        streams.write(f"{row}\n" for row in _report(found, notes, depth))
    return 0


def _document(found: Identification, notes: list[str]) -> dict[str, object]:
    sizes = {name: getattr(found, name) for name in ("distance", "rms", "noise", "misfit", "dpsi_distance")}
    return files.envelope("identification") | {
        **files.equation_keys(found.equation),
        "code": found.code,
        "shift": found.shift,
        "at": found.at,
        **{name: None if value is None else significant(value, 2) for name, value in sizes.items()},
        "peak": significant(found.peak, 3),
        "samples": found.samples,
        "route": found.route,
        "notes": notes,
    }


def _report(found: Identification, notes: list[str], depth: bool) -> Iterator[str]:
    size = identified.size
    yield f"code {format_code(found.code)} at {naming.parameters(found.equation, depth)}"
    yield ""
    yield f"shift     {identified.placement(found)}"
    yield f"distance  {size(found.distance)} of the peak at most, over {found.samples:,} samples"
    yield f"rms       {size(found.rms)} in and next to the code's wells"
    yield f"noise     {size(found.noise)}"
    yield "misfit    " + (
        f"{size(found.misfit)} in the worst well" if found.misfit else "none beyond the noise"
    )
    if found.dpsi_distance is not None:
        yield f"slope     {size(found.dpsi_distance)} of the largest |ψ'| at most"
    for note in notes:
        yield ""
        yield from textwrap.wrap(note, 79)
    yield ""
    yield f"The true soliton: gapsol solve {shlex.join(soliton_arguments(found.equation, found.code))}"
