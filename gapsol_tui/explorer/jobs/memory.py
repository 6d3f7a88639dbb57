"""The worker's last few solitons, so that a view can ask about one without solving it again."""

from collections.abc import Generator
from typing import TYPE_CHECKING

from gapsol_tui.explorer.state import Problem

if TYPE_CHECKING:
    from solver.soliton import Soliton

_KEPT = 8
_solitons: dict[Problem, "Soliton"] = {}


def remember(source: Problem, soliton: "Soliton") -> None:
    _solitons.pop(source, None)
    _solitons[source] = soliton
    if len(_solitons) > _KEPT:
        del _solitons[next(iter(_solitons))]


def remembered(source: Problem) -> "Soliton | None":
    return _solitons.get(source)


def recall(source: Problem) -> Generator[None, None, "Soliton"]:
    """`soliton = yield from recall(summary.source)`. More digits may be still to come."""
    from solver.soliton import Soliton
    from solver.solving import solve_steps

    if soliton := remembered(source):
        remember(source, soliton)
        return soliton
    for step in solve_steps(source.equation, source.code, source.settings):
        if isinstance(step, Soliton):
            break
        yield None
    assert isinstance(step, Soliton)
    remember(source, step)
    return step
