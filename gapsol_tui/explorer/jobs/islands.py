"""The job behind the Islands view."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from rich.text import Text

from gapsol_tui.explorer.jobs.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots.scene import Scene, counted, findings, verdict
from solver.equation import Equation
from solver.records import Progress

if TYPE_CHECKING:
    from solver.islands.survey import Islands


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


_last: dict[Equation, "Islands"] = {}


def picture(order: Order) -> Iterator[Picture | None]:
    from gapsol_tui.plots.islands import islands_plot
    from solver.alphabet import alphabet
    from solver.islands.census import census
    from solver.islands.survey import island_steps

    equation, scene, source, size = order
    found = census(equation)
    count = counted(len(found.parts), alphabet(equation))
    yield None
    if source:
        soliton = yield from recall(source)
        scene = scene._replace(orbit=tuple((float(point.psi), float(point.dpsi)) for point in soliton.orbit))
    if equation not in _last:
        yield Picture(islands_plot(equation, scene, None, *size), Text(count))
        for step in island_steps(equation):
            if isinstance(step, Progress):
                yield None
            else:
                _last.clear()
                _last[equation] = step
    islands = _last[equation]
    yield Picture(
        islands_plot(equation, scene, islands, *size),
        Text.assemble(f"{count}, ", verdict(islands.evidence)),
        tuple(findings(islands.evidence)),
    )
