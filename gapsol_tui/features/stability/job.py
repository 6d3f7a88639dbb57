"""The jobs behind the Stability view."""

from __future__ import annotations

from collections.abc import Iterator

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import Throttle
from solver.analyses import stability
from solver.analyses.stability import Stability
from solver.model import Progress


def box(source: Problem) -> Iterator[tuple[complex, ...] | None]:
    yield stability.box_spectrum((yield from recall(source)))


def verdict(source: Problem, threshold: float) -> Iterator[Progress | Stability | None]:
    soliton = yield from recall(source)
    throttle = Throttle(0.25)
    for step in stability.stability_steps(soliton, threshold):
        yield step if isinstance(step, Stability) or throttle.due() else None
