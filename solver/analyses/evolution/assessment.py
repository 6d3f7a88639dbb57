"""What a finished run shows: its rate of growth, and in words whether it can be believed."""

import math
from collections.abc import Iterator

import numpy as np

from solver.analyses.evolution.box import Box
from solver.analyses.evolution.record import Growth
from solver.analyses.stability.record import Stability
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array

LINEAR = 0.03
"""The deviation up to which the linearised equation is taken to hold."""
_LEAST_FOLDS = 2
_LEAST_POINTS = 12
_MAX_SPREAD = 0.05
_MAX_SCATTER = 0.1
_CUTS = 25
MAX_ERROR = 1e-6
"""The most that N or E may drift, or that the grid may miss of the soliton."""
MAX_RIPPLE = 1e-4
"""The most of Ψ that may reach the highest tenth of the wavenumbers."""
MAX_AT_EDGES = 1e-4
MODE_MATCH = 0.01


def fit_growth(t: Array, deviation: Array) -> Growth | None:
    """The straightest stretch of ln(deviation) that rises by 2 or more, if its thirds agree within 5%."""
    beyond = np.flatnonzero(deviation > LINEAR)
    end = int(beyond[0]) if len(beyond) else len(t)
    kept = np.flatnonzero(deviation[:end] > 0)[:: end // 3000 + 1]
    fits = _fits(t[kept], np.log(deviation[kept]))
    # Of two stretches that are equally straight, the longer says more.
    return min(fits, key=lambda fit: fit.spread / (fit.rate**3 * (fit.stop - fit.start) ** 2), default=None)


def _fits(t: Array, y: Array) -> Iterator[Growth]:
    cuts = np.unique(np.linspace(0, len(t), _CUTS).astype(int))
    for start in cuts:
        for stop in cuts[cuts >= start + _LEAST_POINTS]:
            times, values = t[start:stop], y[start:stop]
            rate = _slope(times, values)
            folds = rate * (times[-1] - times[0])
            if folds < _LEAST_FOLDS:
                continue
            thirds = map(_slope, np.array_split(times, 3), np.array_split(values, 3))
            spread = max(abs(part - rate) for part in thirds)
            level = values - rate * (times - times[0])
            if spread < _MAX_SPREAD * rate and level.std() < _MAX_SCATTER * folds:
                yield Growth(rate, spread, float(times[0]), float(times[-1]), math.exp(level.mean()))


def _slope(t: Array, y: Array) -> float:
    centred = t - t.mean()
    return float(centred @ (y - y.mean()) / (centred @ centred))


def setup_doubts(profile: Profile, box: Box, dt: float, resonant: float) -> Iterator[str]:
    """What is wrong with a grid or a step that the user chose."""
    ends = np.r_[: box.points // 2, -(box.points // 2) : 0]
    inwards = np.where(ends < 0, -1, 1) * box.layer * box.points
    outside = np.abs(profile.at(box.even_x[ends + inwards])[0]).max() / profile.peak
    if outside > MAX_ERROR:
        yield f"The soliton is still {outside:.0e} of its peak at the box's edge: take more periods."
    elif (missed := box.missed(profile)) > MAX_ERROR:
        yield f"The grid misses {missed:.0e} of the soliton: take more than {box.points} points."
    if dt > resonant:
        yield (
            f"A step above {resonant:.2g} resonates with the grid's shortest waves, which can make a false "
            "instability: take a shorter dt."
        )


def run_doubts(box: Box, dt: float, errors: tuple[float, float], ripple: float) -> Iterator[str]:
    """What the run itself has shown."""
    if not max(errors) <= MAX_ERROR:
        name = "norm" if errors[0] > errors[1] else "energy"
        beyond = " beyond what the edges took" if box.layer else ""
        yield f"The {name} drifted by {max(errors):.0e}{beyond}: take a dt below {dt:.2g}."
    if not ripple <= MAX_RIPPLE:
        yield f"{ripple:.0e} of Ψ reached the grid's shortest waves: take more than {box.points} points."


def edge_doubts(box: Box, share: float) -> Iterator[str]:
    """What leaves a periodic box comes back on the other side."""
    if not box.layer and share > MAX_AT_EDGES:
        yield (
            f"{share:.0e} of the norm reached the box's edges and came round, which moves the centre: "
            "absorb at the edges, or take more periods."
        )


def mode_doubts(box: Box, true: complex, boxed: complex) -> Iterator[str]:
    if abs(boxed.real - true.real) > MODE_MATCH * true.real:
        remedy = "take more periods" if box.layer else "absorb at the edges"
        yield (
            f"The mode does not fit this box, where its rate is {boxed.real:.3g} and not the whole line's "
            f"{true.real:.3g}: {remedy}."
        )


def growth_doubts(box: Box, growth: Growth, whole_line: Stability) -> Iterator[str]:
    """Radiation that comes round a periodic box can feed a growth that the whole line does not have."""
    rates = [z.real for z in whole_line.eigenvalues]
    # Noise starts every mode, and a mixture of them grows at a rate between theirs.
    if not rates or not 0.9 * min(rates) <= growth.rate <= 1.1 * max(rates):
        fastest = f"whose fastest rate is {max(rates):.3g}" if rates else "where none was found"
        remedy = "take more periods" if box.layer else "absorb at the edges"
        yield (
            f"The growth at {growth.rate:.3g} is no linear instability of the whole line, {fastest}. It may "
            f"come from the box, the step or the perturbation's size: {remedy}, or take less noise."
        )
