"""A sweep's outcomes by code and parameter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gapsol_tui.features.sweep.plot import axis_of, case_map
from gapsol_tui.plots import figures
from gapsol_tui.text import naming
from solver.errors import InputError
from solver.sweep import Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CODES = 200
_MARKS = {
    "stable": (figures.GREEN, 0.25),
    "oscillatory": (figures.ORANGE, 0.5),
    "exponential": (figures.RED, 0.8),
    "undecided": (figures.PURPLE, 0.35),
    "solved": (figures.BLUE, 0.25),
    "failed": (figures.GREY, 0.08),
}
"""Each outcome has its own height as well as its colour."""


def draw_sweep(rows: Sequence[Row], figure: Figure) -> None:
    """A stroke for each case."""
    axis = axis_of(rows)
    if not rows or (axis == "omega" and any(row.A != rows[0].A for row in rows)):
        raise InputError("a map needs cases along one line, of ω or of A: choose one like --where A=-3")
    found = case_map(rows, axis, rows[0].A)
    if len(found.lines) > _MOST_CODES:
        raise InputError(f"a map holds {_MOST_CODES} codes: choose fewer, like --where 'length<5'")
    figure.set_size_inches(6.4, 1.2 + 0.25 * len(found.lines))
    axes = figure.add_subplot(xlabel=r"$\omega$" if axis == "omega" else "$A$", ylabel="code")
    strokes: dict[str, list[tuple[float, int]]] = {}
    for level, line in enumerate(found.lines.values()):
        for row in line:
            name = row.verdict if row.verdict in _MARKS else "solved" if row.status == "ok" else "failed"
            strokes.setdefault(name, []).append((found.place(row), level))
    thickness = min(max(420 / max(map(len, found.lines.values())), 0.3), 4)
    for name, (colour, height) in _MARKS.items():
        if name in strokes:
            x, levels = zip(*strokes[name], strict=True)
            low, high = ([level + side * height / 2 for level in levels] for side in (-1, 1))
            axes.vlines(x, low, high, color=colour, lw=thickness, label=name)
    axes.set_yticks(
        range(len(found.lines)), [figures.code_text(naming.short_code(code)) for code in found.lines]
    )
    axes.set_ylim(len(found.lines) - 0.4, -0.6)
    figure.legend(
        loc="outside upper center",
        ncols=6,
        title=figures.typeset(f"A = {rows[0].A}") if axis == "omega" else None,
    )
