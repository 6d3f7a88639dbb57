"""`gapsol sweep`: many codes at many parameters, a line for each."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from gapsol_tui.cli import options
from gapsol_tui.cli.command import Command
from solver.errors import InputError
from solver.stability.record import DEFAULT_THRESHOLD


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group(
        "the cases", "--omega, -A, --mu and --V0 may each be a range START:STOP:COUNT."
    ).add_argument
    add(
        "--max-length",
        metavar="M",
        help="one code of each class of up to M wells, in the alphabet of each point",
    )
    add("--code", action="append", help="or this code; it may repeat (default: 1)")
    add("--codes", metavar="FILE", help="or the codes in this file, one on each line")
    add("--stability", action="store_true", help="give each soliton its verdict")
    add("--threshold", metavar="X", help=f"the slowest growth that counts (default: {DEFAULT_THRESHOLD})")
    options.add_settings(parser)
    add = parser.add_argument_group("the work").add_argument
    add(
        "--jobs",
        metavar="N",
        help="local processes (default: the CPUs that Slurm or the affinity mask gives)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add("--scheduler-file", metavar="FILE", help="or on the one that wrote this file")
    add("--dry-run", action="store_true", help="only count the cases, and estimate the time")
    add = parser.add_argument_group("output").add_argument
    add("-o", dest="output", metavar="FILE", help="the sweep's .jsonl file; only what it lacks is solved")
    add("--export", metavar="FILE", help="save that file as a table (.csv) or a map (.png, .svg, .pdf)")
    add("--where", default="", metavar="FILTER", help="export only such rows, like 'stable omega>1'")
    add("--force", action="store_true", help="overwrite the file of --export without asking")
    add("--json", action="store_true", help="print the counts as one JSON object")


def run(arguments: Namespace) -> int:
    from gapsol_tui.cli.sweep import exporting, planning, running

    named = arguments.max_length or arguments.code or arguments.codes or options.equation_given(arguments)
    path = None if arguments.output is None else Path(os.path.expanduser(arguments.output))
    if arguments.where and not arguments.export:
        raise InputError("--where chooses what is exported: give --export too")
    export = exporting.prepared(arguments, path) if arguments.export else None
    if export and not (named or arguments.dry_run):
        exporting.export(export, arguments, report=True)
        return 0
    if not named:
        raise InputError("a sweep needs its cases: give them like --omega 0:1.8:200 -A -3 --max-length 3")
    plan, recipe = planning.planned(arguments)
    count = running.counted(plan)
    if arguments.dry_run:
        running.dry_run(plan, recipe, count, path, arguments)
    elif path is None:
        raise InputError("a sweep needs a file for its lines: give -o FILE.jsonl, or --dry-run", "output")
    else:
        running.run(plan, recipe, count, path, arguments)
        if export:
            exporting.export(export, arguments, report=False)
    return 0


COMMAND = Command(
    name="sweep",
    summary="solve many codes over ranges of ω and A, on a node or a cluster",
    examples=(
        "--omega 0:1.8:200 -A -3 --max-length 3 --stability -o out.jsonl",
        "--omega 1 -A -3:-10:50 --code 1 --code 1,-1 --dry-run",
        "-o out.jsonl --export out.csv",
    ),
    add_options=add_options,
    run=run,
)
