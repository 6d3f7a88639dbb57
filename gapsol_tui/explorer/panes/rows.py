"""The rows that the tree lists: every child of every node down to the opened one."""

from typing import NamedTuple

from gapsol_tui.explorer.state import Outline, Word
from gapsol_tui.plots import look
from solver.model import Child


class Row(NamedTuple):
    """The node `opened[: depth - 1] + (child.symbol,)`; the root has depth 0."""

    depth: int
    child: Child
    open: bool

    def node(self, opened: Word) -> Word:
        return (*opened[: self.depth - 1], self.child.symbol) if self.depth else ()

    def name(self, opened: Word, width: int) -> str:
        """The node as a code is typed. If that is longer than `width`, its first symbols are left out."""
        parts = [*map(str, opened[max(self.depth - 1 - width, 0) : self.depth - 1]), str(self.child.symbol)]
        text = ",".join(parts)
        while len(text) > width and len(parts) > 1:
            del parts[0]
            text = ",".join([look.MORE, *parts])
        return text if self.depth else ""


def direction(outline: Outline) -> int:
    """+1 if ε grows down the list, and −1 if it grows upwards.

    Where λ < 0 one more empty well turns the manifold over. An automatic M may change as the highlight moves,
    so the list is laid out by the root's orientation, which keeps every row in its place.
    """
    return -outline.root.s


def list_rows(outline: Outline, opened: Word) -> list[Row]:
    """The rows from the top, as deep as the outline follows `opened`."""
    root = outline.root
    above = [Row(0, Child(0, root.s, 0, 1, root.width), True)]
    below: list[Row] = []
    for depth, children in enumerate(outline.levels[: len(opened) + 1], start=1):
        onward = opened[depth - 1 : depth]
        if outline.path[depth - 1 : depth] != onward:
            onward = ()
        rows = [Row(depth, child, (child.symbol,) == onward) for child in children[:: direction(outline)]]
        cut = next((k for k, row in enumerate(rows, start=1) if row.open), len(rows))
        above += rows[:cut]
        below += reversed(rows[cut:])
        if not onward:
            break
    return above + below[::-1]


def find_row(rows: list[Row], node: Word) -> int | None:
    """The place of a node whose parent is on the way to the opened one; None if it is not listed yet."""
    wanted = (len(node), node[-1] if node else 0)
    return next((k for k, row in enumerate(rows) if (row.depth, row.child.symbol) == wanted), None)
