"""Leaving out of an update what the terminal shows already: Textual sends a whole pane for one row."""

import re

from rich.cells import cell_len

_MOVE = re.compile(r"(\x1b\[(\d+);(\d+)H)")
_STYLE = re.compile(r"\x1b\[[\d;]*m")


class Shown:
    """What was last written at each place. Every stretch sets its own styles, so any can be left out."""

    def __init__(self) -> None:
        self._rows: dict[int, dict[int, tuple[int, str]]] = {}

    def forget(self) -> None:
        self._rows = {}

    def news(self, update: str) -> str:
        first, *parts = _MOVE.split(update)
        kept = [first]
        for move, y, x, text in zip(*(parts[k::4] for k in range(4)), strict=True):
            row, start, text = self._rows.setdefault(int(y), {}), int(x), text.removesuffix("\n")
            if not text:
                kept.append(move)
            elif row.get(start, (0, ""))[1] != text:
                end = start + cell_len(_STYLE.sub("", text))
                for covered in [other for other, (stop, _) in row.items() if other < end and start < stop]:
                    del row[covered]
                row[start] = end, text
                kept += move, text
        return "".join(kept)
