"""HDF5, as XMDS2, Octave, Julia, h5py and Matlab 7.3 write it. Nothing outside the file is followed."""

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column
from solver.files.readers.contents import Budget, damaged
from solver.files.readers.octave import expanded_range
from solver.files.readers.variables import Name, Variables, unreadable
from solver.runtime.extras import install_hint
from solver.runtime.memory import shortage

_BOOKKEEPING = ("#refs#", "#subsystem#", "_types", "_refs", "_creator", "_require")
"""The groups that Matlab and Julia keep for themselves."""
_COMPLEX = (("real", "imag"), ("re", "im"), ("re_", "im_"), ("r", "i"))
_DEFLATE = 1
_BUILT_IN = {_DEFLATE, 2, 3, 5, 6, 32000}
"""Filters: also shuffle, checksum, n-bit, scale-offset and LZF. For any other, HDF5 would load a plugin."""
_OBJECT_BYTES = 2000
"""What a dataset or a chunk costs in memory, however small it is."""


def is_hdf5(data: bytes) -> bool:
    """Matlab and Julia put a block of their own before the signature."""
    return any(data.startswith(b"\x89HDF\r\n\x1a\n", place) for place in (0, *(512 << k for k in range(18))))


def read_hdf5(data: bytes) -> Variables:
    try:
        import h5py
    except ImportError as error:
        if shortage(error):
            raise
        kind = "a Matlab 7.3 file, which is HDF5" if data.startswith(b"MATLAB") else "an HDF5 file"
        raise InputError(
            f"it is {kind}, and reading that needs h5py (the extra `hdf5`): {install_hint('h5py')}"
        ) from None
    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            return dict(_members((), file, Budget()))
    except InputError:
        raise
    except Exception:  # h5py raises almost any kind on a damaged file.
        raise damaged("HDF5") from None


def _members(path: Name, group: Any, budget: Budget) -> Iterator[tuple[Name, Column | InputError]]:
    import h5py

    # Octave makes each variable a group of its `type` and its `value`.
    octave = "OCTAVE_NEW_FORMAT" in group.attrs
    for key in ["value"] if octave else [key for key in group if key not in _BOOKKEEPING]:
        budget.spend(_OBJECT_BYTES)
        name = path if octave else (*path, key)
        link = group.get(key, getlink=True)
        if not isinstance(link, h5py.HardLink):
            # A soft link may lead through an external one.
            outside = isinstance(link, h5py.ExternalLink)
            yield (
                name,
                unreadable(name, "a link to another file, which is not opened" if outside else "a link"),
            )
        else:
            yield from _item(name, group[key], group, budget)


def _item(name: Name, item: Any, group: Any, budget: Budget) -> Iterator[tuple[Name, Column | InputError]]:
    import h5py

    octave = "OCTAVE_NEW_FORMAT" in group.attrs
    if isinstance(item, h5py.Group):
        if "MATLAB_sparse" in item.attrs or (octave and "nz" in list(item) and "cidx" in list(item)):
            yield name, unreadable(name, "a sparse matrix")
        else:
            yield from _members(name, item, budget)
    elif not isinstance(item, h5py.Dataset):
        return
    elif refusal := _refusal(item):
        yield name, unreadable(name, refusal)
    elif item.shape is None or {"MATLAB_empty", "OCTAVE_EMPTY_MATRIX"} & {*item.attrs, *group.attrs}:
        return
    elif h5py.check_ref_dtype(item.dtype) is h5py.Reference:
        # Matlab's cell, whose items are elsewhere in the same file.
        for k, reference in enumerate(references := _values(item, budget).ravel(), start=1):
            budget.spend(_OBJECT_BYTES)
            if reference:
                inner = (*name, str(k)) if len(references) > 1 else name
                yield from _item(inner, item.file[reference], group, budget)
    else:
        yield from _arrays(name, _values(item, budget), _is_text(item, group if octave else None), budget)


def _refusal(dataset: Any) -> str | None:
    import h5py

    if dataset.is_virtual or dataset.external:
        return "stored in another file, which is not opened"
    if not _BUILT_IN.issuperset(_filters(dataset)):
        return "compressed by a plugin, and not by gzip"
    text = dataset.dtype.metadata and dataset.dtype.metadata.get("vlen") in (str, bytes) and not dataset.shape
    cell = h5py.check_ref_dtype(dataset.dtype) is h5py.Reference
    if (dataset.dtype.hasobject and not (text or cell)) or "MATLAB_object_decode" in dataset.attrs:
        return "a table or another object"
    return None


def _filters(dataset: Any) -> list[int]:
    settings = dataset.id.get_create_plist()
    return [settings.get_filter(k)[0] for k in range(settings.get_nfilters())]


def _values(dataset: Any, budget: Budget) -> Column:
    """A chunk is unpacked whole, and one that was never written is filled in: both count."""
    chunk = dataset.chunks or dataset.shape
    count = math.prod(-(-size // max(step, 1)) for size, step in zip(dataset.shape, chunk, strict=True))
    before = budget.left
    budget.spend(count * max(math.prod(chunk) * dataset.dtype.itemsize, _OBJECT_BYTES))
    if _filters(dataset).count(_DEFLATE):
        # HDF5 inflates a chunk to its end, whatever size the file states for it.
        actual, places = Budget(), list[Any]()
        actual.left = before
        dataset.id.chunk_iter(lambda info: places.append(info.chunk_offset))
        for skipped, packed in map(dataset.id.read_direct_chunk, places):
            if not skipped >> _filters(dataset).index(_DEFLATE) & 1:
                actual.inflate(packed)
        budget.left = min(budget.left, actual.left)
    values = np.asarray(dataset[()])
    budget.spend(values.nbytes if dataset.dtype.hasobject else 0)
    return values


def _is_text(dataset: Any, octave: Any) -> bool:
    """Matlab and Octave store text as whole numbers."""
    import h5py

    if octave is None:
        return np.array_equal(dataset.attrs.get("MATLAB_class", b""), b"char")
    if not isinstance(octave.get("type", getlink=True), h5py.HardLink) or _refusal(kind := octave["type"]):
        raise damaged("HDF5")
    return kind.nbytes < 100 and bytes(kind[()]).endswith(b"string")


def _arrays(name: Name, values: Column, text: bool, budget: Budget) -> Iterator[tuple[Name, Column]]:
    """Complex numbers, ranges and tables are all records in HDF5."""
    fields = values.dtype.names or ()
    if text:
        wide = values.dtype.itemsize > 1
        letters = values.T.astype("<u2" if wide else "u1").tobytes()
        yield name, np.array(letters.decode("utf-16-le" if wide else "utf-8", "replace"))
    elif fields in _COMPLEX:
        yield name, values[fields[0]] + 1j * values[fields[1]]
    elif fields == ("base", "limit", "increment"):
        yield name, expanded_range(*values.item(), budget=budget)
    elif fields == ("ref", "step", "len", "offset") and values.dtype["ref"].names == ("hi", "lo"):
        # Julia's range, in which each number is the sum of two doubles.
        start, step, count, offset = values.item()
        budget.spend(8 * max(count, 0))
        yield name, sum(start) + sum(step) * (np.arange(1, count + 1) - offset)
    elif fields:
        for field in fields:
            yield from _arrays((*name, field), values[field], False, budget)
    else:
        yield name, values
