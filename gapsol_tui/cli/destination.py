"""Where `-o` points, settled before any work is done."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple, Protocol

from gapsol_tui.cli import streams
from solver.errors import InputError
from solver.files.atomic import ExistsError


class Destination(NamedTuple):
    path: Path
    overwrite: bool


class Check(Protocol):
    """Raises `InputError` if the command could not save under this name."""

    def __call__(self, path: Path, *, overwrite: bool) -> None: ...


def destination(arguments: Namespace, check: Check) -> Destination | None:
    """The file to write, if any. One that exists needs `--force`, or a yes from a user at a terminal."""
    if arguments.output is None:
        return None
    path = Path(os.path.expanduser(str(arguments.output)))
    try:
        check(path, overwrite=arguments.force)
    except ExistsError:
        if not _agrees(f"gapsol: {str(path)!r} exists. Overwrite it? [y/N] "):
            raise InputError(
                f"{str(path)!r} exists: choose another name, or add --force to overwrite it", "output"
            ) from None
        return Destination(path, overwrite=True)
    return Destination(path, overwrite=arguments.force)


def _agrees(question: str) -> bool:
    if not (sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    streams.aside(question)
    try:
        return sys.stdin.readline().strip().lower() in ("y", "yes")
    except (OSError, UnicodeDecodeError):
        return False
