"""The brackets of the search, a row to a level."""

from rich.text import Text
from textual.binding import Binding
from textual.timer import Timer

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.pane import TextPane
from gapsol_tui.explorer.panes.interval import bar, ends
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.plots import look
from gapsol_tui.toolkit.rows import lines, visible

REPLAY_SECONDS = 0.7


class BracketPane(TextPane):
    TITLE = "Brackets"
    HELP = (
        "Each row is a bracket zoomed to full width, and ends with its true width. Its children are "
        f"{look.BAR_CHILD}, and the one that becomes the next row is {look.BAR_CHOSEN}; a thin child still "
        "gets a cell. Below are the ends l and r of the marked row, with their common digits dimmed, or as "
        "offsets from ε where the digits cannot tell them apart."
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
        self._top = 0
        self._replay: Timer | None = None

    def show(self, state: State) -> None:
        if state.level is None:
            self._pause()
        count = len(state.brackets)
        if state.found:
            self.subtitle(f"{count:,} so far")
        elif count and not state.current:
            self.subtitle("last good" if state.failure else "solving")
        else:
            self.subtitle(f"level {self.state.marked:,} of {count - 1:,}" if count else "")
        self.refresh()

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

    def text(self) -> Text:
        state, (width, height) = self.state, self.size
        brackets, marked = state.brackets, self.state.marked
        if not brackets:
            return Text(
                "No brackets: the strips did not lead to this soliton." if state.current else "", look.FAINT
            )
        origin = "centre" if state.problem.settings.method == "paper" else "anchor"
        left, right = ends(brackets[marked], width - 2, origin if state.found else "ε")
        foot = [
            Text.assemble(("l ", f"{look.STRONG} {look.LEFT_END}"), left),
            Text.assemble(("r ", f"{look.STRONG} {look.RIGHT_END}"), right),
        ]
        room = max(height - len(foot), 1)
        shown = visible(len(brackets), marked, room, self._top)
        self._top = shown.start

        names = [wording.word(brackets[k].word, max(width // 4, 7)) for k in shown]
        if width < 44:
            names = [str(brackets[k].word[-1]).rjust(2) if k else f"0×{brackets[0].depth}" for k in shown]
        widths = [wording.rough(brackets[k].width) for k in shown]
        name_room, width_room = max(map(len, names)), max(7, *map(len, widths))
        rows = [
            Text.assemble(
                (
                    f"{look.POINTER if k == marked else ' '} {name:<{name_room}} ",
                    look.ACCENT if k == marked else "",
                ),
                bar(brackets[k], width - name_room - width_room - 4),
                (f" {size}", look.ACCENT if k == marked else look.FAINT),
            )
            for k, name, size in zip(shown, names, widths, strict=True)
        ]
        return lines([*rows, *[Text()] * (room - len(rows)), *foot])
