"""The tree of h-strips."""

from collections import deque
from dataclasses import replace

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes.rows import Row, direction, find_row, list_rows
from gapsol_tui.explorer.session import STOPPED, Session
from gapsol_tui.explorer.state import Outline, State, Word
from gapsol_tui.explorer.verdicts import LONGEST
from gapsol_tui.plots import look
from gapsol_tui.toolkit.rows import Remark, visible
from gapsol_tui.toolkit.tree import INDENT, TreeWindow, Twig
from solver.model import MAX_SYMBOLS

_KEYS_AHEAD = 16
_ROW_WIDTH = 18
"""The cells that a row needs, without its indentation."""


class TreePane(Pane):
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
        self._tree, self._absence = TreeWindow(), Remark()
        session.verdicts.watchers.append(self._paint)

    def compose(self) -> ComposeResult:
        yield self._absence
        yield self._tree

    def on_resize(self) -> None:
        self._paint()

    def show(self, state: State) -> None:
        # Waiting keys were meant for the place where they were pressed.
        if state.failure or state.problem != self._at or not self.active:
            self._waiting.clear()
        self._at = state.problem
        self._catch_up()
        outline = self._outline()
        depth = len(self.state.problem.node)
        self.subtitle(f"depth {depth:,}, ε {look.DIRECTION[direction(outline)]}" if outline else "")
        self._paint()

    def action_go(self, move: str) -> None:
        """A key that outruns the solver waits for its row, so that typing ahead always lands in one place."""
        if len(self._waiting) < _KEYS_AHEAD:
            self._waiting.append(move)
        self._catch_up()

    def on_tree_node_selected(self, event: TreeWindow.NodeSelected[int]) -> None:
        for row in self._rows()[event.node.data :][:1]:
            self._visit(row.node(self.state.opened), self.state.opened)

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

    def _paint(self) -> None:
        state, outline, rows = self.state, self._outline(), self._rows()
        self._absence.say(Text("" if outline else _absence(state), look.FAINT))
        if outline is None or not self.size.height:
            self._tree.list_rows((), None)
            return
        cursor = find_row(rows, state.problem.node)
        deepest = max(range(len(rows)), key=lambda k: rows[k].depth)
        shown = visible(len(rows), deepest if cursor is None else cursor, self.size.height, self._top)
        self._top, places = shown.start, list(shown)
        # Indentation is counted from the shallowest row in sight, and stops before it meets the widths.
        room, depths = max(self.size.width - _ROW_WIDTH, 0) // INDENT, [rows[k].depth for k in shown]
        base = max(min(depths), min(max(depths) - room, len(state.problem.node)))
        # The guide lines lead on to the next row of each level.
        below = {rows[k].depth: k for k in reversed(range(shown.stop, len(rows)))}
        places += sorted(k for depth, k in below.items() if base < depth <= depths[-1])[-room - 1 :]
        # While the brackets are of another M, these widths would contradict them.
        owner = state.problem if state.found or not state.result else state.result.problem
        M = state.brackets[0].depth - owner.lead if state.brackets else None
        twigs = []
        for k in places:
            level = min(max(rows[k].depth - base, 0), room)
            width = self.size.width - 1 - INDENT * level
            twigs.append(Twig(level, self._label(rows[k], width, M, M == outline.M), k))
        self._tree.list_rows(twigs, cursor)

    def _label(self, row: Row, width: int, M: int | None, measured: bool) -> Text:
        name = f"{row.child.symbol:>2}" if row.depth else f"0×{M or 'M'}"
        right = f"{look.ORIENTATION[row.child.s]} {wording.rough(row.child.width):<8}" if measured else ""
        text = Text(f"{look.OPEN if row.open else look.CLOSED} {name}", look.STRONG if row.open else "")
        if row.depth <= 2 * LONGEST:
            problem = replace(self.state.problem, node=row.node(self.state.opened))
            if found := self.session.verdicts.get(problem.equation, problem.code):
                glyph, style = look.VERDICTS[found.verdict]
                text.append(f" {glyph}", style)
        text.pad_right(max(width - len(right) - len(text), 0))
        text.append(right, look.FAINT)
        text.truncate(max(width, 1), overflow="ellipsis")
        return text


def _absence(state: State) -> str:
    if state.progress:
        return ""
    if state.failure == STOPPED or (state.current and state.current.brackets):
        return "Stopped before the tree was found."
    if state.current and state.current.soliton and state.current.soliton.note:
        return f"No tree. {state.current.soliton.note}"
    return "No tree at these parameters. Press p to change them."
