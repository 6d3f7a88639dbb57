"""How a command ends: it saves, and it prints."""

from __future__ import annotations

import shlex
from argparse import Namespace
from collections.abc import Callable, Iterable

from gapsol_tui.cli import streams
from gapsol_tui.cli.destination import Destination
from gapsol_tui.plots import figures
from solver import files
from solver.errors import InputError
from solver.files import json_pieces


def save_and_print(
    arguments: Namespace,
    target: Destination | None,
    save: Callable[[Destination], None],
    draw: figures.Draw,
    output: Callable[[], Iterable[str]],
) -> None:
    """Save first, so that a closed pipe cannot lose the file; but print even if the disk is full."""
    unsaved = None
    if target:
        try:
            if figures.is_figure(target.path):
                save_figure(draw, target, arguments)
            else:
                save(target)
        except InputError as error:
            unsaved = error
    streams.write(output())
    if unsaved:
        raise unsaved
    if target and not arguments.json:
        streams.tell(f"saved {str(target.path)!r}")


def save_figure(draw: figures.Draw, target: Destination, arguments: Namespace) -> None:
    command = shlex.join(["gapsol", *arguments.words]).encode("ascii", "backslashreplace").decode()
    figures.save_figure(draw, target.path, command, overwrite=target.overwrite)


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
        lambda to: files.export_dataset(dataset, to.path, overwrite=to.overwrite),
        draw,
        lambda: json_pieces(dict(dataset.document)) if arguments.json else (f"{line}\n" for line in report()),
    )
