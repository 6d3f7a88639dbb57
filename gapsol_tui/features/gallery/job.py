"""The job behind the gallery's small plots."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.gallery.options import Panel, page_alphabets
from gapsol_tui.plots.sampling import sample_thumbnail
from gapsol_tui.plots.tiles import Thumbnail
from solver import solutions
from solver.errors import GapsolError
from solver.model import Alphabets, Equation, Settings


def symbols_of(equation: Equation) -> Iterator[Alphabets]:
    yield page_alphabets(equation)


def thumbnails(
    panels: Sequence[Panel], wells: int, width: int
) -> Iterator[tuple[Panel, Thumbnail | Failure] | None]:
    """Each code's profile, centred in a window for `wells` symbols, or why it has none."""
    for panel in panels:
        equation, code = panel
        try:
            for step in solutions.solve_steps(equation, code, Settings()):
                if isinstance(step, solutions.Soliton):
                    break
                yield None
        except GapsolError as error:
            yield panel, Failure(str(error))
            continue
        assert isinstance(step, solutions.Soliton)
        yield panel, sample_thumbnail(step, wells, width)
