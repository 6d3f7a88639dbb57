"""`gapsol` with no command: the explorer."""

import os
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from gapsol_tui.cli import options, streams
from gapsol_tui.explorer.shell import run as explore
from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.saved import Saved, last_saved
from gapsol_tui.plots.markers import MARKERS
from solver.errors import InputError
from solver.sweep import records


def run(arguments: Namespace) -> int:
    problem, backgrounds = options.state_problem(arguments)
    depth = options.depth_given(arguments)
    given = [flag for flag in _problem_flags() for word in arguments.words if word.startswith(flag)]
    if arguments.resume and given:
        raise InputError(f"--resume brings its own soliton: leave out {given[0]}")
    # Textual reads standard input, measures standard output and draws on standard error.
    if (
        not all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
        or os.getenv("TERM") == "dumb"
    ):
        raise InputError(
            "the explorer needs a terminal (over SSH, `ssh -t`): in a script or a pipe, use `gapsol solve`"
        )

    start = last_saved() if arguments.resume else Saved(Place(Problem(*problem, depth)))
    if backgrounds:
        chosen = {"periodic": True} if backgrounds.periodic else backgrounds._asdict()
        start = Saved(Place(start.place.problem, "States"), views={"States": chosen})
    if arguments.sweep:
        path = Path(os.path.expanduser(arguments.sweep))
        next(records(path), None)
        views = {**start.views, "Sweep": {"file": os.path.abspath(path)}}
        start = replace(start, place=Place(start.place.problem, "Sweep"), views=views)
    return explore(
        start,
        keep=bool(given or arguments.sweep),
        marker=streams.current_marker(),
        marker_given=bool(arguments.marker) or os.getenv("GAPSOL_MARKER") in MARKERS,
        theme=arguments.theme,
        background=arguments.background,
        mouse=not arguments.no_mouse,
    )


def _problem_flags() -> list[str]:
    parser = ArgumentParser(add_help=False)
    options.add_problem(parser)
    options.add_backgrounds(parser)
    return list(parser._option_string_actions)
