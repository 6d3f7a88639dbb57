"""`gapsol` with no command: the explorer."""

import os
import sys
from argparse import ArgumentParser, Namespace

from gapsol_tui.cli import options
from gapsol_tui.cli.command import Command
from solver.errors import InputError


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)


def run(arguments: Namespace) -> int:
    problem, backgrounds = options.state_problem(arguments)
    # Textual reads standard input, measures standard output and draws on standard error.
    if (
        not all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
        or os.getenv("TERM") == "dumb"
    ):
        raise InputError(
            "the explorer needs a terminal (over SSH, `ssh -t`): in a script or a pipe, use `gapsol solve`"
        )
    from gapsol_tui.explorer import run as explore

    return explore(*problem, backgrounds=backgrounds, depth=options.depth_given(arguments))


COMMAND = Command(
    name="",
    summary="explore the gap solitons of ψ'' + (ω − A cos 2x)ψ − ψ³ = 0 in the terminal",
    examples=("", "--omega 4 -A -10 --code 2,-1", "solve --code 1,0,-1 --json"),
    add_options=add_options,
    run=run,
)
