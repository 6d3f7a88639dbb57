"""The jobs behind the Stability view."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import Throttle
from solver import files, solutions
from solver.analyses import stability
from solver.analyses.stability import Modes, PeriodicStability, Stability
from solver.model import DEFAULT_DIGITS, Code, Equation, Progress

T = TypeVar("T")

_POINTS_A_WELL = 64


def box(source: Problem) -> Iterator[tuple[complex, ...] | None]:
    yield stability.box_spectrum((yield from recall(source)))


def spectrum(
    source: Problem, threshold: float | None, modes: bool
) -> Iterator[Progress | Stability | Modes | None]:
    """The verdict, unless it is known and there is no `threshold`, and then the modes if they are wanted."""
    soliton = yield from recall(source)
    if threshold:
        yield from _throttled(stability.stability_steps(soliton, threshold))
    if modes:
        yield from _throttled(stability.internal_mode_steps(soliton))


def shape(
    source: Problem, eigenvalues: Sequence[complex], number: int, tails: int
) -> Iterator[Progress | files.Eigenfunctions | None]:
    yield from _throttled(sampled((yield from recall(source)), eigenvalues, [number], tails))


def periodic(
    equation: Equation, code: Code, threshold: float
) -> Iterator[Progress | PeriodicStability | None]:
    for step in solutions.state_steps(equation, code, code, code, DEFAULT_DIGITS, periodic=True):
        yield None
        state = step
    assert not isinstance(state, Progress)
    yield from _throttled(stability.periodic_steps(state, threshold))


def sampled(
    soliton: solutions.Soliton, eigenvalues: Sequence[complex], numbers: Sequence[int], tails: int
) -> Iterator[Progress | files.Eigenfunctions]:
    """The eigenfunctions with these numbers. Equal eigenvalues share theirs, so they are found together."""
    wanted = {eigenvalues[number - 1] for number in numbers}
    group = [number for number, z in enumerate(eigenvalues, start=1) if z in wanted]
    first, last = 1 - tails, len(soliton.code) + tails
    x = np.linspace(
        soliton.equation.well(first), soliton.equation.well(last), (last - first) * _POINTS_A_WELL + 1
    )
    for step in stability.eigenfunction_steps(soliton, [eigenvalues[number - 1] for number in group], x):
        if isinstance(step, Progress):
            yield step
        else:
            yield files.Eigenfunctions(
                numbers, x, soliton(x), step[[*map(group.index, numbers)]], soliton.equation.medium.d
            )


def _throttled(steps: Iterable[T]) -> Iterator[T | None]:
    throttle = Throttle(0.25)
    for step in steps:
        yield step if not isinstance(step, Progress) or throttle.due() else None
