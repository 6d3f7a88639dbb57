"""The tree of h-strips."""

from collections import deque
from dataclasses import replace

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.panes.pane import lines, visible
from gapsol_tui.explorer.panes.rows import Row, direction, find_row, list_rows
from gapsol_tui.explorer.session import STOPPED, Session
from gapsol_tui.explorer.state import Outline, State, Word
from gapsol_tui.explorer.verdicts import LONGEST
from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.textpane import TextPane
from solver.model import MAX_SYMBOLS

_KEYS_AHEAD = 16
_WIDTH_COLUMN = 12


class TreePane(TextPane):
    TITLE = "h-strips"
    HELP = (
        "A node is a strip, with its last symbol, its orientation and its width in ε. Children are in their "
        "true order along the unstable manifold. The arrow is → if the orbit from the strip's right end "
        "collapses upwards (s = +1), and ← if downwards. Leading zeros are more empty wells before the same "
        "soliton; trailing zeros are its deeper brackets. A node that you have visited gets its stability a "
        "moment later: S stable, E exponentially unstable, O oscillatory, ? undecided."
    )
    KEYS = (
        Binding("up,k", "go('up')", "strip", key_display="↑↓", tooltip="go to the strip above"),
        Binding("down,j", "go('down')", tooltip="go to the strip below"),
        Binding("right,l", "go('deeper')", "deeper", key_display="→", tooltip="add a symbol"),
        Binding("left,h", "go('back')", "up", key_display="←", tooltip="drop the last symbol"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._waiting: deque[str] = deque()
        self._at = session.state.problem
        self._trail: Word = ()
        self._listed: tuple[Outline, Word, list[Row]] | None = None
        self._top = 0
        session.verdicts.watchers.append(self.refresh)

    def show(self, state: State) -> None:
        # Waiting keys were meant for the place where they were pressed.
        if state.failure or state.problem != self._at or not self.active:
            self._waiting.clear()
        self._at = state.problem
        self._catch_up()
        outline = self._outline()
        depth = len(self.state.problem.node)
        self.subtitle(f"depth {depth:,}, ε {look.DIRECTION[direction(outline)]}" if outline else "")
        self.refresh()

    def action_go(self, move: str) -> None:
        """A key that outruns the solver waits for its row, so that typing ahead always lands in one place."""
        if len(self._waiting) < _KEYS_AHEAD:
            self._waiting.append(move)
        self._catch_up()

    def on_click(self, event: events.Click) -> None:
        rows = self._rows()
        if (offset := event.get_content_offset(self)) and self._top + offset.y < len(rows):
            self._visit(rows[self._top + offset.y].node(self.state.opened), self.state.opened)

    def _catch_up(self) -> None:
        while self._waiting:
            node, opened, rows = self.state.problem.node, self.state.opened, self._rows()
            move, place = self._waiting[0], find_row(rows, node)
            if move in ("up", "down") and place is None and self.state.progress:
                return
            self._waiting.popleft()
            if move == "deeper" and len(node) < MAX_SYMBOLS:
                ways = (way for way in (opened, self._trail) if way[: len(node)] == node and way != node)
                self._visit(next(ways, (*node, 0))[: len(node) + 1])
            elif move == "back" and node:
                if self._trail[: len(node)] != node:
                    self._trail = node
                self._visit(node[:-1])
            elif move in ("up", "down") and place is not None:
                place += 1 if move == "down" else -1
                if 0 <= place < len(rows):
                    self._visit(rows[place].node(opened), opened)

    def _visit(self, node: Word, opened: Word | None = None) -> None:
        self._at = replace(self.state.problem, node=node)
        self.session.view(self._at, opened)

    def _outline(self) -> Outline | None:
        outline = self.state.outline
        return outline if outline and outline.fits(self.state.problem) else None

    def _rows(self) -> list[Row]:
        outline, opened = self._outline(), self.state.opened
        if outline is None:
            return []
        if not self._listed or self._listed[0] is not outline or self._listed[1] != opened:
            self._listed = outline, opened, list_rows(outline, opened)
        return self._listed[2]

    def text(self) -> Text:
        state, outline, rows = self.state, self._outline(), self._rows()
        if outline is None:
            return prose(Text(_absence(state), look.FAINT))
        cursor = find_row(rows, state.problem.node)
        deepest = max(range(len(rows)), key=lambda k: rows[k].depth)
        shown = visible(len(rows), deepest if cursor is None else cursor, self.size.height, self._top)
        self._top = shown.start
        # Indentation is counted from the shallowest row in sight, and stops before it meets the widths.
        room = max(self.size.width - _WIDTH_COLUMN - 7, 0)
        depths = [rows[k].depth for k in shown] or [0]
        step = 2 if 2 * (max(depths) - min(depths)) <= room else 1
        base = max(min(depths), min(max(depths) - room // step, len(state.problem.node)))
        # While the brackets are of another M, these widths would contradict them.
        owner = state.problem if state.found or not state.result else state.result.problem
        M = state.brackets[0].depth - owner.lead if state.brackets else None
        return lines(
            self._draw(
                rows[k], min(max(rows[k].depth - base, 0) * step, room), k == cursor, M, M == outline.M
            )
            for k in shown
        )

    def _draw(self, row: Row, indent: int, highlighted: bool, M: int | None, measured: bool) -> Text:
        name = f"{row.child.symbol:>2}" if row.depth else f"0×{M or 'M'}"
        pointer, fold = look.POINTER if highlighted else " ", look.OPEN if row.open else look.CLOSED
        left = f"{pointer} {' ' * indent}{fold} {name}"
        right = f"{look.ORIENTATION[row.child.s]} {wording.rough(row.child.width):<8}" if measured else ""
        text = Text(left, look.STRONG if row.open else "")
        if row.depth <= 2 * LONGEST:
            problem = replace(self.state.problem, node=row.node(self.state.opened))
            if found := self.session.verdicts.get(problem.equation, problem.code):
                glyph, style = look.VERDICTS[found.verdict]
                text.append(f" {glyph}", "" if highlighted else style)
        text.pad_right(max(self.size.width - len(right) - len(text), 0))
        text.append(right, "" if highlighted else look.FAINT)
        if highlighted:
            text.stylize(f"{look.ACCENT} {look.CURSOR}" if self.active else look.ACCENT)
        text.truncate(self.size.width, overflow="ellipsis")
        return text


def _absence(state: State) -> str:
    if state.progress:
        return ""
    if state.failure == STOPPED or (state.current and state.current.brackets):
        return "Stopped before the tree was found."
    if state.current and state.current.soliton and state.current.soliton.note:
        return f"No tree. {state.current.soliton.note}"
    return "No tree at these parameters. Press p to change them."
