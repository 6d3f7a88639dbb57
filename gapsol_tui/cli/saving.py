"""How a command ends: it saves, and it prints. Where `-o` points is settled before any work is done."""

from __future__ import annotations

import os
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.cli import streams
from gapsol_tui.cli.figure_options import FigureOptions
from gapsol_tui.plots import figures
from gapsol_tui.plots.finishing import NO_MU, Finish
from solver import files
from solver.errors import InputError
from solver.files import json_pieces
from solver.runtime import ExistsError, check_writable

STANDARD_OUTPUT = Path("-")
MU_COMMANDS = ("branch", "sweep", "atlas")


class Destination(NamedTuple):
    path: Path
    overwrite: bool
    finish: Finish = Finish()


def destination(arguments: Namespace) -> Destination | None:
    """The file to write, if any. One that exists needs `--force`, or a yes from a user at a terminal."""
    if arguments.output is None:
        finish_for(None, FigureOptions.from_choices(vars(arguments)), ())
        return None
    return agreed(Path(os.path.expanduser(str(arguments.output))), arguments)


def agreed(path: Path, arguments: Namespace) -> Destination:
    force, finish = (
        arguments.force,
        finish_for(path, FigureOptions.from_choices(vars(arguments)), arguments.words),
    )
    if path == STANDARD_OUTPUT:
        if arguments.json:
            raise InputError("the table and --json cannot share standard output: name a file", "output")
        return Destination(path, overwrite=False)
    try:
        check_output(Destination(path, force, finish))
    except ExistsError:
        taken = str(path if os.path.lexists(path) else figures.data_path(path))
        if not _agrees(f"gapsol: {taken!r} exists. Overwrite it? [y/N] "):
            raise InputError(
                f"{taken!r} exists: choose another name, or add --force to overwrite it", "output"
            ) from None
        force = True
    return Destination(path, force, finish)


def finish_for(path: Path | None, chosen: FigureOptions, words: Sequence[str]) -> Finish:
    """Raises `InputError` if the choices do not go with that file, or with the command of these words."""
    finish = chosen.finish()
    if finish != Finish() and not (path and figures.is_figure(path)):
        flag = chosen.arguments()[0]
        raise InputError(f"{flag} is for a figure: save one as .png, .svg or .pdf", flag.lstrip("-"))
    if finish.mu_axis and (words[0] not in MU_COMMANDS or any(w.startswith(("-U", "--U-")) for w in words)):
        raise InputError(NO_MU, "mu-axis")
    return finish


def check_output(target: Destination) -> None:
    """Raise now, before any work, what saving data or a figure under this name would."""
    path, overwrite, finish = target
    if figures.is_figure(path):
        figures.check_figure(path, overwrite=overwrite)
        if finish.data:
            check_writable(figures.data_path(path), overwrite=overwrite)
    elif path.suffix.lower() in files.WRITERS:
        check_writable(path, overwrite=overwrite)
    else:
        raise InputError(
            f"cannot tell the format of {str(path)!r}: end the name in .csv, .dat, .json, .mat or .npz "
            "for data, or in .png, .svg or .pdf for a figure",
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


def save_and_print(
    arguments: Namespace,
    target: Destination | None,
    save: Callable[[Destination], None],
    draw: figures.Draw | None,
    output: Callable[[], Iterable[str]],
) -> None:
    """Save first, so that a closed pipe cannot lose the file; but print even if the disk is full."""
    unsaved = None
    if target:
        try:
            if draw and figures.is_figure(target.path):
                save_figure(draw, target, arguments)
            else:
                save(target)
        except InputError as error:
            unsaved = error
    piped = target and target.path == STANDARD_OUTPUT
    if piped:
        streams.aside("".join(output()))  # The report may hold warnings.
    else:
        streams.write(output())
    if unsaved:
        raise unsaved
    if target and not (arguments.json or piped):
        streams.tell(f"saved {str(target.path)!r}")


def save_dataset(dataset: files.Dataset, target: Destination) -> None:
    if target.path == STANDARD_OUTPUT:
        streams.write(files.dat_lines(dataset))
    else:
        files.export_dataset(dataset, target.path, overwrite=target.overwrite)


def save_figure(draw: figures.Draw, target: Destination, arguments: Namespace) -> None:
    command = shlex.join(["gapsol", *arguments.words]).encode("ascii", "backslashreplace").decode()
    figures.save_figure(draw, target.path, command, target.finish, overwrite=target.overwrite)


def deliver(
    arguments: Namespace,
    target: Destination | None,
    dataset: files.Dataset,
    draw: figures.Draw,
    report: Callable[[], Iterable[str]],
) -> None:
    """Save a dataset or its figure if asked to, and print its JSON object or the lines of its report."""
    save_and_print(
        arguments,
        target,
        lambda to: save_dataset(dataset, to),
        draw,
        lambda: json_pieces(dict(dataset.document)) if arguments.json else (f"{line}\n" for line in report()),
    )
