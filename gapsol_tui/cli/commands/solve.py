"""`gapsol solve`: one soliton, from its code."""

from argparse import ArgumentParser, Namespace

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.command import Command
from solver.errors import InputError


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument_group("checking").add_argument(
        "--verify", action="store_true", help="solve again with larger M, K and ψ∞, and report what moved"
    )
    options.add_output(parser, saves="the profile and its parameters, as .csv, .json or .npz")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.computing import solved, verified
    from gapsol_tui.cli.destination import destination
    from gapsol_tui.cli.remarks import remarks
    from solver.files.document import document, verification
    from solver.files.export import check_export, export
    from solver.files.jsontext import json_pieces

    problem = options.problem(arguments)
    target = destination(arguments, check_export)
    soliton = solved(problem)

    # Save first, so that a closed pipe cannot lose the file; but print even if the disk is full.
    unsaved = None
    if target:
        try:
            export(soliton, target.path, overwrite=target.overwrite)
        except InputError as error:
            unsaved = error

    moved = verified(soliton) if arguments.verify else None
    if arguments.json:
        for remark in remarks(soliton):
            streams.tell(remark)
        streams.write(json_pieces(document(soliton) | ({"verify": verification(moved)} if moved else {})))
    else:
        from gapsol_tui.cli.report import report

        streams.write(f"{line}\n" for line in report(soliton, moved))

    if unsaved:
        raise unsaved
    if target and not arguments.json:
        streams.tell(f"saved {str(target.path)!r}")
    return 0


COMMAND = Command(
    name="solve",
    summary="find the soliton with a given code, and print or save it",
    examples=("--omega 4 -A -10 --code 2,-1", '--code "1 0 -1" --json', "--code -1,1 -o pair.csv"),
    add_options=add_options,
    run=run,
)
