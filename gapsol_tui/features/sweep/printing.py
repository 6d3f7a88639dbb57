"""A small sweep without a file: its cases as a table on standard output."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path
from tempfile import TemporaryDirectory

from gapsol_tui.cli import streams, sweeping
from gapsol_tui.features.sweep.plot import rate_bound
from gapsol_tui.plots.legend import in_words
from solver import files, sweep
from solver.errors import InputError
from solver.model import code_order, format_code

MOST_PRINTED = 500


def run_and_print(plan: sweep.Plan, recipe: sweep.Recipe, arguments: Namespace, as_dat: bool) -> None:
    wanted, count = sweep.parse_filter(arguments.filter), sweeping.counted(plan)
    if count[0] > MOST_PRINTED:
        raise InputError(
            f"a printed table holds {MOST_PRINTED} cases, and this sweep has {count[0]:,}: "
            "give -o FILE.jsonl to keep them in a file, or --dry-run for the time",
            "output",
        )
    with TemporaryDirectory(prefix="gapsol-") as folder:
        path = Path(folder, "sweep.jsonl")
        sweeping.run(plan, recipe, count, path, arguments)
        found = [record for record in sweep.records(path) if wanted(sweep.row_of(record))]
    found.sort(key=lambda record: (sweep.row_of(record).point[::-1], code_order(tuple(record["code"]))))
    if arguments.json:
        streams.write(
            files.json_pieces(files.envelope("sweep table") | {"cases": len(found), "lines": found})
        )
    elif as_dat:
        streams.write(files.dat_lines(sweep.sweep_dataset(found)))
    else:
        streams.write(_table(found, recipe))


def _bound(record: sweep.Record) -> str:
    if "proved" not in record:
        return ""
    if record["proved"]:
        return files.number_text(record["distance"])
    return f"not proved: {record['why_not_proved']}"


def _table(records: Sequence[sweep.Record], recipe: sweep.Recipe) -> Iterator[str]:
    """Numbers have all their known digits."""
    names = sorted([name for name, _ in recipe.equation.parameters] + [sweep.CELL] * recipe.over_cells)
    names = ["cell" if name == sweep.CELL else name for name in names]
    table = [["ω", "A", *names, "code", "norm", "energy", "outcome", "real ≥", "growth rate", "proved to"]]
    for record in records:
        row = sweep.row_of(record)
        omega, A, norm, energy, rate = (
            "" if value is None else files.number_text(value)
            for value in (row.omega, row.A, row.norm, row.energy, row.growth_rate or None)
        )
        real = "" if row.real_at_least is None else str(row.real_at_least)
        stability = in_words(row.outcome, row.threshold), real, rate or rate_bound(row)
        values = (files.number_text(value) for _, value in row.parameters)
        table.append([omega, A, *values, format_code(row.code), norm, energy, *stability, _bound(record)])
    wanted = [True, recipe.equation.uses_A, *[True] * (len(names) + 4)]
    wanted += [recipe.threshold is not None] * 2 + [recipe.prove]
    table = [list(compress(cells, wanted)) for cells in table]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        yield "  ".join(map(str.ljust, cells, widths)).rstrip() + "\n"
