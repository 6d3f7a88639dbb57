"""A sweep's rows as a table."""

from __future__ import annotations

from decimal import Context, Decimal

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.panes.pane import cut, lines
from gapsol_tui.features.sweep.plot import mark
from gapsol_tui.features.sweep.selection import COLUMNS, Survey
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from solver import sweep
from solver.sweep import Row

_FIRST_TO_GO = ("E", "rate", "A", "N")


def case_table(survey: Survey, places: range, doubt: sweep.Doubt, width: int) -> Text:
    """Columns that do not fit are left out whole, but never the one that is sorted by."""
    heads = {
        name: name + look.DIRECTION[1 if survey.descending else -1] * (name == survey.column)
        for name in COLUMNS
    }
    rows = [_cells(survey.shown[k], doubt) for k in places]
    widths = {name: max(len(cells[name]) for cells in (heads, *rows)) + 2 for name in COLUMNS}
    for name in _FIRST_TO_GO:
        if sum(widths.values()) > width and name != survey.column:
            del widths[name]

    def line(cells: dict[str, str], pointer: str, styles: dict[str, str]) -> Text:
        parts = [(cells[name].ljust(size), styles.get(name, "")) for name, size in widths.items()]
        text = Text.assemble(f"{pointer} ", *parts)
        text.rstrip()
        return cut(text, width)

    drawn = [line(heads, " ", dict.fromkeys(COLUMNS, look.FAINT) | {survey.column: look.STRONG})]
    for k, cells in zip(places, rows, strict=True):
        if k == survey.cursor:
            drawn.append(line(cells, look.POINTER, dict.fromkeys(COLUMNS, look.ACCENT)))
        else:
            drawn.append(line(cells, " ", {"outcome": mark(survey.shown[k])[1]}))
    return lines(drawn)


def _cells(row: Row, doubt: sweep.Doubt) -> dict[str, str]:
    """Long numbers are rounded here. Enter opens the case at its exact ω and A."""

    def short(value: Decimal | None, digits: int) -> str:
        if not value:
            return "" if value is None else "0"
        return wording.number(Context(prec=digits).plus(value))

    return {
        "ω": short(row.omega, 6),
        "A": short(row.A, 6),
        "code": naming.short_code(row.code, 8),
        "N": short(row.norm, 8),
        "E": short(row.energy, 8),
        "outcome": doubt.outcome(row),
        "rate": short(row.growth_rate or None, 3),
    }
