"""The brackets of the search, as a funnel, with the marked level magnified."""

import time

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.timer import Timer

from gapsol_tui.explorer.pane import TextPane
from gapsol_tui.explorer.panes.interval import ends
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Result, State
from gapsol_tui.plots import funnel, look
from gapsol_tui.plots.stages import stage_rows
from gapsol_tui.toolkit.rows import lines
from solver.model import MAX_SYMBOLS, Stage

REPLAY_SECONDS = 0.7
_FRAMES, _FRAME_SECONDS = 8, 0.05
_REST_SECONDS = 0.6
"""A result that follows the last one sooner than this is not played: a key is being held."""
_ROWS_FOR_ENDS = 11
"""In a lower pane, l and r go on the border."""
_ROWS_FOR_LABELS = 8
_ROWS_FOR_AXIS = 5
"""A lower pane gives its row to one more bar."""
_WIDE = 46


class BracketPane(TextPane):
    TITLE = "Brackets"
    HELP = (
        "Each bar is a bracket: the launch amplitudes whose orbits follow the word on its left. All share "
        "one logarithmic axis of the distance from the soliton's ε, so each lies inside the one above. If "
        f"there are more levels than rows, {look.EDGE} counts those skipped. Below, the marked one is "
        f"magnified on a linear scale from l to r. Its children are {look.BAR_CHILD}, and the one that "
        f"holds the soliton is {look.BAR_CHOSEN}. Click a bar or turn the wheel to mark a level; click a "
        "child to go to it. Where there are no brackets, the pane lists the stages that led to the soliton, "
        "with the relative error after each of Newton's steps on a logarithmic scale."
    )
    KEYS = (
        Binding("up,k", "step(-1)", "level", key_display="↑↓", tooltip="go to the level above"),
        Binding("down,j", "step(1)", tooltip="go to the level below"),
        Binding("home,g", "jump(0)", key_display="g G", tooltip="go to the first level"),
        Binding("end,G", "jump(-1)", tooltip="go to the last level"),
    )
    SHARED_KEYS = (
        Binding(
            "left_square_bracket",
            "step(-1)",
            "brackets",
            key_display="[ ]",
            tooltip="step back a level, and plot the orbits from l and r",
        ),
        Binding(
            "right_square_bracket", "step(1)", tooltip="step on a level, and plot the orbits from l and r"
        ),
        Binding("r", "replay", "replay", tooltip="replay the levels from the first, or pause"),
        Binding("escape", "leave", key_display="esc", tooltip="plot the soliton alone again"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._title = self.TITLE
        self._replay: Timer | None = None
        self.plays = True
        """Whether the bars are seen to narrow after a solve."""
        self._frames_left = 0
        self._player: Timer | None = None
        self._last: tuple[Result | None, float] = None, 0

    def _play(self, state: State) -> None:
        """Only the bars move. A search that was watched as it ran is not shown again."""
        last, when = self._last
        if state.found:
            self._last = last, time.monotonic()
        fresh = state.current and (not last or last.problem != state.problem)
        if fresh or not state.current or state.level is not None:
            self._frames_left = 0
        if fresh:
            self._last = state.current, time.monotonic()
            if self.plays and self.display and self._last[1] - when > _REST_SECONDS:
                self._frames_left = _FRAMES
                if self._player:
                    self._player.stop()
                self._player = self.set_interval(_FRAME_SECONDS, self._next_frame)

    def _next_frame(self) -> None:
        if self._frames_left:
            self._frames_left -= 1
            self.refresh()
        elif self._player:
            self._player.stop()

    def show(self, state: State) -> None:
        self._play(state)
        if state.level is None:
            self._pause()
        self._frame()
        self.refresh()

    def on_resize(self) -> None:
        self._frame()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        event.stop()
        self.action_jump(max(self.state.marked - 1, 0))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        event.stop()
        self.action_jump(min(self.state.marked + 1, len(self.state.brackets) - 1))

    def on_click(self, event: events.Click) -> None:
        at, result = event.get_content_offset(self), self.state.current
        if at is None or not result or not result.brackets or self.state.found:
            return
        levels = self._levels()
        if 0 <= (row := at.y - self._axis_rows()) < len(levels):
            self.action_jump(levels[row])
        elif 0 <= at.y - self._magnified_row() < 2:
            bracket, before = result.brackets[self.state.marked], len(self._heading())
            cells = funnel.child_cells(bracket.children, self.size.width - before - 2 * funnel.MARGIN)
            if not all(span.start >= 0 for span in cells):
                return
            x = at.x - before - funnel.MARGIN
            away, place = min((max(span[0] - x, x - span[-1]), k) for k, span in enumerate(cells))
            word = bracket.word[result.brackets[0].depth - result.problem.lead :]
            if away <= 1 and len(word) < MAX_SYMBOLS:
                self.session.view(result.problem.at_node((*word, bracket.children[place].symbol)))

    def action_step(self, step: int) -> None:
        """From no level, forward starts at the first, and back at the marked one."""
        self._pause()
        level = self.state.level
        self._go((0 if step > 0 else self.state.marked) if level is None else level + step)

    def action_jump(self, level: int) -> None:
        self._pause()
        self._go(level % max(len(self.state.brackets), 1))

    def action_replay(self) -> None:
        if self._replay:
            self._pause()
        elif self._go(0):
            self._replay = self.set_interval(REPLAY_SECONDS, self._advance)

    def action_leave(self) -> None:
        self.session.step_to(None)

    def _advance(self) -> None:
        level = self.state.level
        if level is not None and level + 1 < len(self.state.brackets):
            self._go(level + 1)
        else:
            self._pause()

    def _pause(self) -> None:
        if self._replay:
            self._replay.stop()
            self._replay = None

    def _go(self, level: int) -> bool:
        result = self.state.current
        if not result or not result.brackets:
            return False
        self.session.step_to(min(max(level, 0), len(result.brackets) - 1))
        return True

    def _frame(self) -> None:
        state, (width, height) = self.state, self.size
        count, title, foot = len(state.brackets), self.TITLE, ""
        if count:
            title += (
                " close in on the launch ε" if width >= _WIDE + 10 else " round ε" if width >= _WIDE else ""
            )
            if state.found:
                title += f", {count:,} so far"
            elif not state.current:
                title += ", last good" if state.failure else ", solving"
            else:
                title += f", level {state.marked:,}{' of ' if width > 28 else '/'}{count - 1:,}"
        elif self._stages():
            title = "How it was reached" + (", and its error" if width >= _WIDE + 10 else "")
            title += "" if state.current else ", last good" if state.failure else ", solving"
        if count and height < _ROWS_FOR_ENDS:
            foot = "  ".join(end.plain for end in self._ends((width - 4) // 2))
            foot = foot if len(foot) <= width - 4 else foot.replace(" ", "").replace("r=", " r=")
        if title != self._title:
            self._title, self.border_title = title, Text(title)
        self.subtitle(foot if len(foot) <= self.outer_size.width - 6 else "")

    def _stages(self) -> tuple[Stage, ...]:
        result = self.state.result
        return result.soliton.stages if result and result.soliton else ()

    def _ends(self, width: int) -> list[Text]:
        state = self.state
        origin = "centre" if state.problem.settings.method == "paper" else "anchor"
        left, right = ends(state.brackets[state.marked], width - 2, origin if state.found else "ε")
        return [
            Text.assemble(("l ", f"{look.STRONG} {look.LEFT_END}"), left),
            Text.assemble(("r ", f"{look.STRONG} {look.RIGHT_END}"), right),
        ]

    def _magnified_row(self) -> int:
        height = self.size.height
        return max(height - 1 - (height >= _ROWS_FOR_LABELS) - 2 * (height >= _ROWS_FOR_ENDS), 2)

    def _axis_rows(self) -> int:
        return int(self.size.height >= _ROWS_FOR_AXIS)

    def _levels(self) -> list[int]:
        return funnel.spread(
            len(self.state.brackets), self.state.marked, self._magnified_row() - self._axis_rows()
        )

    def _heading(self) -> str:
        brackets, (width, height) = self.state.brackets, self.size
        roomy = width >= _WIDE and height >= _ROWS_FOR_LABELS
        name = funnel.name(brackets[self.state.marked], brackets[0], width // 6)
        return f"inside {name}".ljust(width // 6 + 8) if roomy else ""

    def text(self) -> Text:
        state, (width, height) = self.state, self.size
        rows = self._funnel() if state.brackets else []
        if not rows and (stages := self._stages()):
            rows = stage_rows(stages, width, height)
        if state.failure and not state.current:
            rows = [Text(row.plain, look.STALE) for row in rows]
        return lines(row[:width] for row in rows)

    def _funnel(self) -> list[Text]:
        state, (width, height) = self.state, self.size
        played = 1 - self._frames_left / _FRAMES
        rows = funnel.funnel(state.brackets, self._levels(), state.marked, width, bool(state.found), played)
        rows = rows[1 - self._axis_rows() :]
        rows += [Text()] * (self._magnified_row() - len(rows))
        if height >= _ROWS_FOR_LABELS:
            rows += funnel.magnified(state.brackets[state.marked], width, self._heading())
        else:
            rows.append(funnel.magnified_in_one_row(state.brackets[state.marked], width))
        if height >= _ROWS_FOR_ENDS:
            s = state.brackets[state.marked].s
            for end, sign in zip(self._ends(width), (-s, s), strict=True):
                fate = f"its orbit collapses {'upwards' if sign > 0 else 'downwards'}"
                rows.append(end + Text(f"  {fate}" * (len(end) + 2 + len(fate) <= width), look.FAINT))
        return rows
