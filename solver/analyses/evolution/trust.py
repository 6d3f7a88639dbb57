"""Whether a run can be believed, in words."""

from collections.abc import Iterator

import numpy as np

from solver.analyses.evolution.grid import Grid
from solver.analyses.evolution.record import Growth
from solver.analyses.stability.record import Stability
from solver.orbit.profile import Profile

MAX_ERROR = 1e-6
"""The most that N or E may drift, or that the grid may miss of the soliton."""
MAX_RIPPLE = 1e-4
"""The most of Ψ that may reach the highest tenth of the wavenumbers."""
MODE_MATCH = 0.01


def setup_doubts(profile: Profile, grid: Grid, dt: float, resonant: float) -> Iterator[str]:
    """What is wrong with a grid or a step that the user chose."""
    ends = np.r_[: grid.points // 2, -(grid.points // 2) : 0]
    inwards = np.where(ends < 0, -1, 1) * grid.layer * grid.points
    outside = np.abs(profile.at(grid.x[ends + inwards])[0]).max() / profile.peak
    finer = Grid(grid.equation, grid.first, grid.periods, 2 * grid.points)
    if outside > MAX_ERROR:
        yield f"The soliton is still {outside:.0e} of its peak at the box's edge: take more periods."
    elif (missed := finer.share_above(profile.at(finer.x)[0], grid.points)) > MAX_ERROR:
        yield f"The grid misses {missed:.0e} of the soliton: take more than {grid.points} points."
    if dt > resonant:
        yield (
            f"A step above {resonant:.2g} resonates with the grid's shortest waves, which can make a false "
            "instability: take a shorter dt."
        )


def run_doubts(grid: Grid, dt: float, errors: tuple[float, float], ripple: float) -> Iterator[str]:
    """What the run itself has shown."""
    if not max(errors) <= MAX_ERROR:
        name = "norm" if errors[0] > errors[1] else "energy"
        beyond = " beyond what the edges took" if grid.layer else ""
        yield f"The {name} drifted by {max(errors):.0e}{beyond}: take a dt below {dt:.2g}."
    if not ripple <= MAX_RIPPLE:
        yield f"{ripple:.0e} of Ψ reached the grid's shortest waves: take more than {grid.points} points."


def mode_doubts(grid: Grid, true: complex, boxed: complex) -> Iterator[str]:
    if abs(boxed.real - true.real) > MODE_MATCH * true.real:
        remedy = "take more periods" if grid.layer else "absorb at the edges"
        yield (
            f"The mode does not fit this box, where its rate is {boxed.real:.3g} and not the whole line's "
            f"{true.real:.3g}: {remedy}."
        )


def growth_doubts(grid: Grid, growth: Growth, whole_line: Stability) -> Iterator[str]:
    """Radiation that comes round a periodic box can feed a growth that the whole line does not have."""
    rates = [z.real for z in whole_line.eigenvalues]
    # Noise starts every mode, and a mixture of them grows at a rate between theirs.
    if not rates or not 0.9 * min(rates) <= growth.rate <= 1.1 * max(rates):
        fastest = f"whose fastest rate is {max(rates):.3g}" if rates else "where none was found"
        remedy = "take more periods" if grid.layer else "absorb at the edges"
        yield (
            f"The growth at {growth.rate:.3g} is no linear instability of the whole line, {fastest}. It may "
            f"come from the box, the step or the perturbation's size: {remedy}, or take less noise."
        )
