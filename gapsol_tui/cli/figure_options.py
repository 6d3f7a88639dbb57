"""How any figure is to be set for a paper, as flags and as fields of the export."""

import re
from dataclasses import dataclass
from functools import partial

from gapsol_tui.cli.record import Options, option
from gapsol_tui.plots.finishing import Ends, Finish
from solver.errors import InputError
from solver.numbers import parse_number, parse_whole, quoted

_INCHES = {"in": 1, "cm": 2.54, "mm": 25.4}
_SIZE = re.compile(r"([\d.]+)\s*[x×]\s*([\d.]+)\s*(in|cm|mm)")


def _ends(name: str, text: str) -> Ends:
    if text.count(":") != 1:
        raise InputError(f"{name} is LOW:HIGH, like -5:10 or 0:, not {quoted(text)}", name)
    low, high = (float(parse_number(end, name)) if end.strip() else None for end in text.split(":"))
    if low is not None and high is not None and not low < high:
        raise InputError(f"{name} must rise from LOW to HIGH, but is {quoted(text)}", name)
    return low, high


def _inches(text: str) -> tuple[float, float]:
    if not (found := _SIZE.fullmatch(text.strip().lower())):
        raise InputError(f"size is like 8.6x6cm, 86x60mm or 3.4x2.4in, not {quoted(text)}", "size")
    width, height = (parse_number(side, "size") / _INCHES[found[3]] for side in found.groups()[:2])
    if not (1 <= width <= 20 and 1 <= height <= 20):
        raise InputError("each side of a figure must be from 1 to 20 inches (2.54 to 50.8 cm)", "size")
    return width, height


def _points(value: str | float) -> float:
    if not 4 <= (points := float(parse_number(value, "font-size"))) <= 40:
        raise InputError(f"font-size must be from 4 to 40 points, not {quoted(value)}", "font-size")
    return points


@dataclass(frozen=True)
class FigureOptions(Options):
    GROUP = ("a saved figure",)

    xlim: str = option("", "the limits of x, like -5:10; an empty end stays", "LOW:HIGH")
    ylim: str = option("", "the limits of y, like 0: or 1e-8:10", "LOW:HIGH")
    panel: int | None = option(
        None,
        "the panel that takes the limits, from 1 (default: the first, and those like it)",
        "N",
        parse=partial(parse_whole, field="panel", lowest=1, highest=1000),
    )
    size: str = option("", "the width and the height, like 8.6x6cm or 3.4x2.4in", "WxH")
    font_size: float = option(Finish().font_size, "in points (default: %(default)g)", "PT", parse=_points)
    mu_axis: bool = option(False, "add an axis of μ = ω − A above that of ω, in a branch or a sweep")
    figure_data: bool = option(False, "also save the points that are drawn: for a.pdf, in a.pdf.csv")

    def finish(self) -> Finish:
        """Raises `InputError` if a text cannot be read."""
        return Finish(
            _ends("xlim", self.xlim) if self.xlim else None,
            _ends("ylim", self.ylim) if self.ylim else None,
            self.panel or 0,
            _inches(self.size) if self.size else None,
            self.font_size,
            self.mu_axis,
            self.figure_data,
        )
