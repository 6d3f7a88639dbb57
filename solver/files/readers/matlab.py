"""Matlab's .mat files up to version 7, through SciPy. Version 7.3 is HDF5."""

import io
import math
import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column
from solver.files.readers.contents import Budget, damaged
from solver.files.readers.variables import Name, Variables, unreadable

_VERSION_4 = re.compile(
    rb"(?:[\0-\x34]\0{3}.{8}[\0\1]\0{3}[\2-\x40]\0{3}|\0\0[\3\4].{9}\0{3}[\0\1]\0{3}[\2-\x40])[A-Za-z]\w*\0",
    re.DOTALL,
)
"""The type, the shape, whether it is complex, and the name of the first variable, in either byte order."""
_VERSION_5 = (b"\0\1IM", b"\1\0MI")

# The types of elements and the classes of arrays, from MathWorks' "MAT-File Format".
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX = 0x800
_ARRAY_BYTES = 1000
"""What an array costs in Python, however small it is."""

_Array = tuple[bytes, list[bytes]]
"""An array's bytes up to the next array, and its elements: flags, shape, name and values."""


def is_mat(data: bytes) -> bool:
    return data[124:128] in _VERSION_5 or bool(_VERSION_4.match(data))


def read_mat(data: bytes) -> Variables:
    try:
        if _VERSION_4.match(data):
            return {(name,): _plain((name,), value) for name, value in _loaded(data).items()}
        return dict(_variables(data))
    except InputError:
        raise
    except Exception:  # SciPy raises almost any kind on a damaged file.
        raise damaged(".mat") from None


def _loaded(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    with warnings.catch_warnings(action="ignore"):
        file: Any = io.BytesIO(data)
        stored = loadmat(file, chars_as_strings=False)
    return {name: a for name, a in stored.items() if name not in ("__header__", "__version__", "__globals__")}


def _plain(name: Name, value: Any) -> Column | InputError:
    if type(value) is not np.ndarray:
        return unreadable(name, "damaged, or a sparse matrix, a table, a function or another object")
    return np.array("\n".join("".join(row.ravel()) for row in value)) if value.dtype.kind == "U" else value


def _variables(data: bytes) -> Iterator[tuple[Name, Column | InputError]]:
    order, budget, place = "<" if data[126:128] == b"IM" else ">", Budget(), 128

    def flattened(name: Name, arrays: Iterator[_Array]) -> Iterator[tuple[Name, Column | InputError]]:
        """SciPy gets each array alone: one that it cannot read would cost the whole struct, or file."""
        body, elements = next(arrays)
        budget.spend(_ARRAY_BYTES)
        if not elements:
            return
        bits, _ = struct.unpack(f"{order}II", elements[0])
        form, value = bits & 0xFF, None
        name = name or (elements[1 if form == _OPAQUE else 2].decode("latin-1"),)
        count = 1 if form == _OPAQUE else math.prod(np.frombuffer(elements[1], f"{order}u4")[:32].tolist())
        # SciPy believes the sizes and types that a file states: false ones exhaust the memory or crash it.
        budget.spend(count if form == _CHAR else 8 * count if form < _CHAR else 0)
        if form in (_CELL, _STRUCT, _OBJECT):
            fields: list[Name] = [()] if form == _CELL else _fields(elements, order)
            for k in range(count if fields else 0):
                for field in fields:
                    yield from flattened((*name, *([str(k + 1)] if count > 1 else []), *field), arrays)
            return
        if form in (_FUNCTION, _OPAQUE):
            list(flattened(name, arrays))
        elif form != _SPARSE and len(elements) == 4 + bool(bits & _COMPLEX):
            with suppress(Exception):
                (value,) = _loaded(data[:128] + struct.pack(f"{order}II", _MATRIX, len(body)) + body).values()
        # Matlab keeps the insides of its objects in a variable with no name.
        if name != ("",):
            yield name, _plain(name, value)

    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        piece = data[place : place + 8 + size]
        yield from flattened((), _arrays(budget.inflate(piece[8:]) if kind == _COMPRESSED else piece, order))
        place += 8 + size


def _fields(elements: list[bytes], order: str) -> list[Name]:
    (step,), names = struct.unpack(f"{order}I", elements[-2]), elements[-1].decode("latin-1")
    return [(names[k : k + step].partition("\0")[0],) for k in range(0, len(names), step or 1)]


def _arrays(variable: bytes, order: str) -> Iterator[_Array]:
    """Those inside an array follow it. Their own lengths are not used, since Octave may state too much."""
    if struct.unpack_from(f"{order}I", variable) != (_MATRIX,):
        raise damaged(".mat")
    first, place, elements = 8, 8, list[bytes]()
    while place + 8 <= len(variable):
        kind, size = struct.unpack_from(f"{order}II", variable, place)
        start, step = place + 8, 8 + size + -size % 8
        if kind == _MATRIX:
            yield variable[first:place], elements
            first, place, elements = start, start, []
            continue
        if kind >> 16:
            kind, size, start, step = kind & 0xFFFF, min(kind >> 16, 4), place + 4, 8
        if step > 8 + len(variable) - place or kind not in _PLAIN or len(elements) > 8:
            raise damaged(".mat")
        elements.append(variable[start : start + size])
        place += step
    yield variable[first:place], elements
