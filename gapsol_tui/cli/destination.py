"""Where `-o` points, settled before any work is done."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.cli import streams
from gapsol_tui.plots import figures
from solver import files
from solver.errors import InputError
from solver.runtime import ExistsError, check_writable


class Destination(NamedTuple):
    path: Path
    overwrite: bool


def destination(arguments: Namespace) -> Destination | None:
    """The file to write, if any. One that exists needs `--force`, or a yes from a user at a terminal."""
    if arguments.output is None:
        return None
    return agreed(Path(os.path.expanduser(str(arguments.output))), arguments.force)


def agreed(path: Path, force: bool) -> Destination:
    try:
        check_output(path, overwrite=force)
    except ExistsError:
        if not _agrees(f"gapsol: {str(path)!r} exists. Overwrite it? [y/N] "):
            raise InputError(
                f"{str(path)!r} exists: choose another name, or add --force to overwrite it", "output"
            ) from None
        return Destination(path, overwrite=True)
    return Destination(path, overwrite=force)


def check_output(path: Path, *, overwrite: bool) -> None:
    """Raise now, before any work, what saving data or a figure under this name would."""
    if figures.is_figure(path):
        figures.check_figure(path, overwrite=overwrite)
    elif path.suffix.lower() in files.WRITERS:
        check_writable(path, overwrite=overwrite)
    else:
        raise InputError(
            f"cannot tell the format of {str(path)!r}: end the name in .csv, .json or .npz for data, "
            "or in .png, .svg or .pdf for a figure",
            "output",
        )


def _agrees(question: str) -> bool:
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    streams.aside(question)
    try:
        return sys.stdin.readline().strip().lower() in ("y", "yes")
    except (OSError, UnicodeDecodeError):
        return False
