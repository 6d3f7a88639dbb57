"""The verdicts and the modes of a branch's points, here or in other processes."""

import contextlib
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from typing import Any, NamedTuple

from solver.analyses.branch.packing import Packed, unpack
from solver.analyses.stability.modes import mode_steps
from solver.analyses.stability.record import Stability
from solver.analyses.stability.spectra import Modes
from solver.analyses.stability.verdict import judge
from solver.errors import NoSolutionError
from solver.model.records import Progress
from solver.model.steps import finished, quietly

JUDGED_NEARNESS, JUDGED_DECAY = 0.02, 0.5
"""Nearer to a band than this share of the gap, and with ln|λ| below this, a verdict is many times slower."""

Submit = Callable[..., Future[Any]]
"""Starts a function with its arguments in another process."""
Judgement = tuple[Stability, Modes | None]


class Task(NamedTuple):
    """A point, its verdict if that is `known`, and that of a point `nearby` whose eigenvalues it follows."""

    packed: Packed
    threshold: float
    modes: bool
    known: Stability | None
    nearby: Stability | None


def is_quick(packed: Packed) -> bool:
    return packed.lattice.nearness >= JUDGED_NEARNESS or packed.decay >= JUDGED_DECAY


def judgements(tasks: Sequence[Task], submit: Submit | None) -> Iterator[Judgement | None]:
    """Each task's result, in order, with None as a sign of life."""
    futures = [submit(_judged, task) if submit else None for task in tasks]
    for task, future in zip(tasks, futures, strict=True):
        while future and not wait([future], 0.25).done:
            yield None
        if future and not isinstance(future.exception(), BrokenExecutor):
            yield future.result()
        else:
            yield (yield from quietly(_steps(task)))


def _judged(task: Task) -> Judgement:
    return finished(_steps(task))


def _steps(task: Task) -> Generator[Progress, None, Judgement]:
    """The modes are None if rounding hides them."""
    profile, guesses = unpack(task.packed), task.nearby.eigenvalues if task.nearby else ()
    found = task.known or (yield from judge(profile, task.threshold, guesses=guesses))
    with contextlib.suppress(NoSolutionError):
        return found, (yield from mode_steps(profile)) if task.modes else None
    return found, None
