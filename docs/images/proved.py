"""Draw where all codes are proved, over the coded regions: `python docs/images/proved.py`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from solver import Equation, NoSolutionError, coded_regions, prove_all_codes, spectrum

DEPTHS = range(-1, -13, -1)
HEIGHTS = 0.01, 0.05, 0.12, 0.22, 0.35, 0.5, 0.65, 0.8, 0.92, 0.99
"""The points of each gap, as fractions of the way from its lower edge to its upper."""
MOST_WORDS = 700
ROW = 1 / 3
SHADES = {True: "#a9c4e2", False: "#e8e8e8"}


def is_proved(omega: float, A: float) -> bool:
    try:
        prove_all_codes(Equation(omega, A), most_words=MOST_WORDS)
    except NoSolutionError as error:
        print(f"ω = {omega}, A = {A}: {error}", flush=True)
        return False
    print(f"ω = {omega}, A = {A}: proved", flush=True)
    return True


def draw() -> Figure:
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "ω", "ylabel": "A"})
    for A in np.arange(-ROW, DEPTHS[-1] - 0.5, -ROW).round(4):
        first, second = spectrum(A).gaps[:2]
        for stretch in coded_regions(Equation(0, A), [A], (first.lower, second.upper), 0.05):
            axes.barh(A, stretch.upper - stretch.lower, ROW, stretch.lower, color=SHADES[bool(stretch.coded)])
    points = [
        (round(gap.lower + height * gap.width, 3), A)
        for A in DEPTHS
        for gap in spectrum(A).gaps[:2]
        for height in HEIGHTS
    ]
    proved = np.array([is_proved(*point) for point in points])
    handles = [
        *axes.plot(*np.array(points)[proved].T, "o", ms=4, color="#12355b", label="all codes proved"),
        *axes.plot(*np.array(points)[~proved].T, "x", ms=4, color="#b5402a", label="not proved"),
        Patch(color=SHADES[True], label="looks coded"),
        Patch(color=SHADES[False], label="the rest of the gap"),
    ]
    for gap in spectrum(-9.5).gaps[:2]:
        axes.text((gap.lower + gap.upper) / 2, -9.5, f"gap {gap.index}", ha="center", va="center")
    axes.legend(handles=handles, loc="upper left", frameon=False)
    axes.use_sticky_edges = False
    return figure


if __name__ == "__main__":
    draw().savefig(Path(__file__).with_suffix(".png"), dpi=110)
