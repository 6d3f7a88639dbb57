"""A sweep's file as a table or a map."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.cli import streams
from gapsol_tui.cli.destination import Destination, agreed
from gapsol_tui.cli.saving import save_figure
from gapsol_tui.features.sweep.doubting import point_out
from gapsol_tui.features.sweep.figure import draw_sweep
from gapsol_tui.plots import figures
from solver import files, sweep
from solver.errors import InputError
from solver.files import json_pieces
from solver.sweep import Record, Test, parse_filter, records, row_of


class Export(NamedTuple):
    source: Path
    target: Destination
    wanted: Test


def prepared(arguments: Namespace, named: Path | None) -> Export:
    """Checked before any work. Without -o, out.csv is made from out.jsonl."""
    path = Path(os.path.expanduser(arguments.export))
    if path.suffix.lower() not in (".csv", *figures.SUFFIXES):
        raise InputError(f"cannot export a sweep as {str(path)!r}: end the name in .csv, .png, .svg or .pdf")
    source = named or path.with_suffix(".jsonl")
    if not (named or source.exists()):
        raise InputError(f"there is no {str(source)!r} to export: name the sweep's file with -o")
    if os.path.realpath(source) == os.path.realpath(path):
        raise InputError("the export would replace the sweep itself: choose another name")
    return Export(source, agreed(path, arguments.force), parse_filter(arguments.where))


def export(chosen: Export, arguments: Namespace, report: bool) -> None:
    """Without `report` it follows a run, which has given the counts and the warnings."""
    source, (path, overwrite), wanted = chosen
    old = sweep.OldLines()

    def kept() -> Iterator[Record]:
        for record in records(source):
            if wanted(row_of(record)):
                old.see(record)
                yield record

    if path.suffix.lower() == ".csv":
        count = sweep.write_table(kept(), path, overwrite=overwrite)
    else:
        rows = [row_of(record) for record in kept()]
        save_figure(partial(draw_sweep, rows), chosen.target, arguments)
        count = len(rows)
    doubts = point_out(old, source) if report else {}
    if not arguments.json:
        streams.tell(f"saved {count:,} case{'s' * (count != 1)} in {str(path)!r}")
    elif report:
        streams.write(json_pieces(files.envelope("sweep export") | {"cases": count} | doubts))
