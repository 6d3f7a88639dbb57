"""A sweep's rows as a table."""

from __future__ import annotations

from decimal import Context, Decimal

from rich.text import Text
from textual import events
from textual.widgets import DataTable

from gapsol_tui.explorer import wording
from gapsol_tui.features.sweep.plot import axis_label, mark, rate_bound
from gapsol_tui.features.sweep.selection import HEADINGS, Survey
from gapsol_tui.plots import look
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text import naming
from gapsol_tui.toolkit.rows import visible
from solver import sweep
from solver.sweep import Row

_FIRST_TO_GO = ("E", "rate", "A", "N")


class CaseTable(DataTable[Text], can_focus=False):
    """It holds only the rows in sight: `DataTable` takes seconds to fill or sort a large sweep."""

    def __init__(self) -> None:
        super().__init__(cursor_type="row", cursor_foreground_priority="css")
        self._survey, self._doubt, self._top = Survey(), sweep.Doubt(), 0
        self._listed: object = None

    def show(self, survey: Survey, doubt: sweep.Doubt) -> None:
        """Columns that do not fit are left out whole, but never the one that is sorted by."""
        self._survey, self._doubt = survey, doubt
        places = visible(len(survey.shown), survey.cursor, max(self.size.height - 1, 1), self._top)
        self._top, cases = places.start, survey.shown[places.start : places.stop]
        if self._listed != (listed := (cases, survey.column, survey.descending, doubt, self.size.width)):
            self._listed, rows = listed, [_cells(case, doubt, self.size.width // 5) for case in cases]
            heads = dict(HEADINGS)
            heads[survey.column] += look.DIRECTION[1 if survey.descending else -1]
            widths = {name: max(len(cells[name]) for cells in (heads, *rows)) for name in survey.columns}
            for name in _FIRST_TO_GO:
                if sum(widths.values()) + 2 * len(widths) > self.size.width and name != survey.column:
                    widths.pop(name, None)
            self.clear(columns=True)
            room = self.size.width - 1
            for name, width in widths.items():
                if width < room or name == "outcome":
                    head = Text(heads[name], look.STRONG if name == survey.column else look.FAINT)
                    self.add_column(head, width=width, key=name)
                room -= width + 2
            names = [str(column.value) for column in self.columns]
            for case, cells in zip(cases, rows, strict=True):
                self.add_row(
                    *(Text(cells[name], mark(case)[1] if name == "outcome" else "") for name in names)
                )
        self.move_cursor(row=survey.cursor - self._top, scroll=False)

    def on_resize(self) -> None:
        self.show(self._survey, self._doubt)

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()
        if (row := event.style.meta.get("row", -1)) >= 0:
            self._survey.move(self._top + row - self._survey.cursor)
            self.show(self._survey, self._doubt)


def _cells(row: Row, doubt: sweep.Doubt, room: int) -> dict[str, str]:
    """Long numbers are rounded here. Enter opens the case at its exact values."""

    def short(value: Decimal | None, digits: int) -> str:
        if not value:
            return "" if value is None else "0"
        return wording.number(Context(prec=digits).plus(value))

    return {
        "ω": short(row.omega, 6),
        "A": short(row.A, 6),
        "set": " ".join(f"{axis_label(name)}={short(value, 6)}" for name, value in [*row.axes.items()][2:]),
        "code": naming.short_code(row.code, 8),
        "N": short(row.norm, 8),
        "E": short(row.energy, 8),
        "outcome": in_words(doubt.outcome(row), row.threshold, max(room, 11))
        + (", proved" if row.proved else ""),
        "rate": short(row.growth_rate or None, 3) or rate_bound(row),
    }
