"""Figures for publication, by matplotlib. What they share, and how one is saved."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.finishing import Finish, finish_figure
from gapsol_tui.plots.ticks import pi_ticks, x_ticks
from gapsol_tui.text import naming
from solver.errors import InputError
from solver.model import Code
from solver.runtime import atomic_write, check_writable, install_hint

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Draw = Callable[["Figure"], None]

SUFFIXES = (".png", ".svg", ".pdf")

# Okabe and Ito's colours. Each comes with its own dashes or mark.
BLUE, RED, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
GREY, PALE = "0.45", "0.88"
LINES = ((BLUE, "-"), (RED, "--"), (GREEN, "-."), (PURPLE, ":"), (ORANGE, "--"))
VERDICTS = {"stable": (GREEN, "-"), "exponential": (RED, "--"), "oscillatory": (ORANGE, ":")}
VERDICTS |= {"undecided": (GREY, "-.")}

_FORMULA = re.compile(r"\b(?:U|W|g(?! = [-\d.,e]+(?:, |$))) = ")
"""The first formula among an equation's terms. A list of numbers for g is none."""
_NO_ROOM = "constrained_layout not applied"
_ITALIC = {"ω": r"$\omega$", "μ": r"$\mu$", "A": "$A$", "V₀": "$V_0$"}
_STYLE: dict[Any, Any] = {
    "axes.titlesize": "medium",
    "axes.formatter.use_mathtext": True,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "text.usetex": False,
    # Journals refuse the default, Type 3.
    "pdf.fonttype": 42,
}


def typeset(text: str) -> str:
    """With true minus signs, powers of ten, and the parameters in italics. Formulas stay as typed."""
    if formula := _FORMULA.search(text):
        return typeset(text[: formula.start()]) + text[formula.start() :].replace("$", r"\$")
    text = re.sub(r"(\d(?:\.\d+)?)e\+?(-?\d+)", lambda m: rf"${m[1]}\times10^{{{int(m[2])}}}$", text)
    text = re.sub(r"(?<![\w{])-(?=[\d.$])", "−", text.replace(r"$1\times", "$"))
    return re.sub(r"\b(ω|μ|A|V₀)(?= =)", lambda m: _ITALIC[m[1]], text)


def code_text(code: str) -> str:
    return re.sub(r",(?!\d{3})", ", ", typeset(code))


def named(name: str) -> str:
    """`1,-1 at ω = 1, A = -3` as a paper would set it."""
    code, _, parameters = name.partition(" at ")
    kind = "" if code[:1].isalpha() else "code "
    return f"{kind}{code_text(code)};  {typeset(parameters)}"


def x_axis(axes: Axes, limits: Limits, period: float, most: int = 9) -> None:
    """Ticks in π if they suit the period. They follow any later limits."""
    from matplotlib.ticker import FixedFormatter, FixedLocator

    def mark(_: Axes) -> None:
        ticks = pi_ticks(axes.get_xbound(), most)
        axes.xaxis.set_major_locator(FixedLocator([x for x, _ in ticks]))
        axes.xaxis.set_major_formatter(FixedFormatter([text.replace("-", "−") for _, text in ticks]))

    if x_ticks(period) is pi_ticks:
        axes.callbacks.connect("xlim_changed", mark)
    else:
        axes.locator_params(axis="x", nbins=most, steps=[1, 2, 5, 10])
    axes.set_xlim(*limits)


def panels(figure: Figure, codes: Sequence[Code], xlabel: str, ylabel: str) -> list[Axes]:
    """One for each code, with shared axes."""
    across = min(len(codes), 2 if len(codes) < 5 else 4)
    down = -(-len(codes) // across)
    figure.set_size_inches(6.4, 1 + down * min(2.6, 6 / across))
    grid: list[Axes] = [*figure.subplots(down, across, sharex=True, sharey=True, squeeze=False).flat]
    for axes, code in zip(grid, codes, strict=False):
        axes.set_title(code_text(naming.short_code(code)))
    for axes in grid[max(len(codes) - across, 0) : len(codes)]:
        axes.set_xlabel(_ITALIC.get(xlabel, xlabel))
        axes.tick_params(labelbottom=True)
    for axes in grid[::across]:
        axes.set_ylabel(_ITALIC.get(ylabel, ylabel))
    for axes in grid[len(codes) :]:
        axes.remove()
    return grid[: len(codes)]


def shared_legend(figure: Figure, place: Any) -> None:
    """With each label of its panels once."""
    marks = {
        name: mark
        for axes in figure.axes
        for mark, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(marks.values(), marks.keys(), loc=place, ncols=4)


def is_figure(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def check_figure(path: Path, *, overwrite: bool = False) -> None:
    """Raise now, before any work, what `save_figure` would."""
    if not find_spec("matplotlib"):
        raise InputError(
            f"a figure needs matplotlib: {install_hint('matplotlib')}, or save the data as .csv", "output"
        )
    check_writable(path, overwrite=overwrite)


def data_path(path: Path) -> Path:
    """It keeps the figure's ending, so that it is never the file of `-o NAME.csv`."""
    return path.with_name(f"{path.name}.csv")


def save_figure(draw: Draw, path: Path, command: str, finish: Finish, *, overwrite: bool = False) -> None:
    """Write it whole or not at all. The `command` that made it goes into the file's metadata."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from gapsol_tui.plots.figure_data import figure_table

    kind = path.suffix.lower().removeprefix(".")
    with rc_context(_STYLE | {"font.size": finish.font_size, "legend.fontsize": finish.font_size * 8 / 9}):
        figure = Figure(figsize=(5.4, 3.4), layout="constrained")
        draw(figure)
        finish_figure(figure, finish)
        with atomic_write(path, overwrite=overwrite) as file, warnings.catch_warnings():
            if finish.size or finish.font_size != Finish().font_size:
                warnings.filterwarnings("error", _NO_ROOM)
            key = "Subject" if kind == "pdf" else "Description"
            try:
                figure.savefig(file, format=kind, dpi=300, metadata={key: command})
            except UserWarning:
                raise InputError(
                    "the figure's text leaves its axes no room: take a larger size or a smaller font", "size"
                ) from None
        if finish.data:
            with atomic_write(data_path(path), overwrite=overwrite) as file:
                file.write(figure_table(figure, command).encode())
