"""`gapsol identify`: the code of a sampled profile."""

import shlex
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from gapsol_tui import identified, naming
from gapsol_tui.arguments import soliton_arguments
from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.codes import format_code
from solver.errors import NoSolutionError
from solver.identifying.record import DEFAULT_TOLERANCE, Identification, parse_tolerance
from solver.records import Progress


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the profile").add_argument
    add(
        "file",
        metavar="FILE",
        help="x, ψ and perhaps ψ' as text, .npy or .npz; an export of gapsol brings its own parameters",
    )
    add("--columns", metavar="LIST", help="those of x, ψ and perhaps ψ', by name or by number from 1")
    add(
        "--tolerance",
        default=DEFAULT_TOLERANCE,
        metavar="X",
        help="the largest misfit beyond noise in a well, relative to the peak (default: %(default)s)",
    )
    options.add_equation(parser)
    options.add_output(parser)


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import computing
    from solver.bands import find_gap
    from solver.files.jsontext import json_pieces
    from solver.files.samples import read_samples

    tolerance, depth = parse_tolerance(arguments.tolerance), options.depth_given(arguments)
    samples = read_samples(arguments.file, arguments.columns)
    equation = options.equation(arguments, samples.equation)
    assumed = not (samples.equation or options.equation_given(arguments))
    find_gap(equation)
    with computing() as line:
        from solver.identifying.fromfile import identify_samples

        try:
            for step in identify_samples(equation, samples, tolerance):
                if isinstance(step, Progress):
                    line.progress = step
        except NoSolutionError as error:
            origin = " (the defaults: give --omega and -A)" if assumed else ""
            raise type(error)(f"at {naming.parameters(equation, depth)}{origin}, {error}") from None
    assert isinstance(step, Identification)
    notes = list(step.notes)
    if assumed:
        notes.append("The file states no parameters and none were given, so these are the defaults.")
    if arguments.json:
        for note in notes:
            streams.tell(note)
        streams.write(json_pieces(_document(step, notes)))
    else:
        streams.write(f"{row}\n" for row in _report(step, notes, depth))
    return 0


def _document(found: Identification, notes: list[str]) -> dict[str, object]:
    from solver.decimals import significant
    from solver.files.document import envelope, equation_keys

    sizes = {name: getattr(found, name) for name in ("distance", "rms", "noise", "misfit", "dpsi_distance")}
    return envelope("identification") | {
        **equation_keys(found.equation),
        "code": found.code,
        "shift": found.shift,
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


COMMAND = Command(
    name="identify",
    summary="find the code of a sampled profile, from any solver",
    examples=("pair.csv", "profile.dat --omega 4 -A -10", "run.npz --columns grid,u --mu 4 --V0 6 --json"),
    add_options=add_options,
    run=run,
)
