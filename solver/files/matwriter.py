"""A table as Matlab's .mat, version 7: a variable for each key of the header, and for each column."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, BinaryIO

import numpy as np

from solver.files.datasets import Cell, Dataset, doubles, is_text, plain_text
from solver.files.documents import envelope
from solver.files.jsontext import json_line


def write_mat(dataset: Dataset, file: BinaryIO) -> None:
    """Every number is a double, since Matlab's integers round what they touch. NAME_text has its digits."""
    from scipy.io import savemat  # The explorer's own process must not wait for SciPy.

    variables = _fields({key: value for key, value in dataset.header.items() if _is_free(key, dataset)})
    variables["header"] = json_line(dict(dataset.header))
    for column, cells in dataset.by_column():
        name = f"row_{column}" if column in envelope("") else _ascii(column).replace("\\", "")
        texts = [_ascii(plain_text(cell)) for cell in cells]
        variables[name] = np.array(texts, dtype=object) if is_text(cells) else np.array(doubles(cells))
        if _has_decimals(cells):
            variables[f"{name}_text"] = np.array(texts)
    variables |= dataset.arrays
    savemat(file, variables, do_compression=True, oned_as="column")  # type: ignore[arg-type]


def _is_free(key: str, dataset: Dataset) -> bool:
    return key in envelope("") or key not in dataset.columns


def _fields(values: Mapping[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, Mapping):
            fields[key] = _fields(value)
        elif isinstance(value, str):
            fields[key] = _ascii(value)
        else:
            items = tuple(value) if isinstance(value, tuple | list) else () if value is None else (value,)
            row = np.array([*map(plain_text, items)], object) if is_text(items) else np.array(doubles(items))
            fields[key] = row[None]
            if _has_decimals(items):
                fields[f"{key}_text"] = " ".join(map(plain_text, items))
    return fields


def _ascii(text: str) -> str:
    """Octave takes the count of characters for one of bytes, and would lose the end of any other text."""
    return text.encode("ascii", "backslashreplace").decode()


def _has_decimals(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, Decimal | float) for cell in cells)
