"""The jobs behind the Stability view and the tree's verdicts."""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import islice

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from solver import solutions
from solver.analyses import stability
from solver.analyses.stability import DEFAULT_THRESHOLD, Stability
from solver.model import Code, Equation, Progress, Settings, quietly

_REPORT_SECONDS = 0.25
_BACKGROUND_STEPS = 40_000
"""A verdict that takes more steps than these, half a minute's worth, is left to the Stability view."""


def box(source: Problem) -> Iterator[tuple[complex, ...] | None]:

    yield stability.box_spectrum((yield from recall(source)))


def verdict(source: Problem, threshold: float) -> Iterator[Progress | Stability | None]:

    soliton = yield from recall(source)
    due = 0.0
    for step in stability.stability_steps(soliton, threshold):
        if isinstance(step, Stability) or time.monotonic() > due:
            due = time.monotonic() + _REPORT_SECONDS
            yield step
        else:
            yield None


def quiet_verdict(equation: Equation, code: Code) -> Iterator[Stability | None]:
    """For the tree. It leaves the worker's memory of solitons alone."""

    soliton = yield from quietly(solutions.rough_solve(equation, code, Settings()))
    for step in islice(stability.stability_steps(soliton, DEFAULT_THRESHOLD), _BACKGROUND_STEPS):
        yield step if isinstance(step, Stability) else None
