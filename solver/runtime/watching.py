"""News of compiling, for whoever waits. Loading a kernel from the cache is no news."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_USUAL_KERNELS = 14
"""Those of a solve and its verdict."""

Watcher = Callable[[float | None], object]
_watchers: list[Watcher] = []
_asked: list[str] = []
_compiling: list[str] = []


@contextmanager
def watching_compiles(watcher: Watcher) -> Iterator[None]:
    """`watcher` gets the share that is done when a kernel starts to compile, and None when it ends."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


def kernel_sought(name: str, found: bool) -> None:
    _asked.append(name)
    if not found:
        _compiling.append(name)
        _tell()


def kernel_compiled(name: str) -> None:
    if name in _compiling:
        _compiling.remove(name)
    _tell()


def _tell() -> None:
    share = (len(_asked) - len(_compiling)) / max(_USUAL_KERNELS, len(_asked))
    for watcher in _watchers:
        watcher(share if _compiling else None)
