"""Reading a sampled profile. The kind of file is told by its contents, not by its name."""

import io
import os
from pathlib import Path

from solver.analyses.identify.record import Samples
from solver.errors import InputError
from solver.files.readers import fortran, grace, hdf5, json_tables, mathematica, matlab, npy, octave, unread
from solver.files.readers.contents import decoded, file_contents, split_lines
from solver.files.readers.export_header import comment_header, stored_problem, variable_header
from solver.files.readers.other_columns import Reading
from solver.files.readers.text import from_text
from solver.files.readers.variables import Variables, from_variables
from solver.model.codes import Code
from solver.model.equation import Equation

Problem = tuple[Equation | None, Code | None]


def read_samples(path: str | os.PathLike[str], columns: str | None = None) -> Samples:
    """x, ψ and perhaps ψ' from a file in any of the formats of this package.

    `columns` picks them by name or by number from 1, like "x,u" or "2,4,5". Raises `InputError` for a file
    that is broken, ambiguous or over 200 MB.
    """
    try:
        found, problem = parsed(file_contents(Path(path)), columns)
    except InputError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error}", error.field or "file") from None
    return Samples(found.x, found.psi, found.dpsi, *problem, tuple(found.notes), found.doubt)


def parsed(data: bytes, wanted: str | None, *, smooth: bool = True) -> tuple[Reading, Problem]:
    if data.startswith(b"\x93NUMPY"):
        return _from_variables({("",): npy.read_npy(io.BytesIO(data), len(data))}, wanted)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _from_variables(npy.read_npz(data), wanted)
    if matlab.is_mat(data):
        return _from_variables(matlab.read_mat(data), wanted)
    if hdf5.is_hdf5(data):
        return _from_variables(hdf5.read_hdf5(data), wanted)
    if marker := fortran.record_marker(data):
        return fortran.from_fortran(data, marker, wanted), (None, None)
    unread.refuse_binary(data)
    text = decoded(data)
    unread.refuse_auto(text)
    lines = split_lines(text)
    if octave.is_octave(lines):
        return _from_variables(octave.read_octave(lines), wanted)
    if mathematica.is_mathematica(lines):
        return _from_variables(mathematica.read_mathematica(lines), wanted)
    if json_tables.is_json(text):
        return _from_json(text, wanted)
    problem = stored_problem(comment_header(lines))
    if grace.is_grace(lines):
        return grace.from_grace(lines, wanted), problem
    return from_text(lines, wanted, smooth=smooth), problem


def _from_variables(variables: Variables, wanted: str | None) -> tuple[Reading, Problem]:
    problem = stored_problem(variable_header(variables))
    return from_variables(variables, wanted, ours=bool(problem[0])), problem


def _from_json(text: str, wanted: str | None) -> tuple[Reading, Problem]:
    document = json_tables.parsed_json(text)
    keys = document if isinstance(document, dict) else {}
    problem, profile = stored_problem(keys), keys.get("profile")
    if problem[0] and not isinstance(profile, dict):
        raise InputError("it has no profile, as `--json` prints none: save one with `gapsol solve -o FILE`")
    variables = json_tables.json_variables(profile if isinstance(profile, dict) else document)
    return from_variables(variables, wanted, ours=bool(problem[0])), problem
