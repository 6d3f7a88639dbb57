"""The plane (ψ, ψ') with its islands. Each dot is computed for the window, so zooming sharpens it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from rich.text import Text

from gapsol_tui.features.islands.options import IslandsOptions
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Cell, Chart, Label
from gapsol_tui.plots.dots import Sheet
from solver import runtime, solutions
from solver.analyses import islands
from solver.model import Code, Equation, Symbol

_MARGIN = 1.2
LAYERS = {
    "u": Text.assemble(("forward", look.FORWARD), " ", ("back", look.BACKWARD)),
    "m": Text("manifold", look.MANIFOLD),
    "w": Text("strip", look.CHOSEN_STRIP),
    "o": Text(f"{look.ORBIT_POINT} orbit", look.SOLITON),
    "s": Text("h-strips", look.H_STRIPS),
    "v": Text("v-strips", look.V_STRIPS),
}
"""The layers that can be switched off, by their keys."""

SYMBOLS_SEEN = 8
"""Later symbols of a word move its strip by less than a dot."""


class Scene(NamedTuple):
    """`word` names the selected h-strip, and `orbit` holds ψ and ψ' at a soliton's wells."""

    options: IslandsOptions
    word: Code = ()
    orbit: tuple[tuple[float, float], ...] = ()

    def with_orbit(self, soliton: solutions.Soliton) -> Scene:
        return self._replace(orbit=tuple((float(point.psi), float(point.dpsi)) for point in soliton.orbit))


def counted(count: int, symbols: Code) -> str:
    return f"{count} {'island' if count == len(symbols) else 'piece'}{'' if count == 1 else 's'}"


def verdict(evidence: islands.Evidence) -> Text:
    """Whether the evidence is for the coding, or which hypotheses fail."""
    if evidence.coded:
        return Text("looks coded")
    failed = [finding.hypothesis for finding in evidence.findings if finding.holds is False]
    names = f"Hypothesis {failed[0]} fails" if len(failed) == 1 else f"Hypotheses {' and '.join(failed)} fail"
    return Text(f"not coded: {names}", look.WARNING)


def findings(evidence: islands.Evidence) -> Iterable[Text]:
    words = {True: ("holds", look.ISLAND), False: ("fails", look.BAD), None: ("untested", look.FAINT)}
    for finding in evidence.findings:
        word, style = words[finding.holds]
        yield Text.assemble((f"Hypothesis {finding.hypothesis} {word}: ", style), finding.detail)


def islands_plot(
    equation: Equation, scene: Scene, survey: islands.Islands | None, width: int, height: int
) -> Text:
    """The picture. It has fixed points once the `survey` is known."""
    found = islands.census(equation)
    xlim, ylim = scene_window(found, scene)
    marks = list(island_marks(found, survey))
    labels = [Label(x, look.FIXED_POINT, look.STRONG, y) for _, x, y, fixed in marks if fixed]
    if "o" in scene.options.layers:
        labels += [Label(x, look.ORBIT_POINT, look.SOLITON, y) for x, y in scene.orbit]
    # A name stands beside its point, so that it hides neither the point nor the orbit.
    aside = 3 * (xlim[1] - xlim[0]) / max(width - 5, 1)

    def beside(x: float) -> float:
        """On the outer side, unless the name would then cross the frame."""
        step = aside if x >= 0 else -aside
        return x + step if xlim[0] < x + 1.5 * step < xlim[1] else x - step

    names = [
        Label(beside(x), f"D{symbol}", look.STRONG, y) for symbol, x, y, _ in marks if symbol is not None
    ]
    painter = partial(_paint, equation, scene)
    return Chart((), xlim, ylim, labels=names + labels, ylabel="ψ' against ψ", painter=painter).render(
        width, height
    )


def island_marks(
    found: islands.Census, survey: islands.Islands | None
) -> Iterator[tuple[Symbol | None, float, float, bool]]:
    """Each island's symbol, a point of it, and whether that is its fixed point."""
    for k, (symbol, part) in enumerate(zip(found.symbols, found.parts, strict=True)):
        point = survey.islands[k].fixed_point if survey else None
        x, y = (float(point.psi), float(point.dpsi)) if point else found.centre(part)
        yield symbol, x, y, point is not None


def scene_window(found: islands.Census, scene: Scene) -> tuple[Limits, Limits]:
    (x, y, size), parts = scene.options.frame, found.parts
    if scene.options.island and (first := (*scene.word, 0)[0]) in found.symbols:
        parts = [parts[found.symbols.index(first)]]
    low, high = islands.shapes.extent(found, parts)
    least = 1e-5 * found.lattice.model.amplitude / np.array([1, found.lattice.grid.medium.length])
    half = np.maximum(_MARGIN * (high - low) / 2, least)
    centre = (low + high) / 2 + half * (x, y)
    (left, bottom), (right, top) = (centre - half * size).tolist(), (centre + half * size).tolist()
    return (left, right), (bottom, top)


def _paint(
    equation: Equation, scene: Scene, xlim: Limits, ylim: Limits, size: tuple[int, int]
) -> Iterator[tuple[int, int, Cell]]:
    sheet, layers = Sheet(xlim, ylim, size), scene.options.layers
    cover = partial(_cover, equation, xlim, ylim, size)
    forward, backward = cover(1), cover(-1)
    both = forward.body & backward.body
    if "u" in layers:
        sheet.fill(forward.edge, look.FORWARD)
        sheet.fill(backward.edge, look.BACKWARD)
    if "m" in layers:
        sheet.line(_manifold(equation), look.MANIFOLD)
    # Filled islands would hide the strips inside them.
    hollow = scene.options.island or scene.options.frame[2] < 1 or "s" in layers or "v" in layers
    sheet.fill(both & (forward.edge | backward.edge) if hollow else both, look.ISLAND)
    for layer, periods, style in ("s", 2, look.H_STRIPS), ("v", -2, look.V_STRIPS):
        if layer in layers:
            sheet.fill(both & cover(periods).body, style)
    if "w" in layers:
        sheet.line(_strip(equation, scene.word), look.CHOSEN_STRIP, cover=not hollow)
    return sheet.cells()


@lru_cache(maxsize=8)
def _cover(
    equation: Equation, xlim: Limits, ylim: Limits, size: tuple[int, int], periods: int
) -> islands.shapes.Cover:
    sheet = Sheet(xlim, ylim, size)
    return islands.shapes.survivors(islands.census(equation).lattice, sheet.x, sheet.y, periods)


@lru_cache(maxsize=2)
def _manifold(equation: Equation) -> runtime.Array:
    return islands.shapes.unstable_manifold(islands.census(equation).lattice)


@lru_cache(maxsize=8)
def _strip(equation: Equation, word: Code) -> runtime.Array:
    return islands.shapes.h_strip(islands.census(equation), word)
