"""NumPy's files. Nothing is unpickled, and no header is believed about how much memory to take."""

import io
import math
import zipfile
import zlib
from tokenize import TokenError
from typing import IO

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column
from solver.files.readers.contents import Budget
from solver.files.readers.variables import Variables

_BROKEN = (ValueError, EOFError, OSError, SyntaxError, TypeError, RuntimeError, TokenError)


def read_npy(file: IO[bytes], size: int) -> Column:
    """The array in a stream of `size` bytes."""
    layout = np.lib.format
    try:
        version = layout.read_magic(file)
        read_header = layout.read_array_header_1_0 if version == (1, 0) else layout.read_array_header_2_0
        shape, fortran, dtype = read_header(file)
        if dtype.hasobject:
            raise InputError(
                "it holds pickled Python objects, which could run code and are never read: save plain arrays"
            )
        length = math.prod(shape) * dtype.itemsize
        if not 0 <= length <= size:
            raise EOFError
        array: Column = np.frombuffer(file.read(length), dtype).reshape(shape, order="F" if fortran else "C")
    except InputError:
        raise
    except _BROKEN:
        raise InputError("its array is damaged or cut short: save it again") from None
    # Version 3 differs only in that the fields' names are UTF-8.
    if version >= (3, 0) and dtype.names:
        array.dtype.names = tuple(name.encode("latin-1").decode(errors="replace") for name in dtype.names)
    return array


def read_npz(data: bytes) -> Variables:
    arrays: Variables = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
            if not members:
                raise InputError("it is a zip archive or a workbook with no arrays: save the profile as .csv")
            Budget().spend(sum(member.file_size for member in members))
            for member in members:
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError("it is not packed as NumPy packs: save it with numpy.savez")
                with archive.open(member) as file:
                    try:
                        arrays[(member.filename[:-4],)] = read_npy(file, member.file_size)
                    except InputError as error:
                        arrays[(member.filename[:-4],)] = error
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, *_BROKEN):
        raise InputError("the archive is damaged or cut short: save it again") from None
    return arrays
