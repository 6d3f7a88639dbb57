"""Saving any result that is a header and a table, in the same three formats as a soliton."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from solver.files.documents import FORMAT
from solver.files.exporting import check_export, comments
from solver.files.jsontext import json_line, json_pieces
from solver.model.codes import Code
from solver.runtime.atomic import atomic_write

Cell = Decimal | float | int | str | Code | None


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
