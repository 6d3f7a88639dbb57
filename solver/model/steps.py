"""Long work is a generator, so that it can report and be dropped. These help to run one."""

from collections import deque
from collections.abc import Generator, Iterable
from typing import TypeVar

from solver.numbers.shielding import shielded

T = TypeVar("T")
M = TypeVar("M")


@shielded
def last_step(steps: Iterable[object], kind: type[T]) -> T:
    """The last item, which is the answer."""
    (last,) = deque(steps, maxlen=1)
    assert isinstance(last, kind)
    return last


def finished(steps: Generator[object, None, T]) -> T:
    """What the generator returns."""
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        return stop.value


def quietly(steps: Generator[object, None, T]) -> Generator[None, None, T]:
    """The same work, still stopping wherever it yields, but with nothing to say."""
    return saying(steps, None)


def saying(steps: Generator[object, None, T], message: M) -> Generator[M, None, T]:
    """The same work, yielding `message` in place of its own."""
    try:
        while True:
            next(steps)
            yield message
    except StopIteration as stop:
        return stop.value
