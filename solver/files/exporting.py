"""Saving a soliton, or any result that is a header and a table, in the format that the suffix names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from gmpy2 import mpfr

from solver.errors import InputError
from solver.files.datasets import Cell, Dataset, comments, doubles, is_text, plain_text
from solver.files.datwriter import dat_lines
from solver.files.documents import COLUMNS, Solution, document, grid_rows, header, rows
from solver.files.jsontext import json_line, json_pieces, number_text
from solver.files.matwriter import write_mat
from solver.model.codes import letter
from solver.numbers.ranges import Range
from solver.numbers.shielding import shielded
from solver.runtime.atomic import atomic_write, check_writable


def check_export(path: Path, *, overwrite: bool = False) -> None:
    """Raise now, before solving, the `InputError` that `export` would raise for this name."""
    if path.suffix.lower() not in WRITERS:
        *others, last = WRITERS
        raise InputError(
            f"cannot tell the format of {str(path)!r}: end the name in {', '.join(others)} or {last}",
            "output",
        )
    check_writable(path, overwrite=overwrite)


def export(soliton: Solution, path: Path, *, overwrite: bool = False) -> None:
    """Write the soliton whole or not at all. Without `overwrite`, a file in the way is an `ExistsError`."""
    export_dataset(profile_dataset(soliton, path.suffix), path, overwrite=overwrite)


def export_dataset(dataset: Dataset, path: Path, *, overwrite: bool = False) -> None:
    """Write it whole or not at all, in the format that the suffix names."""
    check_export(path, overwrite=overwrite)
    with atomic_write(path, overwrite=overwrite) as file:
        WRITERS[path.suffix.lower()](dataset, file)


@shielded
def profile_dataset(soliton: Solution, suffix: str, grid: Range | None = None) -> Dataset:
    """x, ψ and ψ' on `grid`, or else on the solver's own, for one file with that suffix."""
    own = soliton.samples()
    if grid:
        points, table = grid_rows(soliton, grid)
    else:
        points = list(zip(*own, strict=True))
        table = list(rows(soliton, points))
    decimals = dict(zip(COLUMNS, zip(*table, strict=True), strict=True))
    arrays: dict[str, Any] = dict(zip(COLUMNS, np.array(points, dtype=np.float64).T, strict=True))
    if suffix.lower() == ".npz":
        arrays |= {
            "omega": np.float64(soliton.equation.omega),
            "A": np.float64(soliton.equation.A),
            "code": np.array(soliton.code, dtype=np.str_ if any(map(letter, soliton.code)) else np.int64),
        }
        if isinstance(own[1][0], mpfr):
            arrays |= {f"{name}_text": [*map(number_text, column)] for name, column in decimals.items()}
    whole = document(soliton) | {"profile": decimals} if suffix.lower() == ".json" else {}
    return Dataset(header(soliton), COLUMNS, table, whole, arrays)


def write_json(dataset: Dataset, file: BinaryIO) -> None:
    file.writelines(piece.encode() for piece in json_pieces(dict(dataset.document)))


def write_csv(dataset: Dataset, file: BinaryIO) -> None:
    """The column names come first, so that `skiprows=1` keeps working however the header grows."""
    file.write(f"{','.join(dataset.columns)}\n".encode())
    file.writelines(line.encode() for line in comments(dataset.header))
    file.writelines(f"{','.join(map(cell_text, row))}\n".encode() for row in dataset.rows)


def write_dat(dataset: Dataset, file: BinaryIO) -> None:
    file.writelines(line.encode() for line in dat_lines(dataset))


def write_npz(dataset: Dataset, file: BinaryIO) -> None:
    arrays: dict[str, Any] = {"format": dataset.header["format"], "header": json_line(dict(dataset.header))}
    for name, cells in dataset.by_column():
        arrays[name] = [plain_text(cell) for cell in cells] if is_text(cells) else doubles(cells)
    np.savez_compressed(file, **arrays | dict(dataset.arrays))


WRITERS: dict[str, Callable[[Dataset, BinaryIO], None]] = {
    ".csv": write_csv,
    ".dat": write_dat,
    ".json": write_json,
    ".mat": write_mat,
    ".npz": write_npz,
}


def cell_text(cell: Cell) -> str:
    """A cell of a .csv file."""
    if isinstance(cell, str) and any(mark in cell for mark in ',"\n\r#'):
        return '"' + cell.replace('"', '""') + '"'
    return plain_text(cell)
