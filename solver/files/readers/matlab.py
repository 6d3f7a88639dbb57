"""Matlab's .mat files up to version 7, through SciPy. Version 7.3 is HDF5."""

import io
import math
import re
import struct
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column
from solver.files.readers.contents import Budget, damaged
from solver.files.readers.variables import Name, Variables, unreadable

_VERSION_4 = re.compile(rb"[\0-\x34]\0{3}.{8}[\0\1]\0{3}[\2-\x40]\0{3}[A-Za-z]\w*\0", re.DOTALL)
_VERSION_5 = (b"\0\1IM", b"\1\0MI")

# The types of elements and the classes of arrays, from MathWorks' "MAT-File Format".
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 0x800
_ARRAY_BYTES = 1000
"""What an array costs in Python, however small it is."""


def is_mat(data: bytes) -> bool:
    return data[124:128] in _VERSION_5 or bool(_VERSION_4.match(data))


def read_mat(data: bytes) -> Variables:
    from scipy.io import loadmat

    try:
        with warnings.catch_warnings(action="ignore"):
            file: Any = io.BytesIO(data if _VERSION_4.match(data) else _unpacked(data))
            stored = loadmat(file)
        names = [name for name in stored if not name.startswith("__")]
        return dict(pair for name in names for pair in _flattened((name,), stored[name]))
    except InputError:
        raise
    except Exception:  # SciPy raises almost any kind on a damaged file.
        raise damaged(".mat") from None


def _unpacked(data: bytes) -> bytes:
    """The same file without compression, and checked."""
    order, budget = "<" if data[126:128] == b"IM" else ">", Budget()
    pieces, place = [data[:128]], 128
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        piece = data[place : place + 8 + size]
        piece = budget.inflate(piece[8:]) if kind == _COMPRESSED else piece
        _check(piece, order, budget)
        # Octave may state a few bytes more than it writes.
        pieces += [piece[:4], struct.pack(f"{order}I", len(piece) - 8), piece[8:]]
        place += 8 + size
    return b"".join(pieces)


def _check(variable: bytes, order: str, budget: Budget) -> None:
    """SciPy believes the sizes and types that a file states: false ones exhaust the memory or crash it."""
    elements = _elements(variable, order)
    for kind, body in elements:
        if kind != _MATRIX or not body:
            continue
        budget.spend(_ARRAY_BYTES)
        bits, _ = struct.unpack(f"{order}II", _plain(elements))
        if (form := bits & 0xFF) == _OPAQUE:
            continue
        rows, columns, *more = np.frombuffer(_plain(elements), f"{order}u4")[:32].tolist()
        count, _name = rows * columns * math.prod(more), _plain(elements)
        if form not in (_CELL, _STRUCT, _OBJECT, _FUNCTION):
            for _ in range((3 if form == _SPARSE else 1) + bool(bits & _COMPLEX)):
                _plain(elements)
        if form <= _CHAR:
            budget.spend(count if form == _CHAR else 8 * count)


def _plain(elements: Iterator[tuple[int, memoryview]]) -> memoryview:
    kind, body = next(elements)
    if kind == _MATRIX:
        raise damaged(".mat")
    return body


def _elements(variable: bytes, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each element. Those inside an array follow it."""
    place, view = 0, memoryview(variable)
    while place + 8 <= len(view):
        kind, size = struct.unpack_from(f"{order}II", view, place)
        start, step = place + 8, 8 if kind == _MATRIX else 8 + size + -size % 8
        if kind >> 16:
            kind, size, start, step = kind & 0xFFFF, min(kind >> 16, 4), place + 4, 8
        if step > 8 + len(view) - place or not (kind in _PLAIN or (kind == _MATRIX and start == place + 8)):
            raise damaged(".mat")
        yield kind, view[start : start + size]
        place += step


def _flattened(name: Name, value: Any) -> Iterator[tuple[Name, Column | InputError]]:
    """The arrays inside structs and cells. The items of a cell or of a struct array are numbered from 1."""
    if type(value) is not np.ndarray:
        yield name, unreadable(name, "a sparse matrix, a table, a function or another object")
    elif value.dtype.hasobject:
        for k, item in enumerate(value.ravel("F"), start=1):
            inner = (*name, str(k)) if value.size > 1 else name
            for field in value.dtype.names or ():
                yield from _flattened((*inner, field), item[field])
            if not value.dtype.names and item is not None:
                yield from _flattened(inner, item)
    else:
        yield name, np.array("\n".join(value.ravel())) if value.dtype.kind == "U" else value
