"""The worker's last few solitons, so that a view can ask about one without solving it again."""

from __future__ import annotations

from collections.abc import Generator

from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import Recent
from solver import solutions

solitons: Recent[Problem, solutions.Soliton] = Recent(12)
"""Room for the soliton in view, four pins and four neighbours."""


def recall(source: Problem, final: bool = False) -> Generator[None, None, solutions.Soliton]:
    """`soliton = yield from recall(summary.source)`. Unless it is `final`, more digits may be to come."""
    if (soliton := solitons.get(source)) and (soliton.final or not final):
        return soliton
    for step in solutions.solve_steps(source.equation, source.code, source.settings):
        if isinstance(step, solutions.Soliton) and (step.final or not final):
            break
        yield None
    assert isinstance(step, solutions.Soliton)
    return solitons.put(source, step)
