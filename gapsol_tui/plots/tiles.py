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


Tile = tuple[str, Thumbnail | str]
"""A name, and a picture or the words in its place."""


def tile_page(tiles: Sequence[Tile], shape: tuple[int, int], cursor: int, width: int, height: int) -> Text:
    """`shape` is the tiles across and down. All have one scale of ψ."""
    across, down = shape
    gutter = 2 if width >= 20 * across else 1
    size = (width + gutter) // across - gutter, height // down
    if size[0] < 4 or size[1] < 2:
        return Text()
    peak = max((body.peak for _, body in tiles if isinstance(body, Thumbnail)), default=1.0)
    drawn = [_tile(tile, peak, place == cursor, *size) for place, tile in enumerate(tiles)]
    return Text("\n", no_wrap=True).join(
        Text(" " * gutter).join(parts)
        for start in range(0, len(drawn), across)
        for parts in zip(*drawn[start : start + across], strict=True)
    )


def _tile(tile: Tile, peak: float, chosen: bool, width: int, height: int) -> list[Text]:
    name, body = tile
    if len(name) >= width:
        # A code is cut between symbols, and says that it is.
        name = name[: width - 2].rpartition(",")[0] + "," + look.MORE
    title = Text(f"{look.POINTER if chosen else ' '}{name}", look.CURSOR if chosen else look.STRONG)
    rows = [Text.assemble(title)]
    if isinstance(body, str):
        rows += [Text(line, look.FAINT) for line in ["", *wrap(body, width)]]
    else:
        if len(title) + 2 + len(body.remark) <= width:
            rows[0].append(f"  {body.remark}", look.FAINT)
        # Zero goes in the middle of a dot, or the faintest tail would look like a ripple.
        dots, top = (height - 1) * look.DOTS[1], 1.03 * peak
        ylim = -top * (dots + 1) / (dots - 1), top
        picture = rasterise(body.psi.x, body.psi.y, body.window, ylim, (width, height - 1), True)
        rows += [Text(line, look.ACCENT if chosen else look.SOLITON) for line in picture]
    rows += [Text() for _ in range(height - len(rows))]
    for row in rows:
        row.truncate(width, pad=True)
    return rows[:height]
