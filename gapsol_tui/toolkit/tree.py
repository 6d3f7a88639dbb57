"""Textual's `Tree`, given only the rows in sight: it builds itself by recursion, and fails when very deep."""

from collections.abc import Sequence
from typing import NamedTuple, Self

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widgets import Tree

from gapsol_tui.plots import look
from gapsol_tui.toolkit.rows import OneStyle

INDENT = 2


class Twig(NamedTuple):
    """A row, and the `data` of its node."""

    level: int
    label: Text
    place: int


class TreeWindow(Tree[int], OneStyle, can_focus=False):
    """The first column is for the pointer, so that the cursor is not told by colour alone."""

    def __init__(self) -> None:
        super().__init__(Text())
        self.show_root, self.auto_expand, self.guide_depth = False, False, INDENT
        self._twigs: Sequence[Twig] = ()
        self._above, self._pointer = 0, -1

    def list_rows(self, twigs: Sequence[Twig], cursor: int | None) -> None:
        """`cursor` is a `place`. Rows past the foot are not seen, but the guide lines lead on to them."""
        if twigs != self._twigs:
            self._twigs, self._above = twigs, twigs[0].level if twigs else 0
            path = [self.clear().root]
            # The first row's ancestors are out of sight.
            for level, label, place in (*(Twig(k, Text(), 0) for k in range(self._above)), *twigs):
                path[level + 1 :] = [path[: level + 1][-1].add(label, place, expand=True, allow_expand=False)]
            self.refresh()
        pointer = next((k for k, twig in enumerate(twigs) if twig.place == cursor), -1)
        if pointer != self._pointer:
            self.refresh(*(Region(0, y, self.size.width, 1) for y in (pointer, self._pointer) if y >= 0))
            self._pointer = pointer

    def refresh(self, *regions: Region, **how: bool) -> Self:
        """Its size does not depend on its rows, so the screen need not be laid out again."""
        return super().refresh(*regions)

    def render_line(self, y: int) -> Strip:
        row = super().render_line(y + self._above)
        if y != self._pointer:
            return Strip([Segment(" ", self.rich_style), *row])
        cursor = self.get_component_rich_style("tree--cursor")
        return Strip(Segment.apply_style(Segment.strip_styles([Segment(look.POINTER), *row]), cursor))
