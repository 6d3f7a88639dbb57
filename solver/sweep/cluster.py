"""A Dask cluster as an executor. No worker gets a chunk before it has shown that it has this very gapsol."""

import logging
import os
import pkgutil
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any

from solver.errors import GapsolError, InputError, NoSolutionError
from solver.numbers.parsing import quoted
from solver.runtime.extras import install_hint
from solver.runtime.memory import shortage
from solver.runtime.version import PROGRAM, source_digest
from solver.sweep.cases import Recipe, Solved, solve_cases
from solver.sweep.executors import Executor, one_line
from solver.sweep.plan import Case

IDENTITY = f"{PROGRAM} (source {source_digest()[:12]})"
CONNECT_SECONDS = 15

_RECOUNT_SECONDS = 1.0
_QUESTION = pkgutil.resolve_name, f"{__name__}:IDENTITY"
"""A call from the standard library, which a process can unpickle even if it has no gapsol."""


@contextmanager
def dask_executor(address: str | None, scheduler_file: str | None) -> Iterator[Executor]:
    """Workers may come and go. One that does not fit, or such a scheduler, raises `InputError`."""
    client = _connect(address, scheduler_file)
    try:
        cluster = _Cluster(client)
        yield Executor(cluster.submit, cluster.size, 1.0)
    finally:
        with suppress(Exception):
            client.close(timeout=1)


def _connect(address: str | None, scheduler_file: str | None) -> Any:
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError as error:
        if shortage(error):
            raise
        hint = install_hint("dask", "distributed")
        raise InputError(f"a scheduler needs Dask: {hint}, or use --jobs") from None
    # Each failure is raised too, and is then told in one line.
    for name in "distributed", "distributed.client":
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.simplefilter("ignore", VersionMismatchWarning)
    deadline = time.monotonic() + CONNECT_SECONDS
    while scheduler_file and not os.path.isfile(scheduler_file):
        if time.monotonic() > deadline:
            raise InputError(f"there is no scheduler file {scheduler_file!r}: start the scheduler first")
        time.sleep(0.1)
    # Made in two steps, since a client that failed half way and is not closed hangs the process at its exit.
    client = Client.__new__(Client)
    try:
        Client.__init__(
            client, address, scheduler_file=scheduler_file, timeout=CONNECT_SECONDS, set_as_default=False
        )
    except Exception as error:
        with suppress(Exception):
            client.close(timeout=1)
        place = repr(scheduler_file) if scheduler_file else quoted(address)
        if isinstance(error, TypeError | KeyError | ImportError):
            cause = f"seems to have another version of Dask ({one_line(error)})"
            raise _misfit(
                f"the Dask scheduler at {place}", cause, f"distributed {version('distributed')}"
            ) from None
        raise InputError(
            f"no Dask scheduler answers at {place} ({one_line(error)}): check that it runs"
        ) from None
    return client


class _Cluster:
    """Each chunk is tied to the workers that had passed when it went out. Dask moves it among those."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._threads: dict[str, int] = {}
        self._out: dict[Future[Solved], frozenset[str]] = {}
        with self._connected():
            versions = client.get_versions()
            _check_dask("the Dask scheduler", versions["scheduler"], versions["client"])
            # The scheduler unpickles each chunk, so it needs gapsol too.
            try:
                answer = client.run_on_scheduler(*_QUESTION)
            except (ImportError, AttributeError) as error:
                answer = error
            _check_gapsol("the Dask scheduler", answer)
            self._recount()

    def submit(self, recipe: Recipe, cases: Sequence[Case]) -> "Future[Solved]":
        """Only while `size` is not 0."""
        with self._connected():
            executor = self._client.get_executor(pure=False, workers=list(self._threads))
            future: Future[Solved] = executor.submit(_solve_as, IDENTITY, recipe, cases)
        self._out[future] = frozenset(self._threads)
        return future

    def size(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            with self._connected():
                self._recount()
        return sum(self._threads.values())

    def _recount(self) -> None:
        present = self._client.nthreads()
        passed = self._threads.keys() | self._passing(present.keys() - self._threads.keys())
        self._threads = {worker: count for worker, count in present.items() if worker in passed}
        self._out = {future: workers for future, workers in self._out.items() if not future.done()}
        for future, workers in self._out.items():
            # With most of its workers gone, it would wait long, or for ever, while newer ones stand idle.
            if 2 * len(workers & self._threads.keys()) < len(workers):
                future.cancel()
        self._counted = time.monotonic()

    def _passing(self, workers: set[str]) -> set[str]:
        """Those that answer rightly. One that cannot be reached is leaving, or is asked again later."""
        if not workers:
            return set()
        versions = self._client.get_versions()
        reached = sorted(workers & versions["workers"].keys())
        for worker in reached:
            _check_dask(f"the Dask worker {worker}", versions["workers"][worker], versions["client"])
        answers = self._client.run(*_QUESTION, workers=reached, on_error="return") if reached else {}
        answers = {worker: answer for worker, answer in answers.items() if not isinstance(answer, OSError)}
        for worker, answer in answers.items():
            _check_gapsol(f"the Dask worker {worker}", answer)
        return set(answers)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            if self._client.status != "running":
                raise ConnectionError(self._client.status)
            yield
        except GapsolError:
            raise
        except Exception as error:
            raise NoSolutionError(
                f"the Dask scheduler has gone ({one_line(error)}): run this again, to go on from here"
            ) from None


def _solve_as(identity: str, recipe: Recipe, cases: Sequence[Case]) -> Solved:
    """A worker that passed may have been replaced since, by another at the same address."""
    if identity != IDENTITY:
        raise _misfit("a Dask worker", f"has {IDENTITY}, and this command is {identity}", "this same gapsol")
    return solve_cases(recipe, cases)


def _check_dask(who: str, theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> None:
    """Dask's messages hold only between equal versions. Python's may differ in the third number."""
    for name, parts in ("python", 2), ("dask", 3), ("distributed", 3):
        there, here = (
            ".".join(str(side["packages"].get(name)).split(".")[:parts]) for side in (theirs, ours)
        )
        if there != here:
            raise _misfit(who, f"has {name} {there}, and this command has {here}", f"{name} {here}")


def _check_gapsol(who: str, answer: object) -> None:
    if answer == IDENTITY:
        return
    if isinstance(answer, str):
        cause = f"has {answer}, and this command is {IDENTITY}"
    elif isinstance(answer, ModuleNotFoundError) and answer.name == "solver":
        cause = "has no gapsol"
    elif isinstance(answer, ImportError) and (answer.name or "").partition(".")[0] == "solver":
        cause = f"has another gapsol, probably 0.1.0, and this command is {PROGRAM}"
    else:
        cause = f"cannot load gapsol ({one_line(answer)})"
    raise _misfit(who, cause, "this same gapsol")


def _misfit(who: str, cause: str, wanted: str) -> InputError:
    return InputError(f"{who} {cause}: install {wanted} there, restart it, and run this again", "scheduler")
