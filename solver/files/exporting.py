"""Saving a soliton, or any result that is a header and a table, in the format that the suffix names."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from gmpy2 import mpfr

from solver.errors import InputError
from solver.files.documents import COLUMNS, FORMAT, Solution, document, header, profile_rows
from solver.files.jsontext import json_line, json_pieces, number_text
from solver.model.codes import Code, letter
from solver.numbers.shielding import shielded
from solver.runtime.atomic import atomic_write, check_writable

Cell = Decimal | float | int | str | Code | None


def check_export(path: Path, *, overwrite: bool = False) -> None:
    """Raise now, before solving, the `InputError` that `export` would raise for this name."""
    _writer(path)
    check_writable(path, overwrite=overwrite)


def export(soliton: Solution, path: Path, *, overwrite: bool = False) -> None:
    """Write the soliton whole or not at all. Without `overwrite`, a file in the way is an `ExistsError`."""
    write = _writer(path)
    with atomic_write(path, overwrite=overwrite) as file:
        write(soliton, file)


def _writer(path: Path) -> Callable[[Solution, BinaryIO], None]:
    if path.suffix.lower() not in WRITERS:
        *others, last = WRITERS
        raise InputError(
            f"cannot tell the format of {str(path)!r}: end the name in {', '.join(others)} or {last}",
            "output",
        )
    return WRITERS[path.suffix.lower()]


def write_json(soliton: Solution, file: BinaryIO) -> None:
    """The object of `--json`, with the profile as three arrays."""
    profile = dict(zip(COLUMNS, zip(*profile_rows(soliton), strict=True), strict=True))
    file.writelines(piece.encode() for piece in json_pieces(document(soliton) | {"profile": profile}))


def write_csv(soliton: Solution, file: BinaryIO) -> None:
    """The column names, the header as comments, and the profile.

    The names come first so that `skiprows=1` keeps working however the header grows.
    """
    file.write(f"{','.join(COLUMNS)}\n".encode())
    file.writelines(f"# {line}\n".encode() for line in comments(header(soliton)))
    file.writelines(f"{','.join(map(number_text, row))}\n".encode() for row in profile_rows(soliton))


@shielded
def write_npz(soliton: Solution, file: BinaryIO) -> None:
    """The profile as doubles and, if it has more digits than those, as text; the header as JSON."""
    samples = soliton.samples()
    arrays: dict[str, Any] = {
        "format": np.int64(FORMAT),
        "header": np.str_(json_line(header(soliton))),
        "omega": np.float64(soliton.equation.omega),
        "A": np.float64(soliton.equation.A),
        "code": np.array(soliton.code, dtype=np.str_ if any(map(letter, soliton.code)) else np.int64),
    }
    for name, column in zip(COLUMNS, samples, strict=True):
        arrays[name] = np.array(column, dtype=np.float64)
    if isinstance(samples[1][0], mpfr):
        for name, decimals in zip(COLUMNS, zip(*profile_rows(soliton), strict=True), strict=True):
            arrays[f"{name}_text"] = np.array([number_text(value) for value in decimals])
    np.savez_compressed(file, **arrays)


WRITERS = {".csv": write_csv, ".json": write_json, ".npz": write_npz}


def comments(values: Mapping[str, object], prefix: str = "") -> Iterator[str]:
    """`key: value` with no comma in it: a spreadsheet keeps the line in one cell, as text."""
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from comments(value, f"{prefix}{key}.")
        elif isinstance(value, tuple):
            items = (item if isinstance(item, str) else json_line(item) for item in value)
            yield f"{prefix}{key}: [{' '.join(items)}]"
        else:
            yield f"{prefix}{key}: " + json_line(value).replace(",", r"\u002c")


@dataclass(frozen=True)
class Dataset:
    """`header` starts with the envelope and has the problem in full. `document` is the object of `--json`.

    A cell that is a tuple is a code. `arrays` are too large for text, and go only into .npz files.
    """

    header: Mapping[str, object]
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    document: Mapping[str, object]
    arrays: Mapping[str, Any] = field(default_factory=dict)


def export_dataset(dataset: Dataset, path: Path, *, overwrite: bool = False) -> None:
    """Write it whole or not at all, in the format that the suffix names."""
    check_export(path, overwrite=overwrite)
    with atomic_write(path, overwrite=overwrite) as file:
        if path.suffix.lower() == ".json":
            file.writelines(piece.encode() for piece in json_pieces(dict(dataset.document)))
        elif path.suffix.lower() == ".csv":
            file.write(f"{','.join(dataset.columns)}\n".encode())
            file.writelines(f"# {line}\n".encode() for line in comments(dataset.header))
            file.writelines(f"{','.join(map(cell_text, row))}\n".encode() for row in dataset.rows)
        else:
            columns: dict[str, Any] = {
                name: _column([row[k] for row in dataset.rows]) for k, name in enumerate(dataset.columns)
            }
            arrays: dict[str, Any] = {"format": FORMAT, "header": json_line(dict(dataset.header))}
            np.savez_compressed(file, **arrays, **columns, **dataset.arrays)


def cell_text(cell: Cell) -> str:
    """A cell of a .csv file. A code is written like `[-1 1]`, which a spreadsheet keeps as text."""
    if cell is None:
        return ""
    if isinstance(cell, tuple):
        return f"[{' '.join(map(str, cell))}]"
    if isinstance(cell, str):
        return '"' + cell.replace('"', '""') + '"' if any(mark in cell for mark in ',"\n\r#') else cell
    return json_line(cell)


def _column(cells: list[Cell]) -> list[str] | list[float]:
    if any(isinstance(cell, str | tuple) for cell in cells):
        return [cell if isinstance(cell, str) else cell_text(cell) for cell in cells]
    return [float(cell) if isinstance(cell, Decimal | float | int) else float("nan") for cell in cells]
