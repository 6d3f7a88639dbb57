"""The job behind the Islands view."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from rich.text import Text

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.features.islands.plot import islands_plot
from gapsol_tui.features.islands.scene import Scene, counted, findings, verdict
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


_last: dict[Equation, islands.Islands] = {}


def picture(order: Order) -> Iterator[Picture | None]:

    equation, scene, source, size = order
    found = islands.census(equation)
    count = counted(len(found.parts), orbit.alphabet(equation))
    yield None
    if source:
        soliton = yield from recall(source)
        scene = scene._replace(orbit=tuple((float(point.psi), float(point.dpsi)) for point in soliton.orbit))
    if equation not in _last:
        yield Picture(islands_plot(equation, scene, None, *size), Text(count))
        for step in islands.island_steps(equation):
            if isinstance(step, Progress):
                yield None
            else:
                _last.clear()
                _last[equation] = step
    survey = _last[equation]
    yield Picture(
        islands_plot(equation, scene, survey, *size),
        Text.assemble(f"{count}, ", verdict(survey.evidence)),
        tuple(findings(survey.evidence)),
    )
