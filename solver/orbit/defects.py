"""The linear modes that W puts into the gaps, found by counting zeros.

Take the solution that decays on the left. Its Prüfer angle at the right end, less that of the solution which
decays there, rises with ω and passes a multiple of π at each mode. So the modes between two ω are counted
before any is sought, and two that lie close together are not lost.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from solver.errors import InputError, NoSolutionError
from solver.flow.added import survey_added
from solver.flow.coefficients import make_model
from solver.linear.bands import EDGE_ERROR, Gap, shared_spectrum
from solver.linear.ends import periodic_ends
from solver.linear.far import Far, far_lattice
from solver.model.equation import Equation
from solver.model.medium import PROBES, Medium
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.model.terms import MAX_CELL
from solver.numbers.shielding import shielded
from solver.orbit.cell import winding
from solver.orbit.newton import linearise

_WIDEST = 400
"""The most periods that are integrated."""
_NEAR = 200
"""Within so many periods of x = 0, W is looked at closely."""
_MOST_MODES = 2000


@dataclass(frozen=True)
class Defects:
    """The modes' frequencies, rising, each in error by at most `error`, and the number of each one's gap.

    None is missing that is further than `margin` from a band.
    """

    omegas: tuple[float, ...]
    gaps: tuple[int, ...]
    error: float
    margin: float


def defect_modes(equation: Equation) -> Defects:
    """The linear modes in the gaps that the two far ends share, up to the eighth. ω does not matter.

    Raises `InputError` unless W settles on both sides.
    """
    return last_step(defect_steps(equation), Defects)


@shielded
def defect_steps(equation: Equation) -> Iterator[Progress | Defects]:
    medium = equation.medium
    if not medium.W:
        yield Defects((), (), 0.0, 0.0)
        return
    left, right = far_lattice(medium, -1), far_lattice(medium, 1)
    if not (left and right):
        raise InputError("W does not settle far out, so there are no gaps in which to list its modes", "W")
    yield Progress("finding where W settles")
    first, last, neglected = _unsettled(medium, left, right)
    bands = shared_spectrum(equation)
    error = neglected + EDGE_ERROR * medium.energy + medium.error
    margin = 2 * (error + max(gap.error for gap in bands.gaps))
    lowest = medium.survey.U.min() + medium.energy * (
        survey_added(medium, first * medium.d, last * medium.d).low - 1
    )
    found: list[tuple[float, int]] = []
    for gap in Gap(0, min(float(lowest), bands.bottom - 3 * margin), bands.bottom), *bands.gaps:
        if (low := gap.lower + margin) < (high := gap.upper - margin):
            turns = _turns(equation, (first, last), (left, right), (low, high))
            counts = range(math.ceil(turns(low)), math.ceil(turns(high)))
            if len(found) + len(counts) > _MOST_MODES:
                raise NoSolutionError(f"W has more than {_MOST_MODES:,} modes, the limit: make it narrower")
            for count in counts:
                yield Progress(f"finding the modes of gap {gap.index}", counts.index(count) / len(counts))
                found.append((_crossing(turns, count, low, high, error / 16), gap.index))
    yield Defects(tuple(omega for omega, _ in found), tuple(gap for _, gap in found), error, margin)


def _unsettled(medium: Medium, left: Far, right: Far) -> tuple[int, int, float]:
    """The two periods outside which W is taken to repeat, and by how much it may still change there."""
    assert medium.W
    W, d, reach = medium.W, medium.d, MAX_CELL + _WIDEST
    periods, fine = np.arange(-reach, reach + 1), np.arange(-_NEAR, _NEAR + 1)
    with np.errstate(all="ignore"):
        values, close = (
            W((periods[:, None] + PROBES[:32]) * d),
            W((fine[:, None] + (np.arange(1024) + PROBES[0]) / 1024) * d),
        )
    places = [place.x / d for place in W.breaks(-_NEAR * d, (_NEAR + 1) * d)]
    breaks = np.histogram(places, np.append(fine, _NEAR + 1) + 1e-7 * PROBES[0])[0]
    changes = []
    for far, outermost in (left, 0), (right, -1):
        n, change = far.periods, np.zeros(len(periods))
        change[:-n] = np.abs(values[n:] - values[:-n]).max(axis=1)
        near = change[reach - _NEAR : reach + _NEAR + 1 - n]
        near[:] = np.abs(close[n:] - close[:-n]).max(axis=1) + medium.energy * (breaks[n:] != breaks[:-n])
        # Far out, the rounding of x changes even a periodic W.
        noise = 1e-13 * np.abs(periods) * np.ptp(values[outermost]) + 1e-15 * np.abs(values[outermost]).max()
        changes.append(np.where(change <= noise, 0, change))
    before, after = np.cumsum(changes[0]), np.cumsum(changes[1][::-1])[::-1]
    for tolerance in medium.energy * np.geomspace(1e-13, 1e-3, 41):
        first, last = (
            int(np.argmax(~(before < tolerance))),
            len(periods) - int(np.argmax(~(after[::-1] < tolerance))),
        )
        if before[-1] < tolerance or after[0] < tolerance:
            first, last = reach, reach
        if last - first <= _WIDEST:
            spare = 2 * max(left.periods, right.periods) + 2
            return min(first, last) - reach - spare, max(first, last) - reach + spare, float(tolerance)
    raise NoSolutionError(f"W settles too slowly for its modes to be listed: it may span {_WIDEST} periods")


def _turns(
    equation: Equation, periods: tuple[int, int], ends: tuple[Far, Far], omegas: tuple[float, float]
) -> Callable[[float], float]:
    """That difference of angles over π, as a continuous function between two ω of one gap."""
    (first, last), least = periods, 0
    for omega in omegas:
        model, grid = make_model(
            equation.at(omega, first_cell=1).with_cells(equation.medium.cells), least, 0, periods
        )
        least = model.steps
    outer = grid.table(first - ends[0].periods, ends[0].periods), grid.table(last, ends[1].periods)
    zero = np.zeros(((last - first) * model.steps + 1, 2))

    @cache
    def angles(omega: float) -> tuple[float, float, float]:
        """That at the launch, what it gains on the way, and that of the right end."""
        here = model.linear()._replace(omega=omega / equation.medium.energy)
        left, right = (
            periodic_ends(here._replace(table=table), far.periods)
            for table, far in zip(outer, ends, strict=True)
        )
        if not (left and right):
            raise NoSolutionError(
                f"ω = {omega:.10g} cannot be told from a band's edge, so the modes cannot be counted"
            )
        angle = winding(linearise(here, zero, left[0].direction)[0].tangents)
        return float(angle[0]), float(angle[-1] - angle[0]), math.atan2(*right[1].direction)

    def turns(omega: float) -> float:
        # Across a gap the left end's direction turns forwards and the right end's back, each by less than π.
        (launch, gained, end), (lowest_launch, _, lowest_end) = angles(omega), angles(omegas[0])
        launch = lowest_launch + (launch - lowest_launch + 1e-7) % math.pi - 1e-7
        end = lowest_end - (lowest_end - end + 1e-7) % math.pi + 1e-7
        return (launch + gained - end) / math.pi

    return turns


def _crossing(turns: Callable[[float], float], count: int, low: float, high: float, width: float) -> float:
    """By bisection, since with long tails the angle rises in steps."""
    while high - low > width and low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if turns(middle) > count else (middle, high)
    return (low + high) / 2
