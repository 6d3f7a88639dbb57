"""Reading the complex Ψ that a run in time starts from. Unlike a profile's, its phase is kept."""

import os
from pathlib import Path

from solver.errors import InputError
from solver.files.readers import matlab, npy, unread
from solver.files.readers.columns import Column, role
from solver.files.readers.contents import decoded, file_contents, split_lines
from solver.files.readers.table import read_table
from solver.files.readers.variables import Variables

_UNNAMED = {2: ["x", "psi"], 3: ["x", "re", "im"]}


def read_initial(path: str | os.PathLike[str]) -> tuple[Column, Column]:
    """x and Ψ from text, .npz or .mat. Of a saved run, that is its last Ψ."""
    try:
        data = file_contents(Path(path))
        if data.startswith(b"PK"):
            return _named(npy.read_npz(data))
        return _named(matlab.read_mat(data) if matlab.is_mat(data) else _columns(data))
    except InputError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error}", "initial") from None


def _columns(data: bytes) -> Variables:
    unread.refuse_binary(data)
    table = read_table(split_lines(decoded(data)))
    names = next((row for row in table.headings if any(map(role, row))), _UNNAMED.get(table.width, []))
    return {(str(k), name): table.column(k) for k, name in enumerate(names)}


def _named(variables: Variables) -> tuple[Column, Column]:
    found: dict[str | None, list[Column]] = {}
    for name, values in variables.items():
        if kind := "psi" if name[-1] == "final" else role(name[-1]):
            if isinstance(values, InputError):
                raise values
            found.setdefault(kind, []).append(values.squeeze())
    x, psi, imaginary = (found.get(kind, []) for kind in ("x", "psi", "imaginary"))
    if len(x) != 1 or len(psi) != 1 or len(imaginary) > 1 or "phase" in found:
        raise InputError("give one x and one Ψ, named x and psi, or x, re and im")
    if any(part.shape != x[0].shape or part.dtype.kind not in "iufc" for part in (*x, *psi, *imaginary)):
        raise InputError("x and Ψ must be equally long lists of numbers")
    return x[0], psi[0] + 1j * sum(imaginary)
