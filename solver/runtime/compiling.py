"""The decorators that compile kernels, their disk cache, and every use of a private part of numba.

numba's own cache does not notice a change in a function that a kernel calls, shares one index between
processors, and raises when its folder is unwritable or damaged. Here each kernel is one checksummed file,
named after its sources, the toolchain and the processor, and any trouble with it means compiling again.
"""

import functools
import hashlib
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

from solver.runtime.cache import read_cached, write_cached
from solver.runtime.watching import kernel_compiled, kernel_sought

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent.parent
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = _DiskCache(function)
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Compile a function that only kernels call. It may not allocate, and so needs no reference counts."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}
    return cast(F, numba.njit(**options)(function))


def uncompiled(function: F) -> F:
    """A kernel as plain Python, to run on gmpy2's numbers."""
    return cast(F, function.py_func)  # type: ignore[attr-defined]


def converted(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """In an intrinsic: a value of one numba type as another."""
    return context.cast(builder, value, kind, wanted)


def array_data(context: Any, builder: Any, array: Any, kind: Any) -> Any:
    """In an intrinsic: the pointer to an array's first element."""
    return context.make_array(kind)(context, builder, array).data


@functools.cache
def _source_digest(module: str) -> bytes:
    """A digest of a module's source and of all that it imports from this package."""
    path = _PACKAGE.parent / f"{module.replace('.', '/')}.py"
    source = path.read_bytes() if path.is_file() else b""
    imported = re.findall(rb"^from (solver\.[\w.]+) import", source, re.MULTILINE)
    return hashlib.sha256(source + b"".join(_source_digest(name.decode()) for name in imported)).digest()


@functools.cache
def _prepare(context: Any) -> None:
    """Ready the runtime that compiled code calls.

    numba would first import the implementation of all that it can compile, which takes half a second.
    """
    rtsys.initialize(context)


class _DiskCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _name(self, signature: Any, codegen: Any) -> str:
        key = (
            _source_digest(self._function.__module__),
            str(signature),
            codegen.magic_tuple(),
            (sys.version, numba.__version__, np.__version__),
        )
        return f"{self._function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        name = self._name(signature, context.codegen())
        for stored in read_cached("kernels", name):
            if stored[:32] == hashlib.sha256(stored[32:]).digest():
                _prepare(context)
                kernel_sought(name, found=True)
                return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        kernel_sought(name, found=False)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        payload = dumps(result._reduce())
        name = self._name(signature, result.codegen)
        write_cached("kernels", name, hashlib.sha256(payload).digest() + payload)
        kernel_compiled(name)
