"""Reading a sampled profile. The kind of file is told by its contents, not by its name."""

import io
import json
import os
import stat
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from solver.analyses.identify.record import Samples
from solver.errors import InputError
from solver.files.arrayreader import read_npy, read_npz
from solver.files.columns import Column, choose, monotonic, role
from solver.files.export_header import comment_header, stored_problem
from solver.files.other_columns import Reading, combined
from solver.files.textreader import MOST_STRAYS, decoded, read_table, split_lines
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.numbers.parsing import quoted

MAX_BYTES = 200_000_000

Problem = tuple[Equation | None, Code | None]
_RUN = 6


def read_samples(path: str | os.PathLike[str], columns: str | None = None) -> Samples:
    """x, ψ and perhaps ψ' from text, JSON, .npy or .npz.

    `columns` picks them by name or by number from 1, like "x,u" or "2,4,5". Raises `InputError` for a file
    that is broken, ambiguous or over 200 MB.
    """
    try:
        found, problem = _parsed(file_contents(Path(path)), columns)
    except InputError as error:
        raise InputError(f"cannot read {os.fspath(path)!r}: {error}", error.field or "file") from None
    return Samples(found.x, found.psi, found.dpsi, *problem, tuple(found.notes), found.doubt)


def file_contents(path: Path) -> bytes:
    too_large = InputError(f"it is over the limit of {MAX_BYTES // 10**6} MB: save a smaller one")
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            what = "a folder" if stat.S_ISDIR(status.st_mode) else "not an ordinary file"
            raise InputError(f"it is {what}: name a file")
        if status.st_size > MAX_BYTES:
            raise too_large
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(
            f"{(getattr(error, 'strerror', None) or str(error)).lower()}: check the name"
        ) from None
    if len(data) > MAX_BYTES:
        raise too_large
    if not data:
        raise InputError("it is empty: save it again")
    return data


def _parsed(data: bytes, wanted: str | None) -> tuple[Reading, Problem]:
    if data.startswith(b"\x93NUMPY"):
        return _from_arrays({"": read_npy(io.BytesIO(data), len(data))}, wanted), (None, None)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        arrays = read_npz(data, MAX_BYTES)
        header = arrays.get("header")
        problem: Problem = None, None
        if isinstance(header, np.ndarray) and header.dtype.kind == "U" and "format" in arrays:
            problem = stored_problem(_json(str(header)))
        return _from_arrays(arrays, wanted, ours=bool(problem[0])), problem
    text = decoded(data)
    if text.lstrip().startswith(("{", "[")) and text.lstrip("{[ \t\r\n")[:1] in '"-0123456789':
        return _from_json(_json(text), wanted)
    return _from_text(split_lines(text), wanted)


def _json(text: str) -> dict[str, Any]:
    try:
        # Parameters keep their decimal digits as text.
        document = json.loads(text, parse_float=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno} is not JSON ({error.msg}): mend it, or save it again"
        ) from None
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or has too long a number: save it again") from None
    return document if isinstance(document, dict) else {"": document}


def _from_json(document: dict[str, Any], wanted: str | None) -> tuple[Reading, Problem]:
    problem, profile = stored_problem(document), document.get("profile")
    if problem[0] and not isinstance(profile, dict):
        raise InputError("it has no profile, as `--json` prints none: save one with `gapsol solve -o FILE`")
    arrays: dict[str, Column | InputError] = {}
    for name, values in (profile if isinstance(profile, dict) else document).items():
        if isinstance(values, list):
            try:
                arrays[name] = np.array(values, dtype=float)
            except (TypeError, ValueError, OverflowError):
                arrays[name] = InputError(f"{quoted(name)} is not a list of numbers: mend it")
    return _from_arrays(arrays, wanted, ours=bool(problem[0])), problem


