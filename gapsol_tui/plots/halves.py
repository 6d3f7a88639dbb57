"""Pictures in colour, with two pixels to a cell."""

from typing import Literal

from gapsol_tui.plots.chart import Cell

Colours = Literal[0, 16, 256]
"""How many colours a picture may use. With none it is drawn in shades and dots."""

UPPER, LOWER, WHOLE = "▀▄█"


def halves(top: str, bottom: str) -> Cell:
    """The cell for two colours. An empty one is the terminal's background."""
    if top == bottom:
        return " ", top and f"on {top}"  # A space is a third of a block's bytes.
    if not top:
        return LOWER, bottom
    return UPPER, f"{top} on {bottom}" if bottom else top
