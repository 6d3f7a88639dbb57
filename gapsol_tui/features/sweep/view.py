"""A sweep's file as a table or a map, kept up with the file while that grows."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import fields
from functools import partial
from pathlib import Path
from textwrap import wrap
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.question import Question
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, Problem, State
from gapsol_tui.explorer.stored.folder import DAMAGE
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.sweep.job import MOST_ROWS, Batch, Mark, check_old, read_on
from gapsol_tui.features.sweep.plot import sheet_legend, sheet_plot
from gapsol_tui.features.sweep.selection import COLUMNS, Survey
from gapsol_tui.features.sweep.table import CaseTable
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.rows import cut, lines, visible
from solver import sweep
from solver.model import Equation, Settings
from solver.sweep import EXAMPLE, opened, read_lines

POLL_SECONDS = 1.0
_NOTHING = (
    "No sweep is open.\n\nPress O to open a file from `gapsol sweep`, even one that is still being written."
)
_FILTERS = (
    "Every word must hold. A word is a verdict or status (also unstable, failed), a code like 1,-1, or a "
    f"comparison of omega, A, N, E, rate or length. ! negates one. For example: {EXAMPLE}"
)


class SweepView(View):
    TITLE, OUTPUT = "Sweep", "--export"
    HELP = (
        "The cases of a sweep, as a table or as a map by code and ω. On the map S is stable, E exponentially "
        "unstable, O oscillatory, ? undecided, . solved and x failed. A cell of mixed cases shows the worst "
        "in lower case. If A varies too, the map is that of the chosen case's A."
    )
    KEYS = (
        Binding("up,k", "move(0, -1)", "choose", key_display="↑↓", tooltip="choose the case or code above"),
        Binding("down,j", "move(0, 1)", tooltip="choose the case or code below"),
        Binding("left,h", "move(-1, 0)", tooltip="go a page back, or left on the map"),
        Binding("right,l", "move(1, 0)", tooltip="go a page on, or right on the map"),
        Binding("H,pageup", "move(-10, 0)", tooltip="go ten times as far back"),
        Binding("L,pagedown", "move(10, 0)", tooltip="go ten times as far on"),
        Binding("g,home", "move(-1000000, 0)", tooltip="go to the start"),
        Binding("G,end", "move(1000000, 0)", tooltip="go to the end"),
        Binding("enter", "open", "open", tooltip="open this soliton in the tree"),
    )
    SHARED_KEYS = (
        Binding("m", "switch", "map/table", tooltip="switch between the table and the map"),
        Binding("s", "sort", "sort", tooltip="sort by the next column"),
        Binding("S", "reverse", tooltip="reverse the order"),
        Binding("f,slash", "filter", "filter", tooltip="show only some cases"),
        Binding("less_than_sign,comma", "depth(-1)", tooltip="go to the next lower A"),
        Binding("greater_than_sign,full_stop", "depth(1)", tooltip="go to the next higher A"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot, self._table, self._survey = Plot(), CaseTable(), Survey()
        self._path, self._mark, self._mapped, self._top = "", Mark(), False, 0
        self._seen: object = None
        self._failure: Failure | None = None
        self._old = sweep.OldLines()
        self._doubt: sweep.Doubt | None = sweep.Doubt()
        """None while there are old lines to check."""

    def compose(self) -> ComposeResult:
        yield self._plot
        yield self._table

    def on_mount(self) -> None:
        self.set_interval(POLL_SECONDS, self._poll)

    def open(self, name: str) -> None:
        """Raises `InputError` at once if the file does not begin as a sweep."""
        with opened(Path(name)) as file:
            next(read_lines(file), None)
        self.drop()
        self._path, self._mark, self._survey, self._seen = os.path.abspath(name), Mark(), Survey(), None
        self._old, self._doubt = sweep.OldLines(), sweep.Doubt()

    def command(self) -> list[str] | None:
        if not self._survey.rows:
            return None
        where, found = self._survey.filter, self._survey.sheet if self._mapped else None
        if found and found.axis == "omega":
            where = f"{where} A={found.held}".strip()
        return ["sweep", "-o", self._path, *["--where", where] * bool(where)]

    def choices(self) -> dict[str, object]:
        survey = self._survey
        order = {"sort": survey.column, "descending": survey.descending}
        return {"file": self._path, "map": self._mapped, "filter": survey.filter, **order}

    def restore(self, choices: Mapping[str, Any]) -> None:
        self._path = str(choices["file"])
        self._mapped = bool(choices["map"])
        self._survey.narrow(choices["filter"])
        if choices["sort"] in COLUMNS:
            self._survey.sort(choices["sort"], bool(choices["descending"]))

    def show(self, state: State) -> None:
        self._poll()
        self._paint()

    def leave(self) -> None:
        self.drop()
        self._seen = None

    def action_move(self, along: int, down: int) -> None:
        if self._mapped:
            self._survey.move_on_map(along, down)
        else:
            self._survey.move(down + along * max(self.size.height - 2, 1))
        self._paint()

    def action_depth(self, step: int) -> None:
        self._survey.move_in_A(step)
        self._paint()

    def action_switch(self) -> None:
        self._mapped = not self._mapped
        self._paint()

    def action_sort(self) -> None:
        names = list(COLUMNS)
        self._survey.sort(names[(names.index(self._survey.column) + 1) % len(names)], False)
        self._paint()

    def action_reverse(self) -> None:
        self._survey.sort(self._survey.column, not self._survey.descending)
        self._paint()

    def action_filter(self) -> None:
        def narrow(text: str) -> None:
            self._survey.narrow(text)
            self._paint()

        self.session.focus.open(Question("Filter", _FILTERS, narrow, filter=self._survey.filter))

    def action_open(self) -> None:
        if not (row := self._survey.chosen) or not (shared := self._mark.settings):
            return
        try:
            equation = Equation(
                row.omega, row.A, **{name: shared[name] for name in ("harmonics", "g", "quintic")}
            )
            settings = Settings(**{field.name: shared[field.name] for field in fields(Settings)})
        except DAMAGE as error:
            self.notify(f"This case's settings are damaged: {error}", severity="warning")
        else:
            self.session.view(Problem(equation, row.code, settings), front=FIRST_VIEW)
            self.session.focus.home()

    def _poll(self) -> None:
        if not self._path or self.state.front != self.TITLE or self.session.link.running(self.TITLE):
            return
        try:
            status = os.stat(self._path)
            seen: object = status.st_size, status.st_mtime_ns
        except (OSError, ValueError):
            seen = "missing"
        if seen != self._seen:
            self._seen = seen
            self.ask(partial(read_on, self._path, self._mark), self._receive, self._finish)

    def _receive(self, batch: Batch) -> None:
        # A worker that was replaced starts its job again, and sends the same rows.
        if batch.fresh or batch.mark.offset > self._mark.offset:
            self._mark = batch.mark
            self._survey.add(batch.rows, batch.fresh)
            if batch.fresh:
                self._old, self._doubt = sweep.OldLines(), sweep.Doubt()
            if batch.old.points:
                self._old.add(batch.old)
                self._doubt = None
            self._paint()

    def _finish(self, failure: Failure | None) -> None:
        self._failure = failure
        if not (failure or self._doubt):
            self.ask(partial(check_old, self._old), self._warn, self._checked)
        self._paint()

    def _warn(self, doubt: sweep.Doubt) -> None:
        self._doubt = doubt
        self._paint()

    def _checked(self, failure: Failure | None) -> None:
        if failure:
            self._warn(sweep.Doubt(message=f"The lines of gapsol 0.1.0 were not checked: {failure.message}"))

    def _paint(self) -> None:
        survey = self._survey
        self._table.display = tabled = bool(self._path) and not (self._failure or self._mapped)
        self._plot.styles.height = 1 + len(self._warning(self.size.width)) if tabled else "1fr"
        if tabled:
            self._table.show(survey, self._doubt or sweep.Doubt())
            self.call_after_refresh(self._table.on_resize)
        if self._failure:
            self._plot.say(Text(f"{look.WRONG} {self._failure.message}", look.BAD))
        elif not self._path:
            self._plot.say(Text(_NOTHING))
        else:
            count = f"{len(survey.shown):,} of " * bool(survey.filter) + f"{len(survey.rows):,} cases"
            count += ", the most that are read" * (self._mark.number >= MOST_ROWS)
            count += f": {survey.filter}" * bool(survey.filter)
            name = os.path.basename(self._path)
            caption = Text.assemble((name if name.isprintable() else repr(name), look.STRONG), f"  {count}")
            self._plot.draw(caption, partial(self._drawing))

    def _warning(self, width: int) -> list[Text]:
        message = self._doubt.message if self._doubt else "Checking the lines of gapsol 0.1.0…"
        return [Text(line, look.WARNING) for line in wrap(message or "", max(width, 1))]

    def _drawing(self, width: int, height: int) -> Text:
        warning = self._warning(width)
        return lines([*warning, self._map(width, height - len(warning))] if self._mapped else warning)

    def _map(self, width: int, height: int) -> Text:
        if not (row := self._survey.chosen) or not (found := self._survey.sheet):
            return Text()
        codes = list(found.lines)
        places = visible(len(codes), codes.index(row.code), max(height - 4, 1), self._top)
        self._top, codes = places.start, codes[places.start : places.stop]
        rate = f" {row.growth_rate:.3g}" if row.growth_rate else ""
        outcome = (self._doubt or sweep.Doubt()).outcome(row)
        here = f"{naming.short_code(row.code)} at ω ≈ {row.omega:.6g}, A ≈ {row.A:.6g}: {outcome}{rate}"
        legend = sheet_legend(case for code in codes for case in found.lines[code])
        return lines([cut(Text(here), width), sheet_plot(found, codes, row, width), cut(legend, width)])
