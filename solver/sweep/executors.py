"""Who solves the chunks: what any executor offers, and a pool of local processes."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import NamedTuple

from solver import solutions
from solver.runtime.machine import die_with
from solver.sweep.cases import Recipe, Solved, solve_cases
from solver.sweep.plan import Case


class Executor(NamedTuple):
    """`size` says how many chunks can run at once. A chunk that fails or is cancelled may be submitted again.

    `seconds` is how long a chunk should take: far longer than handing it out, and little to lose in a kill.
    """

    submit: Callable[[Recipe, Sequence[Case]], "Future[Solved]"]
    size: Callable[[], int]
    seconds: float


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    """The processes end with this one, however that ends. If one dies, all are replaced."""

    def start() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _begin, (os.getpid(),))

    others = set(multiprocessing.active_children())
    pool = start()

    def submit(recipe: Recipe, cases: Sequence[Case]) -> "Future[Solved]":
        nonlocal pool
        # A process may be started here. It inherits the mask, so that Ctrl+C reaches this one alone.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with suppress(BrokenProcessPool):
                return pool.submit(solve_cases, recipe, cases)
            pool.shutdown()
            pool = start()
            return pool.submit(solve_cases, recipe, cases)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    try:
        yield Executor(submit, lambda: jobs, 0.25)
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown()


def _begin(parent: int) -> None:
    die_with(parent)
    solutions.warm_up()


def one_line(error: object) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:200].removesuffix(":")
