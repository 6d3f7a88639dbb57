"""The decorators that compile kernels, and their disk cache.

numba's own cache does not notice a change in a function that a kernel calls, shares one index between
processors, and raises when its folder is unwritable or damaged. Here each kernel is one checksummed file,
named after its sources, the toolchain and the processor, and any trouble with it means compiling again.

If numba's private parts are not as `internals.py` expects, plain `njit` compiles, slowly and in every run.
"""

import functools
import hashlib
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from solver.runtime.cache import cache_folders, read_cached, taking_turns, write_cached
from solver.runtime.memory import TO_COMPILE, TO_SOLVE, require_memory, shortage
from solver.runtime.sources import module_digest
from solver.runtime.watching import expecting, kernel_ready

require_memory(TO_SOLVE)

import llvmlite  # noqa: E402
import numba  # noqa: E402
import numpy as np  # noqa: E402
from numba.extending import is_jitted  # noqa: E402

F = TypeVar("F", bound=Callable[..., Any])

_njit = functools.partial(numba.njit, nogil=True, error_model="numpy")
_misfit: str | None = None


def misfit() -> str | None:
    """Why plain `njit` is in use, if it is."""
    return _misfit


def _give_up(error: Exception) -> None:
    global _misfit
    if shortage(error):
        raise error
    if not _misfit:
        cause = f"{type(error).__name__}: {error}".splitlines()[0]
        _misfit = (
            f"numba {numba.__version__} is not as gapsol expects ({cause}), so every run compiles the "
            "solver again: install an older numba, or a newer gapsol"
        )
        warnings.warn_explicit(_misfit, RuntimeWarning, "gapsol", 0)


try:
    from solver.runtime import internals

    _lock: Any = internals.LOCK
except Exception as error:
    _give_up(error)
    _lock = nullcontext()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    return _compiled(function, inner=False, standalone=True)


def routine(function: F) -> F:
    """Compile a function that only kernels call. It may not allocate, and so needs no reference counts."""
    return _compiled(function, inner=True, standalone=False)


def shared(function: F) -> F:
    """A long `routine` with several callers, which call one copy of its machine code. It is kept on disk."""
    return _compiled(function, inner=True, standalone=True)


def _compiled(function: F, inner: bool, standalone: bool) -> F:
    if not _misfit:
        try:
            return cast(F, internals.dispatcher(function, inner, _prepare if standalone else None))
        except Exception as error:
            _give_up(error)
    return cast(F, _njit(function))


def _prepare(kernel: Any, types: Any) -> None:
    Version(kernel, types).compile()


@functools.cache
def _plain(kernel: Any) -> Any:
    """Its twin by `njit`, which calls the twins of its routines."""
    function = kernel.py_func
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if name in names and is_jitted(names[name]):
            names[name] = _plain(names[name])
    return _njit(FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__))


def uncompiled(function: F) -> F:
    """A kernel as plain Python, to run on gmpy2's numbers."""
    return cast(F, function.py_func)  # type: ignore[attr-defined]


def converted(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    """In an intrinsic: a value of one numba type as another."""
    return context.cast(builder, value, kind, wanted)


def array_data(context: Any, builder: Any, array: Any, kind: Any) -> Any:
    """In an intrinsic: the pointer to an array's first element."""
    return context.make_array(kind)(context, builder, array).data


class Version:
    """A kernel for some types of arguments: in memory, in the cache, or yet to be compiled."""

    def __init__(self, kernel: Any, arguments: tuple[object, ...]) -> None:
        """Each argument is a numba type, or a value of the type."""
        self._kernel, self._inner = kernel, "no_cpython_wrapper" in kernel.targetoptions
        self._types = tuple(a if isinstance(a, numba.types.Type) else numba.typeof(a) for a in arguments)

    @functools.cached_property
    def _name(self) -> str:
        function = self._kernel.py_func
        key = (
            module_digest(function.__module__),
            str(self._types),
            internals.processor(self._kernel),
            (sys.version, numba.__version__, llvmlite.__version__, np.__version__),
        )
        return f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"

    def load(self) -> bool:
        """Bring it into memory, if that needs no compiling."""
        with _lock:
            if self._types in self._kernel.overloads:
                return True
            try:
                for stored in () if _misfit else read_cached("kernels", self._name):
                    if _whole(stored):
                        internals.install(self._kernel, stored[32:])
                        self._announce()
                        return True
            except Exception as error:
                _give_up(error)
            return False

    def compile(self, wait: bool = True) -> None:
        """Load it, or else compile and store it. Without `wait`, leave it to a process that is at it."""
        with _lock:
            if self.load():
                return
            require_memory(TO_COMPILE)
            with expecting(1):
                if _misfit:
                    self._compile_plainly()
                    return
                try:
                    self._compile_quickly(wait)
                except Exception as error:
                    if self._inner or shortage(error):
                        raise
                    self._compile_plainly()  # A mistake in the kernel itself is raised here too.
                    _give_up(error)

    def _compile_quickly(self, wait: bool) -> None:
        with taking_turns("kernels", self._name, wait) as ours:
            if (ours or wait) and not self.load():
                internals.build(self._kernel, self._types)
                self.store()
                self._announce()

    def _compile_plainly(self) -> None:
        if self._types not in self._kernel.overloads:
            twin = _plain(self._kernel)
            twin.compile(self._types)
            self._kernel.add_overload(twin.overloads[self._types])
        self._announce()

    def store(self) -> Path | None:
        """Once it is in memory: put it in the cache unless it is there. Returns its folder, if it has one."""
        if _misfit:
            return None
        for folder in cache_folders("kernels"):
            with suppress(OSError):
                if _whole((folder / self._name).read_bytes()):
                    return folder
        payload = internals.dumped(self._kernel, self._types)
        return write_cached("kernels", self._name, hashlib.sha256(payload).digest() + payload)

    def _announce(self) -> None:
        if not self._inner:
            kernel_ready()


def _whole(stored: bytes) -> bool:
    return stored[:32] == hashlib.sha256(stored[32:]).digest()
