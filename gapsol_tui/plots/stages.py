"""The way to a soliton that has no brackets: its stages, and how the error fell in each."""

import math
from collections.abc import Sequence

from rich.text import Text

from gapsol_tui.plots import look
from solver.model import Stage

_LABEL = 11
"""The cells before a bar."""
_DOUBLES = 16


def stage_rows(stages: Sequence[Stage], width: int, height: int) -> list[Text]:
    """With a bar for each error if there is room, and otherwise with the errors in one row."""
    names = [Text.assemble((f"{k} ", look.ACCENT), stage.text) for k, stage in enumerate(stages, start=1)]
    for name in names:
        name.truncate(width, overflow="ellipsis")
    errors = [error for stage in stages for error in stage.errors]
    if len(names) + len(errors) <= height:
        decades = max([_DOUBLES, *(1 + _digits(error) for error in errors)])
        rows = []
        for name, stage in zip(names, stages, strict=True):
            rows += [name, *(_bar(error, decades, width) for error in stage.errors)]
        return rows
    if len(names) >= height:
        names[max(height - 2, 1) : -1] = []
    return [*names, _in_a_row(errors, width)]


def _digits(error: float) -> float:
    return -math.log10(error) if error else _DOUBLES


def _text(error: float) -> str:
    return f"{error:.0e}".replace("e-0", "e-").replace("e+0", "e") if error else "0"


def _bar(error: float, decades: float, width: int) -> Text:
    cells = min(max(round((1 - _digits(error) / (decades + 1)) * (width - _LABEL)), 1), width - _LABEL)
    return Text.assemble(
        (f"{_text(error)} ".rjust(_LABEL), look.FAINT), (look.FUNNEL_BAR * cells, look.FUNNEL)
    )


def _in_a_row(errors: Sequence[float], width: int) -> Text:
    texts = [*map(_text, errors)]
    while len(line := " → ".join(texts)) + len("error ") > width and len(texts) > 3:
        texts[-3:-1] = [look.MORE]
    return Text.assemble(("error ", look.FAINT), (line, look.FUNNEL))
