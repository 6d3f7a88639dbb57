"""A result as a header and a table, and the text of its parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from solver.files.jsontext import json_line
from solver.model.codes import Code
from solver.model.equation import PARAMETERS

Cell = Decimal | float | int | str | Code | None


@dataclass(frozen=True)
class Dataset:
    """`header` starts with the envelope and has the problem in full. `document` is the object of `--json`.

    A cell that is a tuple is a code. `arrays` go only into .npz and .mat files, and one with the name of a
    column stands for it there.
    """

    header: Mapping[str, object]
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    document: Mapping[str, object] = field(default_factory=dict)
    arrays: Mapping[str, Any] = field(default_factory=dict)

    def by_column(self) -> Iterator[tuple[str, list[Cell]]]:
        for k, name in enumerate(self.columns):
            yield name, [row[k] for row in self.rows]


def comments(values: Mapping[str, object], prefix: str = "") -> Iterator[str]:
    """`# key: value` lines with no comma in them: a spreadsheet keeps each in one cell, as text.

    A formula or a table loses the other separators too, or a piece of it would be a cell that starts with -.
    """
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from comments(value, f"{prefix}{key}.")
        elif isinstance(value, tuple):
            yield f"# {prefix}{key}: {plain_text(value)}\n"
        else:
            marks = ",;|'" if f"{prefix}{key}".partition("_id.")[0] in PARAMETERS else ","
            escapes = {ord(mark): f"\\u{ord(mark):04x}" for mark in marks}
            yield f"# {prefix}{key}: {json_line(value).translate(escapes)}\n"


def plain_text(value: object) -> str:
    """A cell's text, with no quotes. A code is like `[-1 1]`, which a spreadsheet keeps as text."""
    if isinstance(value, tuple):
        return f"[{' '.join(map(plain_text, value))}]"
    return "" if value is None else value if isinstance(value, str) else json_line(value)


def is_text(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str | tuple) for cell in cells)


def doubles(cells: Sequence[Cell]) -> list[float]:
    """With NaN for a missing number."""
    return [float(cell) if isinstance(cell, Decimal | float | int) else float("nan") for cell in cells]
