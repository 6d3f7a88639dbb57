"""The decorators that compile kernels, their disk cache, and every use of a private part of numba.

Left alone, numba optimises each function and makes its machine code once by itself and again inside every
caller, and all that once more for each constant that the function is given. Here a function has one version.
A `routine` becomes machine code only inside its callers; a `kernel` or a `shared` routine only by itself.

numba's own cache does not notice a change in a function that a kernel calls, shares one index between
processors, and raises when its folder is unwritable or damaged. Here each kernel is one checksummed file,
named after its sources, the toolchain and the processor, and any trouble with it means compiling again.
"""

import functools
import gc
import hashlib
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

from solver.runtime.cache import cache_folders, read_cached, taking_turns, write_cached
from solver.runtime.watching import expecting, function_compiled, kernel_ready

F = TypeVar("F", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parent.parent
_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}

_standalone: set[str] = set()
"""The names of the functions that have machine code of their own."""
_loaded: set[bytes] = set()


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep its machine code on disk."""
    _standalone.add(function.__qualname__)
    return cast(F, _Kernel(function, targetoptions={"nogil": True, **_OPTIONS}, pipeline_class=_Compiler))


def routine(function: F) -> F:
    """Compile a function that only kernels call. It may not allocate, and so needs no reference counts."""
    return cast(F, _Routine(function, targetoptions=dict(_INNER), pipeline_class=_Compiler))


def shared(function: F) -> F:
    """A long `routine` with several callers, which call one copy of its machine code. It is kept on disk."""
    _standalone.add(function.__qualname__)
    return cast(F, _Kernel(function, targetoptions=dict(_INNER), pipeline_class=_Compiler))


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


def _load(codegen: Any, objects: list[bytes]) -> None:
    """Make machine code callable. Each object comes after those that it calls."""
    for code in objects:
        if code not in _loaded:
            codegen._engine._ee.add_object_file(llvm.ObjectFileRef.from_data(code))
            codegen._engine.finalize_object()
            _loaded.add(code)


class _Library(JITCodeLibrary):
    """One function's code. `objects` is the machine code of all that it calls, and then its own, if any."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self.objects: list[bytes] = []
        self.standalone = name in _standalone

    @property
    def codegen(self) -> Any:
        """numba gives each function its Python objects through this. Only a kernel's wrapper needs them."""
        return self._codegen if self.standalone else SimpleNamespace(set_env=lambda *_: None)

    def add_llvm_module(self, module: Any) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        module = self._final_module
        own = {function.name for function in self.get_defined_functions()}
        for library in dict.fromkeys(self._linking_libraries):
            self.objects += [code for code in getattr(library, "objects", ()) if code not in self.objects]
            if not getattr(library, "standalone", False):
                module.link_in(library._get_module_for_linking(), preserve=True)
        if self.standalone:
            for function in self.get_defined_functions():
                if function.name not in own and not function.name.startswith("NRT_"):
                    function.linkage = "internal"
                elif function.name.startswith("_ZN7cpython"):  # It only unpacks Python's arguments.
                    function.add_function_attribute("noinline")
                    function.add_function_attribute("optnone")
            self._optimise()
            self.objects.append(self._codegen._tm.emit_object(module))
            _load(self._codegen, self.objects)
        self._finalized = True
        function_compiled()

    def _optimise(self) -> None:
        """The vectors are written by hand, so LLVM need not look for any."""
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_interleaving = False
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return int(self._codegen._engine.get_function_address(name)) if self.standalone else 0


@contextmanager
def _compiling(context: Any) -> Iterator[None]:
    """All that numba compiles in this block goes into a `_Library`. Others' uses of numba are left alone."""
    _prepare(context)
    codegen = context.codegen()
    usual, collecting = codegen._library_class, gc.isenabled()
    codegen._library_class = _Library
    gc.disable()  # The compiler makes millions of objects, and little garbage.
    try:
        yield
    finally:
        codegen._library_class = usual
        if collecting:
            gc.enable()


class _Compiler(Compiler):
    def define_pipelines(self) -> Any:
        """Without the searches for closures and array expressions, which plain loops do not have."""
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            row for row in pipeline.passes if row[0] not in (InlineClosureLikes, NopythonRewrites)
        ]
        return [pipeline]


class _Routine(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """A constant is passed as any other number."""
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), kws)


class _Kernel(_Routine):
    def compile(self, types: Any) -> Any:
        """numba calls this for each new combination of types."""
        Version(self, types).compile()
        return self.get_overload(types)


class Version:
    """A kernel for some types of arguments: in memory, in the cache, or yet to be compiled."""

    def __init__(self, kernel: Any, arguments: tuple[object, ...]) -> None:
        """Each argument is a numba type, or a value of the type."""
        self._kernel, self._context = kernel, kernel.targetctx
        self._types = tuple(a if isinstance(a, numba.types.Type) else numba.typeof(a) for a in arguments)

    @functools.cached_property
    def _name(self) -> str:
        function = self._kernel.py_func
        key = (
            _source_digest(function.__module__),
            str(self._types),
            self._context.codegen().magic_tuple(),
            (sys.version, numba.__version__, np.__version__),
        )
        return f"{function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}"

    def load(self) -> bool:
        """Bring it into memory, if that needs no compiling."""
        with global_compiler_lock:
            if self._types in self._kernel.overloads:
                return True
            for stored in read_cached("kernels", self._name):
                if _whole(stored):
                    self._install(*pickle.loads(stored[32:]))
                    self._announce()
                    return True
            return False

    def compile(self, wait: bool = True) -> None:
        """Load it, or else compile and store it. Without `wait`, leave it to a process that is at it."""
        with global_compiler_lock:
            if self.load():
                return
            with expecting(1), taking_turns("kernels", self._name, wait) as ours:
                if (ours or wait) and not self.load():
                    with _compiling(self._context):
                        CPUDispatcher.compile(self._kernel, self._types)
                    self.store()
                    self._announce()

    def store(self) -> Path | None:
        """Once it is in memory: put it in the cache unless it is there. Returns its folder, if it has one."""
        for folder in cache_folders("kernels"):
            with suppress(OSError):
                if _whole((folder / self._name).read_bytes()):
                    return folder
        result = self._kernel.overloads[self._types]
        result.fndesc.typemap = result.fndesc.calltypes = None  # They cannot be pickled.
        payload = dumps((result.library.objects, result.fndesc, result.environment, result.signature))
        return write_cached("kernels", self._name, hashlib.sha256(payload).digest() + payload)

    def _announce(self) -> None:
        if "no_cpython_wrapper" not in self._kernel.targetoptions:
            kernel_ready()

    def _install(self, objects: list[bytes], fndesc: Any, environment: Any, signature: Any) -> None:
        _prepare(self._context)
        library = _Library(self._context.codegen(), fndesc.qualname)
        library.objects, library._finalized = objects, True
        _load(library.codegen, objects)
        entry = self._context.get_executable(library, fndesc, environment)
        self._context.insert_user_function(entry, fndesc, [library])
        known = {"library": library, "fndesc": fndesc, "environment": environment, "signature": signature}
        fields = dict.fromkeys(CompileResult._fields) | known | {"entry_point": entry, "objectmode": False}
        self._kernel.add_overload(CompileResult(**fields))


def _whole(stored: bytes) -> bool:
    return stored[:32] == hashlib.sha256(stored[32:]).digest()
