"""News of compiling, for whoever waits. Loading a kernel from the cache is no news."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

Watcher = Callable[[float | None], object]


@dataclass
class _Work:
    kernels: int
    ready: int = 0
    functions: int = 0
    """Those compiled since the last kernel was ready."""


_watchers: list[Watcher] = []
_work: list[_Work] = []


@contextmanager
def watching_compiles(watcher: Watcher) -> Iterator[None]:
    """`watcher` gets the share that is done as compiling goes on, and None when it ends."""
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.remove(watcher)


@contextmanager
def expecting(kernels: int) -> Iterator[None]:
    """A block that compiles so many kernels. Inside another such block, it is a part of that one's work."""
    _work.append(_Work(kernels))
    _advance()
    try:
        yield
    finally:
        _work.pop()
        if not _work:
            _tell(None)


def function_compiled() -> None:
    if _work:
        _work[0].functions += 1
        _advance()


def kernel_ready() -> None:
    if _work:
        _work[0].ready += 1
        _work[0].functions = 0
        _advance()


def _advance() -> None:
    work = _work[0]
    # How many functions a kernel calls is not known beforehand, so each does a part of what is left of it.
    _tell(min((work.ready + 1 - 0.9**work.functions) / work.kernels, 0.99))


def _tell(share: float | None) -> None:
    for watcher in _watchers:
        watcher(share)
