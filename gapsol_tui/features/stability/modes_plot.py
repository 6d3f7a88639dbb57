"""The whole spectrum of a soliton, and an eigenfunction, as charts and in words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from rich.text import Text

from gapsol_tui.features.stability.plot import band_cells
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits, Point
from gapsol_tui.plots.chart import Chart, Curve, Label
from gapsol_tui.plots.legend import legend
from gapsol_tui.plots.ticks import Tick, round_values, tick_text, x_ticks
from solver import files
from solver.analyses.stability import Eigenvalue, Modes, Stability, known_parts, listed
from solver.files import number_text

MARKS = {1: ("+", "bold green"), -1: ("−", "bold yellow"), 0: (look.EIGENVALUE, look.BAD)}
"""By Krein signature."""


def place(z: complex) -> Point:
    """Where an eigenvalue is drawn. The gaps are evenly spaced in the square root of Im λ."""
    return math.sqrt(z.imag), z.real


def whole_plot(found: Stability, modes: Modes, chosen: int | None, width: int, height: int) -> Text:
    """The half plane Im λ ≥ 0. The eigenvalue with the `chosen` number is lit."""
    eigenvalues = listed(found, modes)
    marks = [Label(0, "o", look.STRONG, 0)]
    for number, each in sorted(enumerate(eigenvalues, start=1), key=lambda e: (e[0] == chosen, -e[1].krein)):
        (x, y), (glyph, style) = place(each.value), MARKS[each.krein]
        marks += [
            Label(x, glyph, f"{style} {look.CURSOR}" if number == chosen else style, s * y) for s in (-1, 1)
        ]
    reach, top = math.sqrt(modes.highest), 1.25 * max([z.real for z in found.eigenvalues] or [0.8])
    return Chart(
        [],
        (-reach / 50, reach),
        (-top, top),
        xticks=_square_ticks,
        labels=marks,
        ylabel="Re λ against Im λ, on a square-root scale",
        painter=partial(band_cells, [(math.sqrt(a), math.sqrt(b)) for a, b in modes.bands]),
    ).render(width, height)


def _square_ticks(limits: Limits, most: int) -> list[Tick]:
    roots = (root.normalize() for root in round_values((0, limits[1]), most + 1))
    return [(float(root), tick_text(root**2)) for root in roots]


def whole_legend() -> Text:
    (plus, good), (minus, bad) = MARKS[1], MARKS[-1]
    return legend(
        [
            (plus, good, "and"),
            (minus, bad, "Krein signs"),
            (*MARKS[0], "unstable"),
            (look.BAND, look.FORWARD, "bands"),
        ]
    )


def eigenvalue_text(z: complex, error: float) -> str:
    re, im = map(number_text, known_parts(z, error))
    return "λ = " + (f"±{im}i" if not z.real else f"{re} ± {im}i" if z.imag else re)


def entry(each: Eigenvalue) -> str:
    kind = f"Krein signature {each.krein:+}" if each.krein else "unstable"
    return f"{eigenvalue_text(each.value, each.error)}, {kind}"


def entries(eigenvalues: Sequence[Eigenvalue]) -> Iterator[str]:
    digits = len(str(len(eigenvalues)))
    return (f"{number:{digits}}: {entry(each)}" for number, each in enumerate(eigenvalues, start=1))


def modes_text(modes: Modes) -> str:
    count = len(modes.modes)
    return f"{count or 'no'} internal mode{'s' if count > 1 else ''} with Im λ < {modes.highest:g}"


def parts(z: complex, u: Any, v: Any) -> dict[str, Any]:
    """The curves that show an eigenfunction. Only an oscillatory one needs four."""
    if not z.real:
        return {"u": u.real, "v": v.real}
    if not z.imag:
        return {"Re u": u.real, "Im u": u.imag}
    return {"Re u": u.real, "Im u": u.imag, "Re v": v.real, "Im v": v.imag}


def shape_plot(z: complex, shapes: files.Eigenfunctions, index: int, width: int, height: int) -> Text:
    """An eigenfunction over the soliton, which is scaled to the same peak, and a line that names them."""
    curves = {"ψ, scaled": shapes.psi / abs(shapes.psi).max(), **parts(z, *shapes.values[index])}
    styles = dict(zip(curves, (look.LATTICE, look.SOLITON, *look.OVERLAYS[1:]), strict=False))
    first, *rest = (Curve(shapes.x.tolist(), y.tolist(), styles[name]) for name, y in curves.items())
    chart = Chart(
        [first, *reversed(rest)], ylim=(-1.05, 1.05), xticks=x_ticks(shapes.period), ylabel="against x"
    )
    names = legend((look.BAND, style, name) for name, style in styles.items())
    return Text("\n").join([chart.render(width, height - 1), names])
