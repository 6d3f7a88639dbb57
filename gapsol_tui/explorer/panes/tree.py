"""The tree of codes, which are h-strips where there are any."""

from collections import deque
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.nudging import nudge
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.panes.rows import Row, find_row, list_rows
from gapsol_tui.explorer.session import STOPPED, Session
from gapsol_tui.explorer.state import Outline, Problem, Result, State, Word
from gapsol_tui.explorer.verdicts import LONGEST
from gapsol_tui.plots import alphabet, funnel, look
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.rows import Remark, lines, visible
from gapsol_tui.toolkit.tree import INDENT, TreeWindow, Twig
from solver.model import MAX_LOBES, MAX_SYMBOLS, Code, Equation, number

_FULL_TITLE = "Codes (h-strips)"
_KEYS_AHEAD = 16
_LEAST_CODE = 7
"""The fewest cells for the guide lines and the code."""
_LEAST_ROWS = 7
"""The legend leaves the list so many."""


class _Columns(NamedTuple):
    """The cells for each column after the code. One that is left out has none."""

    state: int
    width: int
    fate: int
    verdict: int

    @classmethod
    def fitting(cls, room: int, code: int, state: int, width: int) -> "_Columns":
        """The fullest that leave `code` cells of the `room`. If none do, the codes are cut instead."""
        state, width = state + 1, width and width + 1
        choices = [cls(state, width, *rest) for rest in ((7 if width else 0, 11), (0, 11), (0, 8))]
        fewer = [cls(state, 0, 0, 11), cls(state, 0, 0, 8)]
        fitting = [each for each in choices + fewer if sum(each) + code <= room]
        fitting += [each for each in choices[-1:] if sum(each) + _LEAST_CODE <= room]
        return (fitting or fewer[-1:])[0]

    def text(self, state: str, width: str, fate: str, verdict: Text) -> Text:
        facts = width.ljust(self.width)[: self.width] + fate.ljust(self.fate)[: self.fate]
        spare = " " * (self.verdict - len(verdict))
        return Text.assemble((state.ljust(self.state), look.SOLITON), (facts, look.FAINT), verdict, spare)


