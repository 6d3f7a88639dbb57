"""The job behind the gallery's small plots."""

import math
from collections.abc import Iterator, Sequence

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.figures import Panel
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.plots.tiles import Thumbnail
from solver.decimals import significant
from solver.errors import GapsolError
from solver.settings import Settings

_NORM_DIGITS = 4
_MARGIN = 1.25
"""Periods drawn beyond the code's outer wells."""


def thumbnails(
    panels: Sequence[Panel], wells: int, width: int
) -> Iterator[tuple[Panel, Thumbnail | Failure] | None]:
    """Each code's profile, centred in a window for `wells` symbols, or why it has none."""
    from gapsol_tui.plots.sampling import sample_profile
    from solver.soliton import Soliton
    from solver.solving import solve_steps

    reach = ((wells - 1) / 2 + _MARGIN) * math.pi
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
        centre = (equation.well(1) + equation.well(len(code))) / 2
        profile = sample_profile(step, width, (centre - reach, centre + reach))
        digits = min(_NORM_DIGITS, len(step.shown("norm").as_tuple().digits))
        remark = f"N {wording.number(significant(step.norm, digits))}"
        yield panel, Thumbnail(profile.window, profile.psi, profile.peak, remark)
