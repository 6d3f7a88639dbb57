"""A sweep's outcomes by code and parameter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gapsol_tui.features.sweep.gaps import Gaps
from gapsol_tui.features.sweep.plot import CaseMap, axis_label, axis_of, case_map, held_at
from gapsol_tui.plots import figures
from gapsol_tui.plots.finishing import offer_mu
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text import naming
from solver.errors import InputError
from solver.model import Code, code_order
from solver.sweep import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CODES, _MOST_PLANES = 200, 36
_MARKS = {
    "stable": (figures.GREEN, 0.25),
    "oscillatory": (figures.ORANGE, 0.5),
    "exponential": (figures.RED, 0.8),
    "undecided": (figures.PURPLE, 0.35),
    "solved": (figures.BLUE, 0.25),
    "failed": (figures.GREY, 0.08),
}
"""Each outcome has its own height as well as its colour."""


def draw_sweep(rows: Sequence[Row], gaps: Gaps, cosine: bool, figure: Figure) -> None:
    """A stroke for each case; or, at one ω and A, a bar as long as its norm. Each gap has its own panel."""
    axis = axis_of(rows)
    held = held_at(rows[0], axis) if rows else {}
    if not rows:
        raise InputError("there is no case to draw: change --where")
    if any(held_at(row, axis) != held for row in rows):
        _draw_planes(rows, axis, figure)
        return
    found = case_map(rows, axis, held, gaps)
    if len(found.lines) > _MOST_CODES:
        raise InputError(f"a map holds {_MOST_CODES} codes: choose fewer, like --where 'length<5'")
    figure.set_size_inches(6.4, 1.2 + 0.25 * len(found.lines))
    parts: list[list[tuple[Row, int]]] = [[] for _ in found.parts]
    for level, line in enumerate(found.lines.values()):
        for row in line:
            parts[found.part(row)].append((row, level))
    places = [[found.place(row) for row, _ in cases] for cases in parts]
    spans = [max(x) - min(x) for x in places]
    widths = [max(span, sum(spans) / 4) or 1 for span in spans]
    panels = figure.subplots(1, len(parts), sharey=True, squeeze=False, width_ratios=widths)[0]
    for axes, part, cases in zip(panels, found.parts, parts, strict=True):
        axes.set(xlabel={"omega": r"$\omega$", "A": "$A$"}.get(axis, axis_label(axis)), title=part.label)
        _draw_cases(axes, found, cases)
        if cosine and axis == "omega" and not found.single:
            offer_mu(axes, float(held["A"]))
    panels[0].set_yticks(
        range(len(found.lines)), [figures.code_text(naming.short_code(code)) for code in found.lines]
    )
    panels[0].set(ylabel="code", ylim=(len(found.lines) - 0.4, -0.6))
    drawn = {
        name: mark for axes in panels for mark, name in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    names = [name for name in _MARKS if name in drawn]
    threshold = next((row.threshold for row in rows if row.verdict == "stable"), None)
    if axis != "omega" and all(row.omega == rows[0].omega for row in rows):
        held = {"omega": rows[0].omega} | held
    # A is 0 where no formula has it.
    fixed = [f"{axis_label(name)} = {value}" for name, value in held.items() if value or name != "A"]
    figure.legend(
        [drawn[name] for name in names],
        [name if name == "exponential" else in_words(name, threshold) for name in names],
        loc="outside upper center",
        ncols=6,
        title=figures.typeset(", ".join(fixed)) or None,
    )


def check_axes(count: int) -> None:
    if count > 2:
        raise InputError("a map has room for two values that vary: fix the others, like --where 'A=-3'")


def _draw_planes(rows: Sequence[Row], axis: str, figure: Figure) -> None:
    """A panel for each code, with a tile for each case."""
    from matplotlib.collections import PolyCollection

    others = [name for name in held_at(rows[0], axis) if len({row.axes[name] for row in rows}) > 1]
    check_axes(1 + len(others))
    codes: dict[Code, list[Row]] = {code: [] for code in sorted({row.code for row in rows}, key=code_order)}
    if len(codes) > _MOST_PLANES:
        raise InputError(
            f"a map of two values holds {_MOST_PLANES} codes: choose fewer, like --where 'length<4'"
        )
    for row in rows:
        codes[row.code].append(row)
    up = others[0]
    first = [row for row in rows if row.axes[up] == rows[0].axes[up]]
    width, height = _spacing(row.axes[axis] for row in first), _spacing(row.axes[up] for row in rows)
    panels = figures.panels(figure, list(codes), axis_label(axis), axis_label(up))
    for axes, own in zip(panels, codes.values(), strict=True):
        for name, (colour, _) in _MARKS.items():
            if tiles := [
                (float(row.axes[axis]), float(row.axes[up])) for row in own if _outcome(row) == name
            ]:
                corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, height / 2)
                label = name if name == "exponential" else in_words(name, own[0].threshold)
                shapes = np.array(tiles)[:, None] + corners
                axes.add_collection(PolyCollection(list(shapes), color=colour, lw=0.2, label=label))
        axes.margins(0)
        axes.autoscale_view()
    figures.shared_legend(figure, "outside upper center")


def _spacing(values: Iterable[Decimal]) -> float:
    return float(min((b - a for a, b in pairwise(sorted(set(values)))), default=1))


def _outcome(row: Row) -> str:
    return row.verdict if row.verdict in _MARKS else "solved" if row.status == "ok" else "failed"


def _draw_cases(axes: Axes, found: CaseMap, cases: Sequence[tuple[Row, int]]) -> None:
    """Each case comes with the level of its code."""
    place = (lambda row: float(row.norm or 0)) if found.single else found.place
    strokes: dict[str, list[tuple[float, int]]] = {}
    for row, level in cases:
        strokes.setdefault(_outcome(row), []).append((place(row), level))
    thickness = min(max(420 / max(map(len, found.lines.values())), 0.3), 4)
    for name, (colour, height) in _MARKS.items():
        if name in strokes:
            x, levels = zip(*strokes[name], strict=True)
            low, high = ([level + side * height / 2 for level in levels] for side in (-1, 1))
            if found.single:
                axes.barh(levels, x, height, color=colour, label=name)
                axes.set_xlabel(f"norm, at $\\omega = {cases[0][0].omega}$")
            else:
                axes.vlines(x, low, high, color=colour, lw=thickness, label=name)
