"""Fortran's unformatted records, through SciPy. They state their lengths, but not what they hold."""

import re
import tempfile
from collections import Counter
from contextlib import suppress

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import RUN, Column, is_grid
from solver.files.readers.contents import Budget, damaged
from solver.files.readers.other_columns import Reading
from solver.files.readers.variables import Variables, from_variables
from solver.files.readers.wrapped import table_order

_LARGEST = 1e15
"""Half of a double, or a whole number, is seldom below this if it is read as the wrong type."""
_RECORD_BYTES = 100


def record_marker(data: bytes) -> str | None:
    """The type of the length that stands before and after the first record, if one does."""
    for marker in ("<u8", ">u8", "<u4", ">u4") if len(data) > 16 else ():
        head = data[: int(marker[2])]
        if (size := int(np.frombuffer(head, marker)[0])) and data.startswith(head, len(head) + size):
            return marker
    return None


def from_fortran(data: bytes, marker: str, wanted: str | None) -> Reading:
    """A record for each point, one for each array, or one for all. The arrays are numbered from 1."""
    records, order = _records(data, marker), marker[0]
    kept = [record for record in records if not re.fullmatch(rb"[ -~]*", record)]
    size, count = Counter(map(len, kept)).most_common(1)[0] if kept else (0, 0)
    if count >= RUN and 2 * size * count > sum(map(len, kept)):
        kept = [record for record in kept if len(record) == size]
        numbered = (
            np.diff([np.frombuffer(record[:4].ljust(4), f"{order}u4")[0] for record in kept]) == 1
        ).all()
        blocks = [b"".join(record[4 * int(numbered) :] for record in kept)]
    else:
        kept = [record for record in kept if len(record) > 8 * RUN and 10 * len(record) > max(map(len, kept))]
        blocks = [_without_count(record, order) for record in kept]
    found = from_variables(_columns(_reals(blocks, order)), wanted)
    if len(kept) < len(records):
        found.notes.append(f"Fortran records that hold no samples were skipped: {len(records) - len(kept)}.")
    return found


def _records(data: bytes, marker: str) -> list[bytes]:
    from scipy.io import FortranEOFError, FortranFile

    records, budget = [], Budget()
    try:
        # SciPy reads only from a real file, and these bytes may have been unpacked.
        with tempfile.TemporaryFile() as copy, suppress(FortranEOFError):
            copy.write(data)
            copy.seek(0)
            file = FortranFile(copy, header_dtype=np.dtype(marker))
            while True:
                budget.spend(_RECORD_BYTES)
                records.append(file.read_record(np.uint8).tobytes())
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, MemoryError):
        raise damaged("unformatted Fortran") from None
    except OSError as error:
        raise InputError(
            f"its Fortran records need a temporary file ({error.strerror}): set TMPDIR"
        ) from None
    return records


def _without_count(record: bytes, order: str) -> bytes:
    """`write(10) n, omega, x, psi` starts with the number of points, and perhaps with a few parameters."""
    count = int(np.frombuffer(record[:4], f"{order}u4")[0])
    start = 4 + (len(record) - 4) % (4 * count) if RUN <= count <= len(record) / 4 else 0
    return record[start:] if start < 8 * RUN else record


def _reals(blocks: list[bytes], order: str) -> list[Column]:
    for size in 4, 8:
        if not any(len(block) % size for block in blocks):
            arrays = [np.frombuffer(block, f"{order}f{size}") for block in blocks]
            if all((np.abs(array) < _LARGEST).all() for array in arrays):
                return arrays
    return []


def _columns(arrays: list[Column]) -> Variables:
    """An array that is several times as long as x is a matrix or complex, in the order that is smoother."""
    if len(arrays) == 1 and (order := table_order(arrays[0])) is not None:
        arrays = list(arrays[0][order].T)
    if len(arrays) < 2 or not (count := next((len(array) for array in arrays if is_grid(array)), 0)):
        raise InputError(
            "its unformatted Fortran records hold no x in order beside ψ, as finite reals of one kind:"
            " save them with `write(10) x` and `write(10) psi`, or as text"
        )
    columns: list[Column] = []
    for array in arrays:
        ways = [array[None]] if len(array) % count else [array.reshape(-1, count), array.reshape(count, -1).T]
        columns.extend(min(ways, key=lambda way: float(np.abs(np.diff(way, 2)).sum())))
    return {(str(k),): column for k, column in enumerate(columns, start=1)}
