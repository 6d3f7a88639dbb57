"""The jobs behind the Stability view and the tree's verdicts."""

import time
from collections.abc import Iterator
from itertools import islice

from gapsol_tui.explorer.jobs.memory import recall
from gapsol_tui.explorer.state import Problem
from solver.codes import Code
from solver.equation import Equation
from solver.records import Progress
from solver.settings import Settings
from solver.stability.record import DEFAULT_THRESHOLD, Stability

_REPORT_SECONDS = 0.25
_BACKGROUND_STEPS = 40_000
"""A verdict that takes more steps than these, half a minute's worth, is left to the Stability view."""


def box(source: Problem) -> Iterator[tuple[complex, ...] | None]:
    from solver.stability.collocation import box_spectrum

    yield box_spectrum((yield from recall(source)))


def verdict(source: Problem, threshold: float) -> Iterator[Progress | Stability | None]:
    from solver.stability.verdict import stability_steps

    soliton = yield from recall(source)
    due = 0.0
    for step in stability_steps(soliton, threshold):
        if isinstance(step, Stability) or time.monotonic() > due:
            due = time.monotonic() + _REPORT_SECONDS
            yield step
        else:
            yield None


def quiet_verdict(equation: Equation, code: Code) -> Iterator[Stability | None]:
    """For the tree. It leaves the worker's memory of solitons alone."""
    from solver.solving import rough_solve
    from solver.stability.verdict import stability_steps
    from solver.steps import quietly

    soliton = yield from quietly(rough_solve(equation, code, Settings()))
    for step in islice(stability_steps(soliton, DEFAULT_THRESHOLD), _BACKGROUND_STEPS):
        yield step if isinstance(step, Stability) else None
