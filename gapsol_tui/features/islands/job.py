"""The job behind the Islands view."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import Recent
from gapsol_tui.features.islands.plot import Scene, counted, findings, islands_plot, verdict
from solver import orbit
from solver.analyses import islands
from solver.model import Equation, Progress


class Order(NamedTuple):
    """`source` is the soliton whose orbit is drawn."""

    equation: Equation
    scene: Scene
    source: Problem | None
    size: tuple[int, int]


class Picture(NamedTuple):
    """The first picture of an equation comes before its `findings`."""

    drawing: Text
    headline: Text
    findings: tuple[Text, ...] = ()


_surveys: Recent[Equation, islands.Islands] = Recent(1)


def picture(order: Order) -> Iterator[Picture | None]:
    equation, scene, source, size = order
    found = islands.census(equation)
    count = counted(len(found.parts), orbit.alphabet(equation))
    yield None
    if source:
        scene = scene.with_orbit((yield from recall(source)))
    if not (survey := _surveys.get(equation)):
        yield Picture(islands_plot(equation, scene, None, *size), Text(count))
        for step in islands.island_steps(equation):
            if isinstance(step, Progress):
                yield None
        assert not isinstance(step, Progress)
        survey = _surveys.put(equation, step)
    yield Picture(
        islands_plot(equation, scene, survey, *size),
        Text.assemble(f"{count}, ", verdict(survey.evidence)),
        tuple(findings(survey.evidence)),
    )
