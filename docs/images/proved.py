"""Draw the areas in which all codes are proved, over the coded regions: `python docs/images/proved.py`."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from solver import Equation, NoSolutionError, coded_regions, spectrum
from solver.analyses.proof import Interval
from solver.analyses.proof.all_codes import all_codes_in_box
from solver.analyses.proof.placing import Box
from solver.model.steps import finished

DEEPEST = -12
DEPTHS = {1: (-2, -3, -4, -5, -6, -8, -10, -12), 2: (-10,)}
"""For each gap, the A round which a band of boxes is tried."""
HEIGHT, WIDEST = Decimal("0.06"), Decimal("0.125")
MOST_WORDS = 130
ROW = 1 / 2
SHADES = {True: "#a9c4e2", False: "#e8e8e8"}
PROVED = {"facecolor": "#12355b", "linewidth": 0, "antialiased": False}


def proved_boxes(gap: int, omega: Decimal, width: Decimal, A: int) -> Iterator[Box]:
    """The box that starts at this ω, or those of its halves that are proved."""
    box = Box(Interval(omega, omega + width), Interval(A - HEIGHT / 2, A + HEIGHT / 2))
    gaps = [(spectrum(depth).gaps[gap - 1], end) for end, depth in product(*box)]
    if all(found.lower < end < found.upper for found, end in gaps):
        try:
            proof = finished(all_codes_in_box(box.centre(Equation(0, 0)), MOST_WORDS, None, box))
        except NoSolutionError:
            return
        print(f"ω in {box.omega}, A in {box.A}: {'proved' if proof else 'too wide'}", flush=True)
        if proof:
            yield box
        elif width > WIDEST / 4:
            for start in omega, omega + width / 2:
                yield from proved_boxes(gap, start, width / 2, A)


def draw() -> Figure:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "ω", "ylabel": "A"})
    for A in np.arange(-ROW, DEEPEST - 0.1, -ROW).round(4):
        first, second = spectrum(A).gaps[:2]
        for stretch in coded_regions(Equation(0, A), [A], (first.lower, second.upper), 0.05):
            axes.barh(A, stretch.upper - stretch.lower, ROW, stretch.lower, color=SHADES[bool(stretch.coded)])
    for gap, depths in DEPTHS.items():
        for A, column in product(depths, range(-80, 80)):
            for (low, high), (bottom, _) in proved_boxes(gap, column * WIDEST, WIDEST, A):
                corner = float(low), float(bottom)
                axes.add_patch(Rectangle(corner, float(high - low), float(HEIGHT), **PROVED))
    handles = [
        Patch(label="all codes proved", **PROVED),
        Patch(color=SHADES[True], label="looks coded"),
        Patch(color=SHADES[False], label="the rest of the gap"),
    ]
    for gap in spectrum(DEEPEST).gaps[:2]:
        axes.text((gap.lower + gap.upper) / 2, DEEPEST + 0.7, f"gap {gap.index}", ha="center", va="center")
    axes.legend(handles=handles, loc="upper left", frameon=False)
    axes.use_sticky_edges = False
    return figure


if __name__ == "__main__":
    draw().savefig(Path(__file__).with_suffix(".png"), dpi=110)
