"""The job behind the soliton's plot."""

from collections.abc import Iterator

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.sampling import sample_profile
from gapsol_tui.plots.soliton import Profile


def profile(
    source: Problem, width: int, window: Limits, level: int | None, log: bool, pins: tuple[Problem, ...]
) -> Iterator[Profile | None]:
    soliton = yield from recall(source)
    others = []
    for pin in pins:
        others.append((yield from recall(pin)))
    yield sample_profile(soliton, width, window, level, log, others)
