"""The boxes of a region, worked on here or in other processes."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from solver.analyses.proof.record import NotProvedError
from solver.model.records import Progress
from solver.model.steps import finished, saying

T = TypeVar("T")
Submit = Callable[..., Future[Any]]
"""That of a `concurrent.futures` executor."""
Work = Callable[[Any], Generator[Any, None, T]]


def each(
    work: Work[T], items: Sequence[Any], submit: Submit | None, progress: Progress
) -> Generator[Progress, None, list[T]]:
    """What the work returns for each item. A `progress` without a fraction gets the share that is done."""

    def sign(done: int) -> Progress:
        return progress if progress.fraction is not None else Progress(progress.stage, done / len(items))

    if not submit:
        results: list[T] = []
        for item in items:
            results.append((yield from saying(work(item), sign(len(results)))))
        return results
    futures = [submit(_finish, work, item) for item in items]
    try:
        while True:
            done, rest = wait(futures, 0.2, FIRST_EXCEPTION)
            results = [future.result() for future in futures if future in done]
            if not rest:
                return results
            yield sign(len(done))
    except BrokenProcessPool:
        raise NotProvedError("a worker died, perhaps for lack of memory: take fewer jobs") from None
    finally:
        for future in futures:
            future.cancel()


def _finish(work: Work[T], item: Any) -> T:
    return finished(work(item))
