"""The job behind the Evolve view."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import Throttle
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.plot import Row, row_of
from solver.analyses import evolution
from solver.model import Progress


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a finished run adds to its rows. `drift` leaves out what absorbing edges took."""

    growth: evolution.Growth | None
    eigenvalue: complex | None
    drift: float
    absorbed: float
    doubts: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class News:
    """The rows since the last news, and how the run stands."""

    rows: tuple[Row, ...]
    status: Progress | Outcome


def run_in_time(source: Problem, options: EvolveOptions) -> Iterator[News | None]:
    soliton = yield from recall(source)
    rows: list[Row] = []
    first, throttle = None, Throttle()
    for step in evolution.evolve_steps(soliton, options.run()):
        if isinstance(step, evolution.Frame):
            first = first or step
            rows.append(row_of(step, first))
        elif isinstance(step, evolution.Evolution):
            drift = max(step.norm_error, step.energy_error)
            yield News(
                tuple(rows), Outcome(step.growth, step.eigenvalue, drift, step.norm_absorbed, step.doubts)
            )
        elif throttle.due():
            yield News(tuple(rows), step)
            rows = []
        else:
            yield None
