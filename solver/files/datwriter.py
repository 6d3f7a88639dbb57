"""A table as .dat: comments, then nothing but numbers, since Octave's `load` and `loadtxt` take no more."""

from collections.abc import Iterator
from typing import get_args

from solver.analyses.stability.record import Verdict
from solver.files.datasets import Cell, Dataset, comments, is_text, plain_text

_FIRST_WORDS = {"verdict": get_args(Verdict), "status": ("ok",)}
"""These have the same numbers in every file."""


def dat_lines(dataset: Dataset) -> Iterator[str]:
    """A column of text becomes NAME_id, and comments say what its numbers stand for.

    No comment may start with `name`, by which Octave knows its own format.
    """
    legends = {name: _legend(name, cells) if is_text(cells) else None for name, cells in dataset.by_column()}
    yield from comments({**dataset.header, "rows": len(dataset.rows)})
    for name, legend in legends.items():
        yield from comments({str(number): cell for cell, number in (legend or {}).items()}, f"{name}_id.")
    yield f"# {' '.join(f'{name}_id' if legend else name for name, legend in legends.items())}\n"
    # Octave refuses a file with no rows.
    for row in dataset.rows or [[None] * len(legends)]:
        yield " ".join(map(_number, row, legends.values())) + "\n"


def _legend(name: str, cells: list[Cell]) -> dict[Cell, int]:
    distinct = dict.fromkeys([*_FIRST_WORDS.get(name, ()), *(cell for cell in cells if cell is not None)])
    return {cell: number for number, cell in enumerate(distinct, start=1)}


def _number(cell: Cell, legend: dict[Cell, int] | None) -> str:
    if cell is None:
        return "NaN"
    return plain_text(legend[cell] if legend else int(cell) if isinstance(cell, bool) else cell)
