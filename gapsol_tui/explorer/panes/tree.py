"""The tree of h-strips."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes.rows import Row, direction, find_row, list_rows
from gapsol_tui.explorer.session import STOPPED, Session
from gapsol_tui.explorer.state import Outline, Result, State, Word
from gapsol_tui.explorer.verdicts import LONGEST
from gapsol_tui.plots import funnel, look
from gapsol_tui.toolkit.rows import Remark, visible
from gapsol_tui.toolkit.tree import INDENT, TreeWindow, Twig
from solver.model import MAX_SYMBOLS, Code, Equation, number

_KEYS_AHEAD = 16
_CODE_WIDTH = 7
"""The fewest cells for the guide lines and the symbol."""


class _Columns(NamedTuple):
    """The cells for each column after the code. One that is left out has none."""

    width: int
    s: int
    verdict: int

    @classmethod
    def fitting(cls, room: int, width: int) -> "_Columns":
        choices = cls(width + 1, 4, 11), cls(width + 1, 3, 8), cls(width + 1, 0, 8), cls(0, 0, 8)
        spare = 2, 2, 0, 0
        fits = (each for each, more in zip(choices, spare, strict=True) if sum(each) + more <= room)
        return next(fits, choices[-1])

    def text(self, width: str, s: str, verdict: Text) -> Text:
        numbers = width.ljust(self.width)[: self.width] + s.rjust(2).ljust(self.s)[: self.s]
        return Text.assemble((numbers, look.FAINT), verdict, " " * (self.verdict - len(verdict)))


class TreePane(Pane):
    TITLE = "h-strips"
    HELP = (
        "A row is a strip: the last symbol of its code, its width in ε, its orientation s, and the "
        "stability of its soliton. Children are in their true order along the unstable manifold. s is +1 "
        "if the orbit from the strip's right end collapses upwards, and -1 if downwards. Leading zeros are "
        "more empty wells before the same soliton; trailing zeros are its deeper brackets. Verdicts fill "
        f"in by themselves, for codes of up to {LONGEST} symbols. First the real eigenvalues are counted, "
        "and … says that the search for complex ones is still to come. Unstable means a real eigenvalue, and "
        "unst. osc. a complex one. Stable (st.) 1e-6 means that nothing grows faster than that. "
        "Click a row, or turn the wheel."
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
        self._looked_from: Result | None = None
        self._wanted: tuple[Equation, list[Code]] | None = None
        self._tree, self._heading = TreeWindow(), Remark()
        session.verdicts.watchers.append(self._paint)

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self._tree

    def on_resize(self) -> None:
        self._paint()

    def show(self, state: State) -> None:
        # Waiting keys were meant for the place where they were pressed.
        if state.failure or state.problem != self._at or not self.active:
            self._waiting.clear()
        self._at = state.problem
        self._catch_up()
        self._paint()
        self.call_after_refresh(self._look_ahead)

    def action_go(self, move: str) -> None:
        """A key that outruns the solver waits for its row, so that typing ahead always lands in one place."""
        if len(self._waiting) < _KEYS_AHEAD:
            self._waiting.append(move)
        self._catch_up()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        event.stop()
        self.action_go("up")

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        event.stop()
        self.action_go("down")

    def on_tree_node_selected(self, event: TreeWindow.NodeSelected[int]) -> None:
        for row in self._rows()[event.node.data :][:1]:
            self._visit(row.node(self.state.opened), self.state.opened)

    def _catch_up(self) -> None:
        while self._waiting:
            node, move = self.state.problem.node, self._waiting[0]
            if move in ("up", "down") and self.state.progress and find_row(self._rows(), node) is None:
                return
            self._waiting.popleft()
            if move == "back" and self._trail[: len(node)] != node:
                self._trail = node
            if target := self._target(move):
                self._visit(*target)

    def _target(self, move: str) -> tuple[Word, Word | None] | None:
        """The node that a move leads to, and the opened one if that stays."""
        node, opened, rows = self.state.problem.node, self.state.opened, self._rows()
        if move == "deeper" and len(node) < MAX_SYMBOLS:
            ways = (way for way in (opened, self._trail) if way[: len(node)] == node and way != node)
            return next(ways, (*node, 0))[: len(node) + 1], None
        if move == "back" and node:
            return node[:-1], None
        if move in ("up", "down") and (place := find_row(rows, node)) is not None:
            place += 1 if move == "down" else -1
            if 0 <= place < len(rows):
                return rows[place].node(opened), opened
        return None

    def _look_ahead(self) -> None:
        """Once for each place, so that a stop holds until the view moves."""
        last, self._looked_from = self._looked_from, None if self.state.progress else self.state.current
        if self._looked_from and self._looked_from is not last:
            self.session.expect(filter(None, map(self._target, ("down", "back", "deeper", "up"))))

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
        if outline is None or self.size.height < 2:
            self._heading.say(Text("" if outline else _absence(state), look.FAINT))
            self.subtitle("")
            self._tree.list_rows((), None)
            return
        cursor = find_row(rows, state.problem.node)
        deepest = max(range(len(rows)), key=lambda k: rows[k].depth)
        shown = visible(len(rows), deepest if cursor is None else cursor, self.size.height - 1, self._top)
        self._top, places = shown.start, list(shown)
        longest = max(7, *(len(wording.rough(rows[k].child.width)) for k in shown))
        columns = _Columns.fitting(self.size.width - 2 - _CODE_WIDTH, longest)
        code_width = max(self.size.width - 1 - sum(columns), 1)
        heads = columns.text("width", "s", Text("stability" if columns.verdict > 8 else "verdict"))
        self._heading.say(
            Text(f" {'code':<{code_width}}{heads.plain}"[: self.size.width].rstrip(), look.FAINT)
        )
        order = f"ε grows {'down' if direction(outline) > 0 else 'up'}wards"
        self.subtitle(f"depth {len(state.problem.node):,}, {order}" if self.size.width > 31 else order)
        # Indentation is counted from the shallowest row in sight, and stops before it meets the widths.
        room, depths = max(code_width - 4, 0) // INDENT, [rows[k].depth for k in shown]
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
            label = self._label(rows[k], code_width - INDENT * level, M)
            twigs.append(Twig(level, label + self._facts(rows[k], columns, M == outline.M), k))
        self._tree.list_rows(twigs, cursor)
        if not (state.progress or state.failure or state.cut_short):
            self._judge(outline, [rows[k] for k in sorted(shown, key=lambda k: abs(k - (cursor or 0)))])

    def _judge(self, outline: Outline, rows: list[Row]) -> None:
        """Ask once for each list, so that a stop holds until the view moves."""
        wanted = self.state.problem.equation, [self._code(row) for row in rows]
        if wanted != self._wanted:
            self._wanted = wanted
            L = max(abs(number(child.symbol)) for child in outline.root.children)
            self.session.verdicts.want_only(*wanted, L)

    def _code(self, row: Row) -> Code:
        """Empty for a row too deep to have a verdict."""
        node = row.node(self.state.opened) if row.depth <= 2 * LONGEST else ()
        return replace(self.state.problem, node=node).code

    def _label(self, row: Row, width: int, M: int | None) -> Text:
        name = f"{row.child.symbol:>2}" if row.depth else funnel.zeros(M) if M else "M zeros"
        text = Text.assemble((name, look.STRONG if row.open else ""))
        text.truncate(max(width, 1), overflow="ellipsis", pad=True)
        return text

    def _facts(self, row: Row, columns: _Columns, measured: bool) -> Text:
        verdict = self.session.verdicts.badge(self.state.problem.equation, self._code(row), columns.verdict)
        width, s = (wording.rough(row.child.width), f"{row.child.s:+d}") if measured else ("", "")
        return columns.text(width, s, verdict)


def _absence(state: State) -> str:
    if state.progress:
        return ""
    if state.failure == STOPPED or (state.current and state.current.brackets):
        return "Stopped before the tree was found."
    if state.current and state.current.soliton and state.current.soliton.note:
        return f"No tree. {state.current.soliton.note}"
    return "No tree at these parameters. Press p to change them."
