"""The spectrum of a periodic state against the Bloch phase, as charts and in words."""

import math
from collections.abc import Iterator

from rich.text import Text

from gapsol_tui.features.stability.modes_plot import MARKS
from gapsol_tui.features.stability.plot import VERDICT_WORDS
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Point
from gapsol_tui.plots.chart import Chart, Curve, beside
from gapsol_tui.plots.legend import legend
from gapsol_tui.plots.ticks import pi_ticks
from solver.analyses.stability import PeriodicStability
from solver.files import number_text

KINDS = {1: "signature +1", -1: "signature −1", 0: "unstable"}


def by_signature(found: PeriodicStability) -> dict[int, list[tuple[float, complex]]]:
    """The phase and λ of every eigenvalue but 0."""
    points: dict[int, list[tuple[float, complex]]] = {krein: [] for krein in KINDS}
    for wave in found.waves:
        for z, krein in zip(wave.eigenvalues, wave.krein, strict=True):
            points[krein] += [(wave.phase, z)] if z else []
    return points


def growth_curve(found: PeriodicStability) -> list[Point]:
    """The fastest growth at each phase. It drops straight to 0 beside a bubble, whose ends are not known."""
    curve: list[Point] = []
    for wave in found.waves:
        if curve and curve[-1][0] and bool(curve[-1][1]) != bool(wave.growth_rate):
            curve.append((wave.phase if wave.growth_rate else curve[-1][0], 0))
        curve.append((wave.phase, wave.growth_rate))
    return curve


def periodic_plot(found: PeriodicStability, width: int, height: int) -> Text:
    """Im λ beside the greatest Re λ, over a line that names the colours."""
    half, phases = width // 2, (0, math.pi)
    dots = [
        Curve([phase for phase, _ in points], [z.imag for _, z in points], MARKS[krein][1], joined=False)
        for krein, points in by_signature(found).items()
    ]
    left = Chart(dots, phases, (0, found.highest), pi_ticks, ylabel="Im λ against the phase")
    x, y = zip(*growth_curve(found), strict=True)
    growth = Curve(x, y, look.BAD if found.eigenvalue else look.PROVED)
    top = 1.1 * max(found.growth_rate, found.threshold)
    right = Chart([growth], phases, (0, top), pi_ticks, ylabel="greatest Re λ")
    charts = beside(left.render(half - 1, height - 1), right.render(width - half, height - 1), half)
    return Text("\n").join([charts, legend(("⠂", MARKS[krein][1], kind) for krein, kind in KINDS.items())])


def periodic_lines(found: PeriodicStability) -> Iterator[Text]:
    """The verdict with its threshold, the fastest eigenvalue, and the count."""
    threshold = f"{found.threshold:.3g}".replace("e-0", "e-")
    word = VERDICT_WORDS.get(found.verdict, found.verdict)
    above = f"{'some' if found.eigenvalue else 'no'} wave numbers have Re λ > {threshold}"
    yield Text.assemble((word, f"{look.STRONG} {look.VERDICTS[found.verdict][1]}"), f": {above}")
    if shown := found.shown():
        re, im, phase, k = map(number_text, shown)
        yield Text(f"fastest: λ = {re}" + (f" ± {im}i" if shown[1] else ""))
        yield Text(f"at the phase {phase}, k = {k}")
    if count := found.real_at_least:
        yield Text(f"at least {count} real eigenvalue{'s' if count > 1 else ''} at each phase")
