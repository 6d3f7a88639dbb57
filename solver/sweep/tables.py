"""A sweep as a table."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import Any

from solver.files.datasets import Cell, Dataset
from solver.files.documents import envelope
from solver.files.exporting import cell_text, export_dataset
from solver.model.equation import TERMS
from solver.runtime.atomic import atomic_write
from solver.sweep.lines import CELL, SET, Record

_COLUMNS = [
    "omega",
    "A",
    "code",
    "length",
    "status",
    "norm",
    "energy",
    "verdict",
    "growth_rate",
    "threshold",
    "gap",
    "epsilon",
    "multiplier",
    "M",
    "K",
    "digits",
    "route",
    "error.truncation",
    "error.rounding",
    *(f"settings.{term.name}" for term in TERMS if term.always_stored),
    "settings.psi_inf",
    "settings.method",
    "settings.step",
    "format",
    "program",
    "proved",
    "distance",
    "norm_lower",
    "norm_upper",
    "why_not_proved",
    "real_at_least",
    "growth_below",
]
_TERMS = [f"settings.{term.name}" for term in TERMS]
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d{1,9})?")
_HARMLESS = re.compile(r"[a-z][a-z .\d]*|-?[\d.]+(e[-+]?\d+)?")


def write_table(records: Iterable[Record], path: Path, *, overwrite: bool = False) -> int:
    """A row for each, and the number of rows. A .csv has no comments, and is written as it is read."""
    if path.suffix.lower() != ".csv":
        dataset = sweep_dataset(records)
        export_dataset(dataset, path, overwrite=overwrite)
        return len(dataset.rows)
    count, (first, records) = 0, _peeked(records)
    columns = _columns(first)
    with atomic_write(path, overwrite=overwrite) as file:
        file.write(f"{','.join(columns.values())}\n".encode())
        for record in records:
            file.write(f"{','.join(_csv_cell(record, name) for name in columns)}\n".encode())
            count += 1
    return count


def sweep_dataset(records: Iterable[Record]) -> Dataset:
    first, records = _peeked(records)
    header, columns = envelope("sweep table") | {"format": first.get("format", 1)}, _columns(first)
    return Dataset(header, [*columns.values()], [[_cell(r, name) for name in columns] for r in records])


def _peeked(records: Iterable[Record]) -> tuple[Record, Iterable[Record]]:
    first = next(rest := iter(records), None)
    return (first, chain([first], rest)) if first else ({}, ())


def _columns(first: Record) -> dict[str, str]:
    """The heading of each key. The parameters and the further terms of this file's equation come last."""
    terms = [name for name in _TERMS if name.partition(".")[2] in first.get("settings", ())]
    parameters = {f"parameters.{name}": SET + name for name in first.get("parameters", ())}
    fixed, further = ({name: name.rpartition(".")[2] for name in names} for names in (_COLUMNS, terms))
    if CELL in first:
        further.pop(f"settings.{CELL}", None)
        further[CELL] = CELL
    return fixed | parameters | further


def _value(record: Record, name: str) -> Any:
    """None for anything that gapsol would not have written there."""
    group, _, key = name.rpartition(".")
    holder = record.get(group) if group else record
    value = len(record["code"]) if name == "length" else holder.get(key) if isinstance(holder, dict) else None
    if name == "code":
        return tuple(record["code"])
    if name == "why_not_proved" and isinstance(value, str):
        # A spreadsheet takes a cell that starts with a letter for text.
        return re.sub("^[^A-Za-z]+", "", "".join(filter(str.isprintable, value)))
    if name in _TERMS and isinstance(value, str):
        # A spreadsheet would try to work out -3*cos(2*x). In brackets it is text, and the same formula.
        text = "".join(filter(str.isprintable, value))
        return Decimal(text) if _NUMBER.fullmatch(text) else f"[{text}]"
    if isinstance(value, list):
        return tuple(item for item in value if isinstance(item, int | Decimal))
    harmless = isinstance(value, int | Decimal) or (isinstance(value, str) and _HARMLESS.fullmatch(value))
    return value if harmless else None


def _cell(record: Record, name: str) -> Cell:
    value = _value(record, name)
    if name == "epsilon" and isinstance(value, str) and _NUMBER.fullmatch(value):
        return Decimal(value)
    return value


def _csv_cell(record: Record, name: str) -> str:
    value = _value(record, name)
    if name == "why_not_proved" and isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return cell_text(value)
