"""Reading one period of a lattice, from any kind of file that may hold a profile."""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from solver.errors import InputError
from solver.files.readers.contents import file_contents
from solver.files.readers.other_columns import Reading
from solver.files.readers.samples import parsed
from solver.formula.table import Table

_USUAL_NAMES = ("x,U", "x,V", "x,potential")
_REMEDY = "name those of x and U, like --columns 1,2"


def read_lattice(path: str | os.PathLike[str], columns: str | None = None) -> tuple[Table, list[str]]:
    """The table of x and U, and notes on what was left out.

    `columns` picks them by name or by number from 1, like "z,n" or "1,3". Raises `InputError` for a file that
    is broken or ambiguous.
    """
    try:
        found = _reading(file_contents(Path(path)), columns)
        if found.dpsi is not None or found.had_more:
            raise InputError(f"it has more than two columns: {_REMEDY}")
        if found.was_complex:
            raise InputError("U must be real, and this may be complex: save x and a real U alone")
        return Table(*_decimals(found)), [_of_lattice(note) for note in found.notes]
    except InputError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {_of_lattice(str(error))}", "U") from None


def _reading(data: bytes, columns: str | None) -> Reading:
    named = []
    for names in _USUAL_NAMES if columns is None else ():
        with suppress(InputError):
            named.append(parsed(data, names, smooth=False)[0])
    if len(named) > 1:
        raise InputError(f"two of its columns are named like a lattice: {_REMEDY}")
    if named:
        return named[0]
    found, (equation, _) = parsed(data, columns, smooth=False)
    if equation:
        raise InputError("it holds a soliton, not a lattice: give a file with the columns x and U")
    return found


def _decimals(found: Reading) -> list[list[str]]:
    """Numbers in single precision must not seem to have the digits of doubles."""
    columns = np.array([found.x, found.psi])
    with np.errstate(over="ignore"):
        singles = columns.astype(np.float32)
    long = any(float(f"{value:.12g}") != value for value in found.psi)
    return [
        list(map(str, column)) for column in (singles if long and (singles == columns).all() else columns)
    ]


def _of_lattice(message: str) -> str:
    """The readers speak of a profile."""
    for old, new in ("ψ", "U"), ("--columns", "--U-columns"), ("profile", "table"):
        message = message.replace(old, new)
    return message
