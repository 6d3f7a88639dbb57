"""What the figures share. The colours are Okabe and Ito's, and each comes with its own dashes or mark."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.ticks import pi_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, RED, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
GREY, PALE = "0.45", "0.88"
LINES = ((BLUE, "-"), (RED, "--"), (GREEN, "-."), (PURPLE, ":"), (ORANGE, "--"))
VERDICTS = {"stable": (GREEN, "-"), "exponential": (RED, "--"), "oscillatory": (ORANGE, ":")}
VERDICTS |= {"undecided": (GREY, "-.")}


def x_in_pi(axes: Axes, limits: Limits, most: int = 9) -> None:
    ticks = pi_ticks(limits, most)
    axes.set_xticks([x for x, _ in ticks], [text.replace("-", "−") for _, text in ticks])
    axes.set_xlim(*limits)
