"""Compiling a list of kernels with child processes, which hand over their work through the cache."""

import gc
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from solver.errors import InputError
from solver.runtime.cache import cache_folders, taking_turns
from solver.runtime.compiling import misfit
from solver.runtime.machine import child_command, cpu_count
from solver.runtime.watching import expecting
from solver.warming.kernels import ALL, SOLVING, VERDICTS, version

_MOST_CHILDREN = 3
_KERNELS_FOR_A_CHILD = 4
"""A child takes as long to start as a few kernels take to compile."""


def ready_to_solve(verdicts: bool = False) -> None:
    """Load the kernels of a solve, and perhaps of its verdict. Compile those that the cache lacks."""
    _ready(VERDICTS | SOLVING if verdicts else SOLVING)


def store_all() -> tuple[int, int, Path]:
    """Put every kernel in the cache. Returns how many there are, how many were not there, and the folder."""
    lacking = _ready(ALL)
    if reason := misfit():
        raise InputError(f"the kernels cannot be stored: {reason}")
    folders = [version(name).store() for name in ALL]
    if None in folders or not folders[0]:
        places = " or ".join(repr(str(folder)) for folder in cache_folders("kernels"))
        raise InputError(f"cannot store the kernels in {places}: set GAPSOL_CACHE to a folder with room")
    return len(ALL), lacking, folders[0]


def _ready(names: Iterable[str]) -> int:
    """Returns the number of kernels that had to be compiled, here or by another process."""
    if not (lacking := {name: wanted for name in names if not (wanted := version(name)).load()}):
        return 0
    # Of many processes that start together, one has children, and the rest wait for each kernel.
    with (
        _no_collecting(),
        expecting(len(lacking)),
        taking_turns("kernels", "team", wait=False) as leading,
        _children(list(lacking) if leading and not misfit() else []),
    ):
        for wanted in lacking.values() if leading else ():
            wanted.compile(wait=False)
            for other in lacking.values():
                other.load()  # So that the progress counts the children's work.
        for wanted in lacking.values():
            wanted.compile()
    return len(lacking)


@contextmanager
def _children(names: list[str]) -> Iterator[None]:
    """Nothing depends on a child: what it leaves undone, its parent compiles."""
    command, environment = child_command("solver.warming", *reversed(names))
    with ExitStack() as stack:
        for _ in range(min(cpu_count() - 1, len(names) // _KERNELS_FOR_A_CHILD, _MOST_CHILDREN)):
            with suppress(OSError):
                null = subprocess.DEVNULL
                child = subprocess.Popen(command, env=environment, stdin=null, stdout=null, stderr=null)
                stack.enter_context(child)
                stack.callback(child.kill)
        yield


@contextmanager
def _no_collecting() -> Iterator[None]:
    """The compiler's millions of objects stay in use. Searching them for garbage would take a second."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
