"""Who solves the chunks: a pool of local processes, or a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import NamedTuple

from solver.errors import InputError, NoSolutionError
from solver.machine import die_with
from solver.parsing import quoted
from solver.sweep.cases import Recipe, Solved, solve_cases
from solver.sweep.plan import Case

CONNECT_SECONDS = 15
_RECOUNT_SECONDS = 1.0


class Crew(NamedTuple):
    """`size` says how many chunks can run at once. A chunk whose future raises may be submitted again.

    `seconds` is how long a chunk should take: far longer than handing it out, and little to lose in a kill.
    """

    submit: Callable[[Recipe, Sequence[Case]], "Future[Solved]"]
    size: Callable[[], int]
    seconds: float


@contextmanager
def local_crew(jobs: int) -> Iterator[Crew]:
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
        yield Crew(submit, lambda: jobs, 0.25)
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown()


def _begin(parent: int) -> None:
    from solver.flow import warm_up

    die_with(parent)
    warm_up()


@contextmanager
def dask_crew(address: str | None, scheduler_file: str | None) -> Iterator[Crew]:
    """Workers may come and go. Dask itself gives a lost worker's chunks to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: run `pip install distributed`, or use --jobs") from None
    # Each failure is raised too, and is then told in one line.
    for name in "distributed", "distributed.client":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    deadline = time.monotonic() + CONNECT_SECONDS
    while scheduler_file and not os.path.isfile(scheduler_file):
        if time.monotonic() > deadline:
            raise InputError(f"there is no scheduler file {scheduler_file!r}: start the scheduler first")
        time.sleep(0.1)
    try:
        client = Client(address, scheduler_file=scheduler_file, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        place = repr(scheduler_file) if scheduler_file else quoted(address)
        raise InputError(
            f"no Dask scheduler answers at {place} ({one_line(error)}): check that it runs"
        ) from None
    executor, threads, counted = client.get_executor(pure=False), 0, -_RECOUNT_SECONDS

    @contextmanager
    def connected() -> Iterator[None]:
        try:
            if client.status != "running":
                raise ConnectionError(client.status)
            yield
        except Exception as error:
            raise NoSolutionError(
                f"the Dask scheduler has gone ({one_line(error)}): run this again, to go on from here"
            ) from None

    def submit(recipe: Recipe, cases: Sequence[Case]) -> "Future[Solved]":
        with connected():
            return executor.submit(solve_cases, recipe, cases)

    def size() -> int:
        nonlocal threads, counted
        if time.monotonic() > counted + _RECOUNT_SECONDS:
            with connected():
                threads, counted = sum(client.nthreads().values()), time.monotonic()
        return threads

    try:
        yield Crew(submit, size, 1.0)
    finally:
        with suppress(Exception):
            client.close(timeout=1)


def one_line(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:200].removesuffix(":")
