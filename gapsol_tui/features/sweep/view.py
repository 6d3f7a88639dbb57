"""A sweep's file as a table or a map, kept up with the file while that grows."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from textwrap import wrap
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.question import Question
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, Problem, State
from gapsol_tui.explorer.stored.folder import DAMAGE
from gapsol_tui.explorer.view import STOPPED, View, complaint
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.sweep.job import MOST_ROWS, Batch, Mark, check_old, read_on
from gapsol_tui.features.sweep.launch import Launcher
from gapsol_tui.features.sweep.options import SweepOptions
from gapsol_tui.features.sweep.plot import axis_label, map_legend, map_margin, map_plot, outcome_words
from gapsol_tui.features.sweep.selection import COLUMNS, Survey
from gapsol_tui.features.sweep.table import CaseTable
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.rows import cut, lines, visible
from solver import sweep
from solver.errors import InputError
from solver.model import Code, Settings
from solver.sweep import EXAMPLE, opened, read_lines

POLL_SECONDS = 1.0
_NOTHING = (
    "No sweep is open.\n\nPress ‹N› to run one: all short codes with their verdicts, at one ω or at many.\n\n"
    "Press ‹O› to open a file from `gapsol sweep`, even one that is still being written."
)
_FILTERS = (
    "Every word must hold. A word is a verdict or status (also unstable, failed), a code like 1,-1, or a "
    f"comparison of omega, A, N, E, rate, real, length, at or set_NAME. ! negates one. For example: {EXAMPLE}"
)


class SweepView(View):
    USES = ()
    TITLE, OUTPUT = "Sweep", "--export"
    HELP = (
        "The cases of a sweep, as a table or as a map by code and ω. A cell of mixed cases shows the worst "
        "in lower case. If the lattice varies too, the map is the chosen case's. A sweep that is started "
        "here goes on behind other views, until ‹x› or the explorer's end stops it; its lines are kept."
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
        Binding("N", "run", "run a sweep", tooltip="start a sweep, or go on with one that was stopped"),
        Binding("m", "toggle_option('map')", "map/table", tooltip="switch between the table and the map"),
        Binding("s", "sort", "sort", tooltip="sort by the next column"),
        Binding("S", "reverse", tooltip="reverse the order"),
        Binding("f,slash", "filter", "filter", tooltip="show only some cases"),
        Binding("less_than_sign,comma", "depth(-1)", tooltip="go to the next lower A"),
        Binding("greater_than_sign,full_stop", "depth(1)", tooltip="go to the next higher A"),
    )

    options: SweepOptions = SweepOptions()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._survey, self._mark, self._top = Survey(), Mark(), 0
        self._table, self._launcher = CaseTable(), Launcher(self._follow, self._launched)
        self._codes: list[Code] = []
        self._old = sweep.OldLines()
        self._doubt: sweep.Doubt | None = sweep.Doubt()
        """None while there are old lines to check."""

    def compose(self) -> ComposeResult:
        yield self.plot
        yield self._table

    def on_mount(self) -> None:
        self.set_interval(POLL_SECONDS, self._poll)

    def open(self, name: str) -> None:
        """Raises `InputError` at once if the file does not begin as a sweep."""
        with opened(Path(name)) as file:
            next(read_lines(file), None)
        self._follow(name)

    def _follow(self, name: str) -> None:
        self.drop()
        self.options, self.order = SweepOptions(os.path.abspath(name), map=self.options.map), None
        self._mark, self._survey, self._old, self._doubt = Mark(), Survey(), sweep.OldLines(), sweep.Doubt()

    def command(self) -> list[str] | None:
        where, found = self.options.filter, self._survey.case_map if self.options.map else None
        if found:
            where = " ".join([where, *(f"{name}={value}" for name, value in found.held.items())]).strip()
        return ["sweep", *replace(self.options, filter=where).arguments()] if self._survey.rows else None

    def restore(self, choices: Mapping[str, Any]) -> None:
        """A filter or a column that is damaged is dropped, and the file is still opened."""
        super().restore(choices)
        survey, saved = self._survey, self.options
        with suppress(InputError):
            survey.narrow(saved.filter)
        if saved.sort in COLUMNS:
            survey.sort(saved.sort, saved.descending)
        self.options = replace(saved, filter=survey.filter, sort=survey.column, descending=survey.descending)

    def wanted(self, state: State) -> object:
        """The file's size and time. A reading that has begun is left to end."""
        if not self.options.file or (self.progress and self.order):
            return self.order
        try:
            status = os.stat(self.options.file)
        except (OSError, ValueError):
            return None if self._launcher.file == self.options.file else "missing"
        return status.st_size, status.st_mtime_ns

    def start(self, order: object) -> None:
        assert self.options.file
        self.ask(partial(read_on, self.options.file, self._mark), self._receive, self._finish)

    def on_unmount(self) -> None:
        self._launcher.stop()

    def action_run(self) -> None:
        if self._launcher.running:
            self.notify(spelt("A sweep is running. Press ‹x› to stop it."), severity="warning")
        else:
            self.session.focus.open(self._launcher.form(self.state.problem.equation))

    def action_stop(self) -> None:
        if self._launcher.running:
            self._launcher.stop()
            self._launched()
        else:
            super().action_stop()

    def _launched(self) -> None:
        if self.state.front == self.TITLE:
            self.show(self.state)

    def on_click(self, event: events.Click) -> None:
        found, cell = self._survey.case_map if self.options.map else None, self.plot.cell_at(event)
        width, before = self.plot.size.width, self._survey.chosen
        if found and cell and 0 <= (line := cell[1] - len(self._warning(width)) - 1) < len(self._codes):
            margin, (low, high) = map_margin(self._codes, width), found.limits
            share = (cell[0] - margin + 0.5) / max(width - margin, 1)
            self._survey.choose_on_map(self._codes[line], low + share * (high - low))
            self.paint()
            if self._survey.chosen is before:
                self.action_open()
        elif event.chain > 1 and not self.options.map:
            self.action_open()

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_move(0, -1)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_move(0, 1)

    def action_move(self, along: int, down: int) -> None:
        if self.options.map:
            self._survey.move_on_map(along, down)
        else:
            self._survey.move(down + along * max(self.size.height - 2, 1))
        self.paint()

    def action_depth(self, step: int) -> None:
        self._survey.move_in_lattice(step)
        self.paint()

    def action_sort(self) -> None:
        names = self._survey.columns
        self._sort(names[(names.index(self.options.sort) + 1) % len(names)], False)

    def action_reverse(self) -> None:
        self._sort(self.options.sort, not self.options.descending)

    def _sort(self, column: str, descending: bool) -> None:
        self._survey.sort(column, descending)
        self.choose(sort=column, descending=descending)

    def action_filter(self) -> None:
        def narrow(text: str) -> None:
            self._survey.narrow(text)
            self.choose(filter=self._survey.filter)

        self.session.focus.open(Question("Filter", _FILTERS, narrow, filter=self._survey.filter))

    def action_open(self) -> None:
        if not (row := self._survey.chosen) or not (shared := self._mark.settings):
            return
        try:
            equation = row.equation(shared)
            settings = Settings(**{field.name: shared[field.name] for field in fields(Settings)})
        except DAMAGE as error:
            self.notify(f"This case's settings are damaged: {error}", severity="warning")
        else:
            self.session.view(Problem(equation, row.code, settings), front=FIRST_VIEW)
            self.session.focus.home()

    def _poll(self) -> None:
        following = self.state.front == self.TITLE and self.failure is not STOPPED
        if following and self.wanted(self.state) != self.order:
            self.show(self.state)

    def _receive(self, batch: Batch) -> None:
        # A worker that was replaced starts its job again, and sends the same rows.
        if batch.fresh or batch.mark.offset > self._mark.offset:
            self._mark = batch.mark
            self._survey.add(batch.rows, batch.fresh, batch.gaps)
            if batch.fresh:
                self._old, self._doubt = sweep.OldLines(), sweep.Doubt()
            if batch.old.points:
                self._old.add(batch.old)
                self._doubt = None

    def _finish(self, failure: Failure | None) -> None:
        if not (failure or self._doubt):
            self.ask(partial(check_old, self._old), self._warn, self._checked)

    def _warn(self, doubt: sweep.Doubt) -> None:
        self._doubt = doubt

    def _checked(self, failure: Failure | None) -> None:
        if failure:
            self._warn(sweep.Doubt(message=f"The lines of gapsol 0.1.0 were not checked: {failure.message}"))
            self.failure = None

    def paint(self) -> None:
        survey = self._survey
        failed = self.failure and self.failure is not STOPPED
        self._table.display = tabled = bool(self.options.file) and not (failed or self.options.map)
        self.plot.styles.height = 1 + len(self._warning(self.size.width)) if tabled else "1fr"
        if tabled:
            self._table.show(survey, self._doubt or sweep.Doubt())
            self.call_after_refresh(self._table.on_resize)
        if self.failure and failed:
            self.plot.say(complaint(self.failure))
        elif not self.options.file:
            self.plot.say(Text(spelt(_NOTHING)))
        else:
            count = f"{len(survey.rows):,} case{'s' * (len(survey.rows) != 1)}"
            if self._mark.number >= MOST_ROWS:
                count += ", the most that are read"
            if survey.filter:
                count = f"{len(survey.shown):,} of {count}: {survey.filter}"
            name = os.path.basename(self.options.file)
            caption = Text.assemble((name if name.isprintable() else repr(name), look.STRONG), f"  {count}")
            if self.failure:
                caption += Text("  ") + complaint(self.failure)
            self.plot.draw(caption, partial(self._drawing))

    def _warning(self, width: int) -> list[Text]:
        message = self._doubt.message if self._doubt else "Checking the lines of gapsol 0.1.0…"
        notes = self._launcher.status, Text(message or "", look.WARNING)
        return [Text(line, note.style) for note in notes for line in wrap(note.plain, max(width, 1))]

    def _drawing(self, width: int, height: int) -> Text:
        warning = self._warning(width)
        return lines([*warning, self._map(width, height - len(warning))] if self.options.map else warning)

    def _map(self, width: int, height: int) -> Text:
        if not (row := self._survey.chosen) or not (found := self._survey.case_map):
            return Text()
        codes = list(found.lines)
        places = visible(
            len(codes), codes.index(row.code), max(height - 4 - (len(found.parts) > 1), 1), self._top
        )
        self._top, codes = places.start, codes[places.start : places.stop]
        self._codes, outcome = codes, outcome_words(row, (self._doubt or sweep.Doubt()).outcome(row))
        values = (f"{axis_label(name)} ≈ {x:.6g}" for name, x in row.axes.items() if x or name != "A")
        here = f"{naming.short_code(row.code)} at {', '.join(values)}: {outcome}"
        legend = map_legend(found, codes)
        return lines([cut(Text(here), width), map_plot(found, codes, row, width), cut(legend, width)])
