"""Quick compiling, and machine code as bytes: every use of a private part of numba.

Left alone, numba optimises each function and makes its machine code once by itself and again inside every
caller, and all that once more for each constant that the function is given. Here a function has one version.
A routine becomes machine code only inside its callers; a standalone function only by itself.
"""

import functools
import gc
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

from solver.runtime.watching import function_compiled

LOCK = global_compiler_lock

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}

_standalone: set[str] = set()
"""The names of the functions that have machine code of their own."""
_loaded: set[bytes] = set()


def dispatcher(function: Any, inner: bool, prepare: Callable[[Any, Any], object] | None) -> Any:
    """Python cannot call an `inner` one. With `prepare`, it is standalone, and that gets it each version."""
    options = dict(_INNER) if inner else {"nogil": True, **_OPTIONS}
    if not prepare:
        return _Routine(function, targetoptions=options, pipeline_class=_Compiler)
    _standalone.add(function.__qualname__)
    kernel = _Kernel(function, targetoptions=options, pipeline_class=_Compiler)
    kernel.prepare = prepare
    return kernel


def processor(kernel: Any) -> object:
    return kernel.targetctx.codegen().magic_tuple()


def build(kernel: Any, types: Any) -> None:
    with _compiling(kernel.targetctx):
        CPUDispatcher.compile(kernel, types)


def dumped(kernel: Any, types: Any) -> bytes:
    result = kernel.overloads[types]
    result.fndesc.typemap = result.fndesc.calltypes = None  # They cannot be pickled.
    return dumps((result.library.objects, result.fndesc, result.environment, result.signature))


def install(kernel: Any, payload: bytes) -> None:
    """The reverse of `dumped`."""
    objects, fndesc, environment, signature = pickle.loads(payload)
    context = kernel.targetctx
    _prepare(context)
    library = _Library(context.codegen(), fndesc.qualname)
    library.objects, library._finalized = objects, True
    _load(library.codegen, objects)
    entry = context.get_executable(library, fndesc, environment)
    context.insert_user_function(entry, fndesc, [library])
    known = {"library": library, "fndesc": fndesc, "environment": environment, "signature": signature}
    fields = dict.fromkeys(CompileResult._fields) | known | {"entry_point": entry, "objectmode": False}
    kernel.add_overload(CompileResult(**fields))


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
    prepare: Callable[[Any, Any], object]

    def compile(self, types: Any) -> Any:
        """numba calls this for each new combination of types."""
        self.prepare(self, types)
        return self.get_overload(types)