class TreePane(Pane):
    TITLE = "h-strips"
    HELP = (
        "A row is a strip: all the solitons whose codes begin in one way. It gives the code, a mark for each "
        f"lobe of the last symbol's state ({look.LOBES[1]} where ψ > 0, {look.LOBES[-1]} where ψ < 0), the "
        "strip's width in ε, and the stability of the code's soliton. The sketches below show the lobes, not "
        "the true shapes. Children are in their true order along the unstable manifold. In a wide pane, "
        "r end says whether the orbit from the strip's right end rises or falls as it collapses: the paper's "
        "s = +1 or -1. Leading zeros are "
        "more empty wells before the same soliton; trailing zeros are its deeper brackets. Verdicts fill "
        f"in by themselves, for codes of up to {LONGEST} symbols. First the real eigenvalues are counted, "
        "and … says that the search for complex ones is still to come. Unstable means a real eigenvalue, and "
        "unst. osc. a complex one. Stable (st.) 1e-6 means that nothing grows faster than that. "
        "Where there are no strips, the rows are the symbols of each cell, and more… lists the next ones. "
        "Where cells differ, a node's children are those of the next cell, so leading zeros move the code. "
        "Click a row, or turn the wheel."
    )
    KEYS = (
        Binding("up,k", "go('up')", "strip", key_display="↑↓", tooltip="go to the strip above"),
        Binding("down,j", "go('down')", tooltip="go to the strip below"),
        Binding("right,l", "go('deeper')", "deeper", key_display="→", tooltip="add a symbol"),
        Binding("left,h", "go('back')", "up", key_display="←", tooltip="drop the last symbol"),
        Binding("shift+left", "shift(-1)", tooltip="move the code one cell to the left"),
        Binding("shift+right", "shift(1)", tooltip="move the code one cell to the right"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._waiting: deque[str] = deque()
        self._at = session.state.problem
        self._trail: Word = ()
        self._listed: tuple[Outline, Word, int, list[Row]] | None = None
        self._reach = 0
        """The largest number to which an endless alphabet has been opened."""
        self._title = ""
        self._top = 0
        self._looked_from: Result | None = None
        self._wanted: list[tuple[Equation, Code]] | None = None
        self._tree, self._heading, self._legend = TreeWindow(), Remark(), Remark()
        session.verdicts.watchers.append(self._paint)
        session.refusal_watchers.append(self._paint)

    def compose(self) -> ComposeResult:
        yield self._heading
        yield self._tree
        yield self._legend

    def on_resize(self) -> None:
        self._paint()

    def show(self, state: State) -> None:
        # Waiting keys were meant for the place where they were pressed.
        if state.failure or state.problem != self._at or not self.active:
            self._waiting.clear()
        self._at = state.problem
        own = max((abs(number(symbol)) for symbol in state.problem.node), default=0)
        self._reach = min(max(own, self._reach if self._outline() else 0), MAX_LOBES)
        self._catch_up()
        self._paint()
        self.call_after_refresh(self._look_ahead)

    def hint(self) -> str:
        if (outline := self._outline()) and not outline.root:
            return "A row is a code, with a symbol for each well. → adds the next well."
        return super().hint()

    def action_go(self, move: str) -> None:
        """A key that outruns the solver waits for its row, so that typing ahead always lands in one place."""
        if len(self._waiting) < _KEYS_AHEAD:
            self._waiting.append(move)
        self._catch_up()

    def action_shift(self, step: int) -> None:
        nudge(self.session, "first_cell", step)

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
        self._at = self.state.problem.at_node(node)
        self.session.view(self._at, opened)

    def _outline(self) -> Outline | None:
        outline = self.state.outline
        return outline if outline and outline.fits(self.state.problem) else None

    def _rows(self) -> list[Row]:
        outline, opened = self._outline(), self.state.opened
        if outline is None:
            return []
        if not self._listed or self._listed[0] is not outline or self._listed[1:3] != (opened, self._reach):
            self._listed = outline, opened, self._reach, list_rows(outline, opened, self._reach)
        return self._listed[3]

    def _frame(self, outline: Outline | None) -> None:
        problem, width, foot = self.state.problem, self.size.width, ""
        title = _FULL_TITLE if width > len(_FULL_TITLE) + 4 else self.TITLE
        if outline and not problem.equation.alike:
            title = f"Codes from cell {problem.rooted.first_cell:,}"
            foot = "shift+←→ moves the code"
        elif outline and outline.root:
            foot = f"ε grows {'down' if outline.root.s < 0 else 'up'}wards"
            foot = f"depth {len(problem.node):,}, {foot}" if width > 31 else foot
        elif outline:
            title, foot = "Codes", "no strips here"
        elif self._title.startswith("Codes") and self._title != _FULL_TITLE:
            title = "Codes"
        if title != self._title:
            self._title, self.border_title = title, Text(title)
        self.subtitle(foot)

    def _paint(self) -> None:
        state, outline, rows = self.state, self._outline(), self._rows()
        self._frame(outline)
        if outline is None or self.size.height < 2:
            self._heading.say(Text("" if outline else _absence(state), look.FAINT))
            self._legend.say(Text())
            self._tree.list_rows((), None)
            return
        cursor = find_row(rows, state.problem.node)
        deepest = max(range(len(rows)), key=lambda k: rows[k].depth)
        width, height = self.size
        # The legend's height does not follow the list's, or the screen would be laid out again at a key.
        own = outline.levels[min(max(len(state.problem.node), 1), len(outline.levels)) - 1]
        symbols = alphabet.ordered(own.symbols, own.L)
        spare = min(height - 1 - max(_LEAST_ROWS, len(symbols) + 1 + own.endless), height // 3)
        legend = alphabet.alphabet(symbols, own.L, width, spare)
        self._legend.say(lines(legend))
        shown = visible(len(rows), deepest if cursor is None else cursor, height - 1 - len(legend), self._top)
        self._top, places = shown.start, list(shown)
        longest = max(
            (max(len(wording.rough(strip.width)), 7) for k in shown if (strip := rows[k].strip)), default=0
        )
        lobes = max(len(alphabet.marks(symbol, own.L)) for symbol in symbols)
        lobes = max(lobes, *(len(_marks(rows[k])) for k in shown))
        whole = max(_LEAST_CODE, *(self._whole_width(rows[k], width) for k in shown))
        columns = _Columns.fitting(width - 1, whole, lobes, longest)
        code_width = max(self.size.width - 1 - sum(columns), 1)
        heads = columns.text("", "width", "r end", Text("stability" if columns.verdict > 8 else "verdict"))
        self._heading.say(
            Text(f" {'code':<{code_width}}{heads.plain}"[: self.size.width].rstrip(), look.FAINT)
        )
        # The guide line leads on to the next row.
        places += range(shown.stop, min(shown.stop + 1, len(rows)))
        # While the brackets are of another M, these widths would contradict them.
        owner = state.problem if state.found or not state.result else state.result.problem
        M = state.brackets[0].depth - owner.lead if state.brackets else None
        twigs = []
        for k in places:
            level = min(rows[k].depth, 1)
            label = self._label(rows[k], code_width - INDENT * level, M if outline.root else None)
            twigs.append(Twig(level, label + self._facts(rows[k], columns, M == outline.M), k))
        self._tree.list_rows(twigs, cursor)
        if not (state.progress or state.failure or state.cut_short):
            self._judge(outline, [rows[k] for k in sorted(shown, key=lambda k: abs(k - (cursor or 0)))])

    def _judge(self, outline: Outline, rows: list[Row]) -> None:
        """Ask once for each list, so that a stop holds until the view moves."""
        wanted = [(problem.equation, problem.code) for problem in map(self._problem, rows)]
        if wanted != self._wanted:
            self._wanted = wanted
            self.session.verdicts.want_rows(wanted, outline.levels[0].L)

    def _problem(self, row: Row) -> Problem:
        """It has no code if the row is too deep to have a verdict."""
        judged = row.depth <= 2 * LONGEST and not row.more
        return self.state.problem.at_node(row.node(self.state.opened) if judged else ())

    def _whole_width(self, row: Row, most: int) -> int:
        """The cells for a row's guide line, its whole code and a space."""
        return INDENT + len(row.name(self.state.opened, most)) + 1

    def _label(self, row: Row, width: int, M: int | None) -> Text:
        if row.more:
            return Text(f"more{look.MORE}".ljust(width), look.HINT)
        name = (
            row.name(self.state.opened, width - 1)
            if row.depth
            else funnel.root_name(M or 0, width - 1 if M else 0)
        )
        text = Text.assemble((name, look.STRONG if row.open else ""))
        # What a row shares with its parent is faint, so that the levels stand out.
        text.stylize(look.FAINT, 0, name.rfind(",") + 1)
        text.truncate(max(width, 1), overflow="ellipsis", pad=True)
        return text

    def _facts(self, row: Row, columns: _Columns, measured: bool) -> Text:
        problem = self._problem(row)
        verdict = self.session.verdicts.badge(problem.equation, problem.code, columns.verdict)
        if self.state.failure or self.session.refused:
            verdict = Text(verdict.plain, look.STALE)
        facts = "", ""
        if measured and row.strip:
            facts = wording.rough(row.strip.width), "rises" if row.strip.s > 0 else "falls"
        return columns.text(_marks(row), *facts, verdict)


def _marks(row: Row) -> str:
    return alphabet.marks(row.symbol, row.L) if row.L is not None else ""


def _absence(state: State) -> str:
    if state.progress:
        return ""
    if state.failure == STOPPED or state.current:
        return "Stopped before the tree was found."
    return spelt("No tree at these parameters. Press ‹p› to change them.")
