"""The rows that the tree lists: every child of every node down to the opened one."""

from typing import NamedTuple

from gapsol_tui.explorer.state import Level, Outline, Word
from gapsol_tui.plots import look
from solver.model import MAX_LOBES, Child, Symbol, number


class Row(NamedTuple):
    """The node `opened[: depth - 1] + (symbol,)`, in a cell with L levels; the root has depth 0."""

    depth: int
    symbol: Symbol
    L: int | None
    """None if the row stands for no one state."""
    strip: Child | None
    open: bool
    more: bool = False
    """Whether it stands for this symbol and all the later ones, which are not listed yet."""

    def node(self, opened: Word) -> Word:
        return (*opened[: self.depth - 1], self.symbol) if self.depth else ()

    def name(self, opened: Word, width: int) -> str:
        """The node as a code is typed. If that is longer than `width`, its first symbols are left out."""
        parts = [*map(str, opened[max(self.depth - 1 - width, 0) : self.depth - 1]), str(self.symbol)]
        text = ",".join(parts)
        while len(text) > width and len(parts) > 1:
            del parts[0]
            text = ",".join([look.MORE, *parts])
        return text if self.depth else ""


def list_rows(outline: Outline, opened: Word, reach: int) -> list[Row]:
    """The rows from the top, as deep as the outline follows `opened`. Endless alphabets go on to `reach`."""
    root = outline.root
    above = [Row(0, 0, None, Child(0, root.s, 0, 1, root.width) if root else None, True)]
    below: list[Row] = []
    for depth, level in enumerate(outline.levels[: len(opened) + 1], start=1):
        onward = opened[depth - 1 : depth]
        if outline.path[depth - 1 : depth] != onward:
            onward = ()
        rows = _children(level, depth, onward, reach, outline.path[depth - 1 : depth])
        cut = next((k for k, row in enumerate(rows, start=1) if row.open), len(rows))
        above += rows[:cut]
        below += reversed(rows[cut:])
        if not onward:
            break
    return above + below[::-1]


def _children(level: Level, depth: int, onward: Word, reach: int, asked: Word) -> list[Row]:
    """A symbol that was `asked` for has a row even if the cell lacks it, so that the arrows lead on."""
    symbols, top = level.symbols, max(level.L, *map(number, level.symbols))
    if level.endless:
        symbols += tuple(sign * size for size in range(top + 1, reach + 1) for sign in (1, -1))
    strips = level.strips or (None,) * len(symbols)
    rows = [
        Row(depth, symbol, level.L, strip, (symbol,) == onward)
        for symbol, strip in zip(symbols, strips, strict=True)
    ]
    rows += [Row(depth, symbol, None, None, (symbol,) == onward) for symbol in asked if symbol not in symbols]
    if level.endless and (following := max(top, reach) + 1) <= MAX_LOBES:
        rows.append(Row(depth, following, None, None, False, more=True))
    return rows


def find_row(rows: list[Row], node: Word) -> int | None:
    """The place of a node whose parent is on the way to the opened one; None if it is not listed yet."""
    wanted = (len(node), node[-1] if node else 0)
    return next((k for k, row in enumerate(rows) if (row.depth, row.symbol) == wanted), None)
