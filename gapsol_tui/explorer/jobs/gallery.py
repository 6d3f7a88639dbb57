"""The job behind the gallery's small plots."""

from collections.abc import Iterator, Sequence

from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.panels import Panel
from gapsol_tui.plots.tiles import Thumbnail
from solver.codes import Code
from solver.equation import Equation
from solver.errors import GapsolError
from solver.settings import Settings


def symbols_of(equation: Equation) -> Iterator[Code]:
    from solver.alphabet import alphabet

    yield alphabet(equation)


def thumbnails(
    panels: Sequence[Panel], wells: int, width: int
) -> Iterator[tuple[Panel, Thumbnail | Failure] | None]:
    """Each code's profile, centred in a window for `wells` symbols, or why it has none."""
    from gapsol_tui.plots.sampling import sample_thumbnail
    from solver.soliton import Soliton
    from solver.solving import solve_steps

    for panel in panels:
        equation, code = panel
        try:
            for step in solve_steps(equation, code, Settings()):
                if isinstance(step, Soliton):
                    break
                yield None
        except GapsolError as error:
            yield panel, Failure(str(error))
            continue
        assert isinstance(step, Soliton)
        yield panel, sample_thumbnail(step, wells, width)