def _from_text(lines: list[str], wanted: str | None) -> tuple[Reading, Problem]:
    problem, table = stored_problem(comment_header(lines)), read_table(lines)
    matrix = np.frombuffer(table.values).reshape(-1, table.width)
    if len(matrix) in (2, 3) and table.width > 5 and not table.faults:
        return _from_arrays({"": matrix}, wanted), problem
    if table.width > 3 and wanted is None and (matrix == np.rint(matrix)).all():
        raise InputError(
            f"line {table.lines[0]} and the rest hold only whole numbers, as if commas parted the columns"
            " and marked the decimals: save it with decimal points, or with semicolons"
        )
    # A line of prose can have as many words as there are columns.
    asked = {word.strip().lower() for word in (wanted or "").split(",")}
    named = (row for row in table.headings if any(role(name) or name.lower() in asked for name in row))
    names = next(named, table.headings[0] if table.headings and table.width > 3 else [""] * table.width)
    places = choose(names, lambda k: matrix[:, k], wanted)
    first = strays(matrix[:, places[0]], matrix[:, places[1]])
    check_one_profile(matrix[first:, places[0]], "line", np.asarray(table.lines[first:]))

    def column(k: int) -> Column:
        if k in table.faults and (k in places or role(names[k]) in ("phase", "imaginary")):
            raise InputError(f"{table.faults[k]}: mend it, or start the line with # to skip it")
        return np.nan_to_num(matrix[first:, k])

    found = combined(names, column, places, chosen=wanted is not None)
    found.notes[:0] = [
        f"Line {place} ({quoted(lines[place - 1].strip())}) is not a sample, and was skipped."
        for place in [*table.skipped, *table.lines[:first]]
    ]
    return found, problem


def _from_arrays(
    arrays: Mapping[str, Column | InputError], wanted: str | None, *, ours: bool = False
) -> Reading:
    """From several lists of numbers, or from the columns of one table."""
    found = {name: a if isinstance(a, InputError) else a.squeeze() for name, a in arrays.items()}
    found = {name: a for name, a in found.items() if isinstance(a, InputError) or a.ndim}
    names, lists = [("" if name.startswith("arr_") else name) for name in found], list(found.values())
    if len(lists) == 1 and isinstance(table := lists[0], np.ndarray):
        if table.dtype.names:
            names, lists = list(table.dtype.names), [table[name] for name in table.dtype.names]
        elif table.ndim == 2 and table.size:
            lists = list(table.T if table.shape[0] >= table.shape[1] else table)
            names = [""] * len(lists)

    def column(k: int) -> Column:
        if isinstance(values := lists[k], InputError):
            raise values
        return _numbers(values, quoted(names[k]) if names[k] else f"column {k + 1}")

    if len(lists) < 2:
        for k in range(len(lists)):
            column(k)
        raise InputError(f"it holds {'one list' if lists else 'no lists'} of numbers: save both x and ψ")
    places = choose(names, column, wanted)
    reading = combined(names, column, places, chosen=ours or wanted is not None)
    check_one_profile(reading.x, "value", np.arange(1, len(reading.x) + 1))
    return reading


def _numbers(values: Column, name: str) -> Column:
    if values.dtype.kind not in "fiuc" or values.ndim != 1:
        raise InputError(
            f"{name} is not one list of numbers (its shape is {values.shape}): save x and ψ of one profile"
        )
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise InputError(f"value {bad[0] + 1:,} of {name} is not a finite number: leave that sample out")
    return values.astype(complex) if values.imag.any() else values.real.astype(float)


def strays(x: Column, psi: Column) -> int:
    """How many of the first rows are no samples, but parameters or the like."""
    for count in range(min(MOST_STRAYS, len(x) - _RUN), 0, -1):
        rest = psi[count:]
        first, second = np.diff(x[count - 1 : count + 2])
        if not monotonic(x[count:]):
            if count == 1 and abs(psi[0]) > 2 * np.abs(rest).max():
                return count
        elif abs(first - second) > 0.05 * abs(second):
            jump = abs(psi[count - 1] - rest[0]) > 5 * np.abs(np.diff(rest[:_RUN])).max()
            if first * second < 0 or (jump and abs(psi[count - 1]) > 0.01 * np.abs(rest).max()):
                return count
    return 0


def check_one_profile(x: Column, unit: str, places: Column) -> None:
    """Refuse an x that runs over the same range twice. Each x is at the `unit` ("line") with that place."""
    moves = np.flatnonzero(np.diff(x))
    turns = np.flatnonzero(np.diff(np.diff(x)[moves] > 0)) + 1
    edges = np.concatenate(([0], turns, [len(moves)]))
    long = np.flatnonzero(np.diff(edges) >= _RUN - 1)
    if len(long) < 2 or np.diff(edges)[long].sum() < 0.8 * len(moves):
        return
    starts, ends = moves[edges[long]], moves[edges[long + 1] - 1] + 1
    low, high = np.sort([x[starts], x[ends]], axis=0)
    shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
    if len(again := np.flatnonzero(shared > np.minimum((high - low)[1:], (high - low)[:-1]) / 2)):
        raise InputError(
            f"it holds a second profile, as x starts again at {unit} {places[starts[again[0] + 1]]:,}:"
            " save each profile in a file of its own"
        )
