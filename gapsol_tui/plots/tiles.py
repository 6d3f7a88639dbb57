"""A page of small plots."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import wrap

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, rasterise
from gapsol_tui.plots.chart import Curve


@dataclass(frozen=True, slots=True)
class Thumbnail:
    """A profile over `window`, and a remark to go beside its name."""

    window: Limits
    psi: Curve
    potential: Curve
    peak: float
    remark: str
    period: float


Tile = tuple[str, Thumbnail | str]
"""A name, and a picture or the words in its place."""


def tile_page(
    tiles: Sequence[Tile],
    shape: tuple[int, int],
    cursor: int,
    width: int,
    height: int,
    verdicts: Sequence[Text] = (),
) -> Text:
    """`shape` is the tiles across and down. All have one scale of ψ. Verdicts go under the names."""
    across, (size, gutter) = shape[0], _spacing(shape, width, height)
    if size[0] < 4 or size[1] < 2:
        return Text()
    peak = max((body.peak for _, body in tiles if isinstance(body, Thumbnail)), default=1.0)
    drawn = [
        _tile(tile, verdicts[place] if verdicts else None, peak, place == cursor, *size)
        for place, tile in enumerate(tiles)
    ]
    return Text("\n", no_wrap=True).join(
        Text(" " * gutter).join(parts)
        for start in range(0, len(drawn), across)
        for parts in zip(*drawn[start : start + across], strict=True)
    )


def tile_at(cell: tuple[int, int], shape: tuple[int, int], width: int, height: int) -> int | None:
    """The place of the tile that holds a column and row of the page."""
    size, gutter = _spacing(shape, width, height)
    column, row = cell[0] // max(size[0] + gutter, 1), cell[1] // max(size[1], 1)
    return row * shape[0] + column if column < shape[0] and row < shape[1] else None


def _spacing(shape: tuple[int, int], width: int, height: int) -> tuple[tuple[int, int], int]:
    """A tile's size, and the columns between two."""
    across, down = shape
    gutter = 2 if width >= 20 * across else 1
    return ((width + gutter) // across - gutter, height // down), gutter


def _tile(tile: Tile, verdict: Text | None, peak: float, chosen: bool, width: int, height: int) -> list[Text]:
    name, body = tile
    if len(name) >= width:
        # A code is cut between symbols, and says that it is.
        name = name[: width - 2].rpartition(",")[0] + "," + look.MORE
    title = Text(f"{look.POINTER if chosen else ' '}{name}", look.CURSOR if chosen else look.STRONG)
    rows = [Text.assemble(title)]
    if isinstance(body, str):
        rows += [Text(line, look.FAINT) for line in ["", *wrap(body, width)]]
    else:
        if (spare := width - len(title) - len(body.remark)) > 0:
            rows[0].append(" " * min(spare, 2) + body.remark, look.FAINT)
        if verdict is not None and height > 2:
            rows.append(Text.assemble(" ", verdict if len(verdict) < width else look.MORE))
        room = height - len(rows)
        # Zero goes in the middle of a dot, or the faintest tail would look like a ripple.
        dots, top = room * look.DOTS[1], 1.03 * peak
        ylim = -top * (dots + 1) / (dots - 1), top
        picture = rasterise(body.psi.x, body.psi.y, body.window, ylim, (width, room), True)
        rows += [Text(line, look.ACCENT if chosen else look.SOLITON) for line in picture]
    rows += [Text() for _ in range(height - len(rows))]
    for row in rows:
        row.truncate(width, pad=True)
    return rows[:height]
