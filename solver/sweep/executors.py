"""Handing a plan's missing cases in chunks to an executor, and the executor made of local processes."""

import multiprocessing
import os
import signal
import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from solver import solutions
from solver.errors import InputError, NoSolutionError
from solver.runtime.machine import child_paths, die_with
from solver.sweep.cases import Recipe, Solved, solve_cases
from solver.sweep.plan import Case, Plan
from solver.sweep.writer import Writer

_LARGEST_CHUNK = 256
_TRIES = 4
_BEAT_SECONDS = 0.25
_SAMPLES, _SAMPLE_SECONDS = 40, 4.0


class Executor(NamedTuple):
    """`size` says how many chunks can run at once. A chunk that fails or is cancelled may be submitted again.

    `seconds` is how long a chunk should take: far longer than handing it out, and little to lose in a kill.
    """

    submit: Callable[[Recipe, Sequence[Case]], "Future[Solved]"]
    size: Callable[[], int]
    seconds: float


@contextmanager
def _paths_for_children() -> Iterator[None]:
    """multiprocessing takes no environment for its processes, and starts them in the user's folder."""
    before = dict(os.environ)
    os.environ.update(paths := child_paths())
    try:
        yield
    finally:
        for name in paths:
            del os.environ[name]
        os.environ.update({name: before[name] for name in paths if name in before})


@contextmanager
def local_pool(jobs: int) -> Iterator[Callable[..., Future[Any]]]:
    """A `submit` for a function and its arguments.

    The processes end with this one, however that ends. If one dies, all are replaced.
    """

    def start() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _begin, (os.getpid(),))

    others = set(multiprocessing.active_children())
    with _paths_for_children():
        pool = start()

    @_paths_for_children()
    def submit(work: Callable[..., object], *arguments: object) -> Future[Any]:
        nonlocal pool
        # A process may be started here. It inherits the mask, so that Ctrl+C reaches this one alone.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with suppress(BrokenProcessPool):
                return pool.submit(work, *arguments)
            pool.shutdown()
            pool = start()
            return pool.submit(work, *arguments)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    try:
        yield submit
    finally:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        pool.shutdown()


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    with local_pool(jobs) as submit:
        yield Executor(partial(submit, solve_cases), lambda: jobs, 0.25)


def _begin(parent: int) -> None:
    die_with(parent)
    solutions.warm_up()


def one_line(error: object) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:200].removesuffix(":")


@dataclass
class Tally:
    """`outcomes` counts this plan's cases so far, with the `kept` ones that were in the file already."""

    outcomes: Counter[str] = field(default_factory=Counter)
    kept: int = 0
    workers: int = 0

    @property
    def done(self) -> int:
        return self.outcomes.total()


def missing(plan: Plan, writer: Writer, tally: Tally) -> Iterator[Case]:
    for case in plan.cases():
        if outcome := writer.outcome(case):
            tally.outcomes[outcome] += 1
            tally.kept += 1
        elif not writer.has_added(case):
            yield case


def sweep_steps(
    cases: Iterator[Case], recipe: Recipe, writer: Writer, executor: Executor, tally: Tally
) -> Iterator[None]:
    """Yields a few times a second, with the `tally` up to date. Two chunks for each worker are ever out."""
    out: dict[Future[Solved], tuple[list[Case], int]] = {}
    waiting: list[tuple[list[Case], int]] = []
    size = 1
    while True:
        tally.workers = executor.size()
        while True:
            if not waiting and (chunk := list(islice(cases, size))):
                waiting.append((chunk, 1))
            if not waiting or len(out) >= 2 * tally.workers:
                break
            chunk, tries = waiting.pop()
            out[executor.submit(recipe, chunk)] = chunk, tries
        if not out:
            if not waiting:
                return
            time.sleep(_BEAT_SECONDS)
        back, lost = wait(out, _BEAT_SECONDS, FIRST_COMPLETED).done, []
        for future in back:
            chunk, tries = out.pop(future)
            try:
                solved = future.result()
            except CancelledError:
                waiting.append((chunk, tries))
                continue
            except InputError:
                raise
            except Exception as error:
                lost.append((chunk, tries, error))
                continue
            tally.outcomes.update(writer.add(solved))
            # One scheduler serves all the workers, so a large executor takes longer chunks.
            fitting = executor.seconds * max(1, tally.workers / 200) * len(chunk) / max(solved.seconds, 1e-6)
            size = max(1, min(int(fitting), 4 * size, _LARGEST_CHUNK))
        for chunk, tries, cause in lost:
            if tries == _TRIES:
                raise NoSolutionError(
                    f"the workers failed {tries} times near ω = {chunk[0].omega}, A = {chunk[0].A} "
                    f"({one_line(cause)}): check their memory, and run this again"
                )
            waiting.append((chunk, tries + 1))
        yield


def seconds_a_case(plan: Plan, recipe: Recipe) -> tuple[float, int]:
    """The mean time of a sample of the cases on one core, and its size."""
    times, deadline = [], time.monotonic() + _SAMPLE_SECONDS
    for case in plan.sample(_SAMPLES):
        times.append(solve_cases(recipe, [case]).seconds)
        if time.monotonic() > deadline:
            break
    return statistics.fmean(times), len(times)
