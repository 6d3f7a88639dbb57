"""`gapsol sweep`: many codes at many parameters, a line for each."""

import os
from argparse import Namespace
from pathlib import Path

from gapsol_tui.cli import options
from gapsol_tui.features.sweep import exporting, planning, running
from solver.errors import InputError


def run(arguments: Namespace) -> int:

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
