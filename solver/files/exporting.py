"""Saving a soliton, in the format that the file's suffix names."""

from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from solver.errors import InputError
from solver.files.documents import Solution
from solver.files.writers import write_csv, write_json, write_npz
from solver.runtime.atomic import atomic_write, check_writable

Writer = Callable[[Solution, BinaryIO], None]

WRITERS: dict[str, Writer] = {".csv": write_csv, ".json": write_json, ".npz": write_npz}


def check_export(path: Path, *, overwrite: bool = False) -> None:
    """Raise now, before solving, the `InputError` that `export` would raise for this name."""
    _writer(path)
    check_writable(path, overwrite=overwrite)


def export(soliton: Solution, path: Path, *, overwrite: bool = False) -> None:
    """Write the soliton whole or not at all. Without `overwrite`, a file in the way is an `ExistsError`."""
    write = _writer(path)
    with atomic_write(path, overwrite=overwrite) as file:
        write(soliton, file)


def _writer(path: Path) -> Writer:
    if path.suffix.lower() not in WRITERS:
        *others, last = WRITERS
        raise InputError(
            f"cannot tell the format of {str(path)!r}: end the name in {', '.join(others)} or {last}",
            "output",
        )
    return WRITERS[path.suffix.lower()]
