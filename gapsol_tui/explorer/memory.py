"""The worker's last few solitons, so that a view can ask about one without solving it again."""

from __future__ import annotations

from collections.abc import Generator

from gapsol_tui.explorer.state import Problem
from solver import solutions

_KEPT = 8
_solitons: dict[Problem, solutions.Soliton] = {}


def remember(source: Problem, soliton: solutions.Soliton) -> None:
    _solitons.pop(source, None)
    _solitons[source] = soliton
    if len(_solitons) > _KEPT:
        del _solitons[next(iter(_solitons))]


def remembered(source: Problem) -> solutions.Soliton | None:
    return _solitons.get(source)


def recall(source: Problem) -> Generator[None, None, solutions.Soliton]:
    """`soliton = yield from recall(summary.source)`. More digits may be still to come."""

    if soliton := remembered(source):
        remember(source, soliton)
        return soliton
    for step in solutions.solve_steps(source.equation, source.code, source.settings):
        if isinstance(step, solutions.Soliton):
            break
        yield None
    assert isinstance(step, solutions.Soliton)
    remember(source, step)
    return step
