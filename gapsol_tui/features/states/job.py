"""The job behind the States view."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from gapsol_tui.explorer.worker.pacing import Recent
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.sampling import reading, sample_state
from gapsol_tui.plots.soliton import Profile
from gapsol_tui.text.backgrounds import Backgrounds
from solver import solutions
from solver.model import Code, Equation, Progress

_DIGITS = 10
"""As many as the view has room for."""


class StateProblem(NamedTuple):
    equation: Equation
    code: Code
    backgrounds: Backgrounds


@dataclass(frozen=True, slots=True)
class Picture:
    """`norm` and `energy` are those of a period; a wall has none."""

    profile: Profile
    norm: Decimal | None
    energy: Decimal | None
    note: str | None


_states: Recent[StateProblem, solutions.BoundedState] = Recent(1)


def picture(problem: StateProblem, width: int, wells: Limits) -> Iterator[Picture | None]:
    state = yield from _recall(problem)
    yield Picture(sample_state(state, width, wells), state.shown("norm"), state.shown("energy"), state.note)


def read(problem: StateProblem, x: float) -> Iterator[str | None]:
    state = yield from _recall(problem)
    yield reading(state, x)


def _recall(problem: StateProblem) -> Generator[None, None, solutions.BoundedState]:
    """Solve, unless only the window or the cursor has moved."""
    if state := _states.get(problem):
        return state
    equation, code, backgrounds = problem
    for step in solutions.state_steps(
        equation, code, *backgrounds.round(code), _DIGITS, periodic=backgrounds.periodic
    ):
        if isinstance(step, Progress):
            yield None
        else:
            state = step
    assert state
    return _states.put(problem, state)
