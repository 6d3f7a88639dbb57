"""`gapsol sweep`: many codes at many parameters, a line for each, and that file as a table or a map."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.cli import options, streams, sweeping
from gapsol_tui.cli.saving import STANDARD_OUTPUT, Destination, agreed, save_dataset, save_figure
from gapsol_tui.features.sweep import printing
from gapsol_tui.features.sweep.figure import check_axes, draw_sweep
from gapsol_tui.features.sweep.gaps import Gaps, gap_of
from gapsol_tui.features.sweep.options import SweepOptions
from gapsol_tui.plots import figures
from solver import files, sweep
from solver.analyses.stability import DEFAULT_THRESHOLD, parse_threshold
from solver.errors import InputError
from solver.files import json_pieces
from solver.model import MAX_CELL, MAX_SYMBOLS, Equation, parse_code
from solver.numbers import Range, parse_range, parse_whole
from solver.sweep import Record, Test, parse_filter, records, row_of

_LABELS = {"omega": "ω", "A": "A", "mu": "μ", "V0": "V₀"}
_TABLES = (".csv", ".dat", ".mat")


class Export(NamedTuple):
    source: Path
    target: Destination
    wanted: Test


def run(arguments: Namespace) -> int:
    chosen = SweepOptions.from_arguments(arguments)
    named = arguments.max_length or arguments.code or arguments.codes or options.equation_given(arguments)
    path = None if chosen.file is None else Path(os.path.expanduser(chosen.file))
    if piped := path == STANDARD_OUTPUT:
        agreed(STANDARD_OUTPUT, arguments)
        path = None
    if chosen.filter and path and not arguments.export:
        raise InputError("--where chooses what is exported: give --export too")
    export = _checked_export(arguments, path) if arguments.export else None
    if export and not (named or arguments.prove or arguments.dry_run):
        _export(export, arguments, report=True)
        return 0
    if not named:
        raise InputError("a sweep needs its cases: give them like --omega 0:1.8:200 -A -3 --max-length 3")
    plan, recipe = _planned(arguments)
    if export and figures.is_figure(export.target.path) and not chosen.filter:
        check_axes(sum(axis.count > 1 for axis in (plan.omega, plan.A, *plan.axes.values())))
    if arguments.dry_run:
        sweeping.dry_run(plan, recipe, sweeping.counted(plan), path, arguments)
    elif path is None and export:
        raise InputError("--export needs a file for the sweep's lines: give -o FILE.jsonl too", "output")
    elif path is None:
        printing.run_and_print(plan, recipe, arguments, piped)
    elif path.suffix.lower() in (*_TABLES, ".npz", *figures.SUFFIXES):
        raise InputError(f"-o takes a sweep's own lines: name a .jsonl file, and add --export {path.name!r}")
    else:
        # With `--export -`, standard output is the table's alone.
        with redirect_stdout(sys.stderr if export and export.target.path == STANDARD_OUTPUT else sys.stdout):
            sweeping.report(
                sweeping.run(plan, recipe, sweeping.counted(plan), path, arguments),
                path,
                arguments.json,
                recipe.threshold,
            )
        if export:
            _export(export, arguments, report=False)
    return 0


def _planned(arguments: Namespace) -> tuple[sweep.Plan, sweep.Recipe]:
    given = {name: text for name in _LABELS if (text := getattr(arguments, name)) is not None}
    ranges = {name: parse_range(text, name, _LABELS[name]) for name, text in given.items()}
    entries = [entry for text in arguments.parameters or () for entry in re.split("[,;]", text)]
    pairs = {name.strip(): text for name, _, text in (entry.partition("=") for entry in entries)}
    axes = {name: parse_range(text, "parameters", name) for name, text in pairs.items() if ":" in text}
    cells = _cells(arguments.first_cell)

    def at_end(end: str) -> Equation:
        """The ends are read as any equation is, so they meet the same limits."""
        fixed = [entry for entry in entries if ":" not in entry]
        parameters = [*fixed, *((name, getattr(each, end)) for name, each in axes.items())]
        ends = {name: getattr(each, end) for name, each in ranges.items()}
        ends |= {sweep.CELL: getattr(cells, end)} if cells else {}
        return options.equation(Namespace(**vars(arguments) | ends | {"parameters": parameters}))

    first, last = at_end("start"), at_end("stop")
    counts = {name: ranges[name].count if name in ranges else 1 for name in _LABELS}
    # At a fixed μ, ω moves with V₀. So the range of ω is that at the first A, and the plan shifts it.
    stop = sweep.at_same_mu(last.omega, last.A, first.A) if options.depth_given(arguments) else last.omega
    omega = Range(first.omega, stop, counts["omega"] * counts["mu"])
    A = Range(first.A, last.A, counts["A"] * counts["V0"])

    if arguments.max_length is not None and (arguments.code or arguments.codes):
        raise InputError("--max-length takes every class of codes: give it, or --code and --codes, not both")
    if arguments.threshold is not None and not arguments.stability:
        raise InputError("--threshold is that of the verdicts: give --stability too")
    codes = [parse_code(code) for code in arguments.code or ()]
    codes += files.read_codes(Path(os.path.expanduser(arguments.codes))) if arguments.codes else ()
    if arguments.max_length is None:
        codes, longest = codes or [(1,)] * (not (first.attracts or last.attracts)), 0
    else:
        longest = parse_whole(arguments.max_length, "max-length", 1, MAX_SYMBOLS)
    threshold = parse_threshold(arguments.threshold or DEFAULT_THRESHOLD) if arguments.stability else None
    axes |= {sweep.CELL: cells} if cells else {}
    plan = sweep.Plan(
        first, omega, A, tuple(dict.fromkeys(codes)), longest, options.depth_given(arguments), axes
    )
    return plan, sweep.Recipe(first, options.settings(arguments), threshold, arguments.prove, bool(cells))


def _cells(text: str | None) -> Range | None:
    """The range of --at, if it is one. Without a count it takes every cell."""
    if not text or ":" not in text:
        return None
    ends = [parse_whole(end, sweep.CELL, -MAX_CELL, MAX_CELL) for end in text.split(":")[:2]]
    length = abs(ends[1] - ends[0])
    found = parse_range(text if text.count(":") > 1 else f"{text}:{length + 1}", sweep.CELL)
    if length % max(found.count - 1, 1):
        raise InputError("the cells of --at must be whole numbers: write FIRST:LAST, like -3:3", sweep.CELL)
    return found


def _checked_export(arguments: Namespace, named: Path | None) -> Export:
    """Checked before any work. Without -o, out.csv is made from out.jsonl."""
    path = Path(os.path.expanduser(arguments.export))
    if path == STANDARD_OUTPUT and not named:
        raise InputError("--export - needs the sweep's file: name it with -o FILE.jsonl")
    if path != STANDARD_OUTPUT and path.suffix.lower() not in (*_TABLES, *figures.SUFFIXES):
        raise InputError(
            f"cannot export a sweep as {str(path)!r}: end the name in .csv, .dat, .mat, .png, .svg or .pdf"
        )
    source = named or path.with_suffix(".jsonl")
    if not (named or source.exists()):
        raise InputError(f"there is no {str(source)!r} to export: name the sweep's file with -o")
    if os.path.realpath(source) == os.path.realpath(path):
        raise InputError("the export would replace the sweep itself: choose another name")
    return Export(source, agreed(path, arguments), parse_filter(arguments.filter))


def _export(chosen: Export, arguments: Namespace, report: bool) -> None:
    """Without `report` it follows a run, which has given the counts and the warnings."""
    source, (path, overwrite, _), wanted = chosen
    old = sweep.OldLines()

    def kept() -> Iterator[Record]:
        for record in records(source):
            if wanted(row_of(record)):
                old.see(record)
                yield record

    if path == STANDARD_OUTPUT:
        save_dataset(sweep.sweep_dataset(kept()), chosen.target)
        if report:
            sweeping.point_out(old, source)
        return
    if path.suffix.lower() in _TABLES:
        count = sweep.write_table(kept(), path, overwrite=overwrite)
    else:
        rows, cosine = [], True
        gaps: Gaps = {}
        for record in kept():
            rows.append(row_of(record))
            gaps |= gap_of(record)
            cosine &= "U" not in record["settings"]
        save_figure(partial(draw_sweep, rows, gaps, cosine), chosen.target, arguments)
        count = len(rows)
    doubts = sweeping.point_out(old, source) if report else {}
    if not arguments.json:
        streams.tell(f"saved {count:,} case{'' if count == 1 else 's'} in {str(path)!r}")
    elif report:
        streams.write(json_pieces(files.envelope("sweep export") | {"cases": count} | doubts))
