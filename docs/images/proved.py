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
LARGEST, SMALLEST = Decimal("0.5"), Decimal("0.125")
MOST_WORDS = 30
ROW = 1 / 3
SHADES = {True: "#a9c4e2", False: "#e8e8e8"}
PROVED = {"facecolor": "#12355b", "edgecolor": "#5d7fa6", "linewidth": 0.2}


def gap_of(omega: Decimal, A: Decimal) -> int:
    """1, 2, or else 0."""
    return sum(gap.index for gap in spectrum(A).gaps[:2] if gap.lower < omega < gap.upper)


def proved_squares(omega: Decimal, A: Decimal, side: Decimal) -> Iterator[Box]:
    """The square with this lower left corner, or those of its parts that are proved."""
    box = Box(Interval(omega, omega + side), Interval(A, A + side))
    gaps = {gap_of(*corner) for corner in product(*box)}
    if gaps in ({1}, {2}):
        try:
            if finished(all_codes_in_box(box.centre(Equation(0, 0)), MOST_WORDS, None, box)):
                print(f"proved: ω in {box.omega}, A in {box.A}", flush=True)
                yield box
                return
        except NoSolutionError:
            pass
    if side > SMALLEST and any(gaps):
        for i, j in product((0, side / 2), repeat=2):
            yield from proved_squares(omega + i, A + j, side / 2)


def draw() -> Figure:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "ω", "ylabel": "A"})
    for A in np.arange(-ROW, DEEPEST - 0.1, -ROW).round(4):
        first, second = spectrum(A).gaps[:2]
        for stretch in coded_regions(Equation(0, A), [A], (first.lower, second.upper), 0.05):
            axes.barh(A, stretch.upper - stretch.lower, ROW, stretch.lower, color=SHADES[bool(stretch.coded)])
    count = int(-DEEPEST / LARGEST)
    for row, column in product(range(-2, -count - 1, -1), range(-count, count)):
        for omega, A in proved_squares(column * LARGEST, row * LARGEST, LARGEST):
            side = float(omega.upper - omega.lower)
            axes.add_patch(Rectangle((float(omega.lower), float(A.lower)), side, side, **PROVED))
    handles = [
        Patch(label="all codes proved", **PROVED),
        Patch(color=SHADES[True], label="looks coded"),
        Patch(color=SHADES[False], label="the rest of the gap"),
    ]
    for gap in spectrum(DEEPEST).gaps[:2]:
        axes.text((gap.lower + gap.upper) / 2, DEEPEST - 0.45, f"gap {gap.index}", ha="center", va="center")
    axes.legend(handles=handles, loc="upper left", frameon=False)
    axes.use_sticky_edges = False
    return figure


if __name__ == "__main__":
    draw().savefig(Path(__file__).with_suffix(".png"), dpi=110)
