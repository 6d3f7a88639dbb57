"""The job behind the Evolve view."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

from gapsol_tui.explorer.jobs.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots.evolution import Row, row_of
from solver.evolution.record import Evolution, Frame, Growth
from solver.evolution.run import Run
from solver.records import Progress

_BATCH_SECONDS = 0.15


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a finished run adds to its rows. `drift` leaves out what absorbing edges took."""

    growth: Growth | None
    eigenvalue: complex | None
    drift: float
    absorbed: float
    doubts: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class News:
    """The rows since the last news, and how the run stands."""

    rows: tuple[Row, ...]
    status: Progress | Outcome


def evolution(source: Problem, run: Run) -> Iterator[News | None]:
    from solver.evolution.evolving import evolve_steps

    soliton = yield from recall(source)
    rows: list[Row] = []
    first, due = None, 0.0
    for step in evolve_steps(soliton, run):
        if isinstance(step, Frame):
            first = first or step
            rows.append(row_of(step, first))
        elif isinstance(step, Evolution):
            drift = max(step.norm_error, step.energy_error)
            yield News(
                tuple(rows), Outcome(step.growth, step.eigenvalue, drift, step.norm_absorbed, step.doubts)
            )
        elif time.monotonic() < due:
            yield None
        else:
            yield News(tuple(rows), step)
            rows, due = [], time.monotonic() + _BATCH_SECONDS
