"""Small, round changes of the equation's values: for keys, the wheel and the gauge."""

import math
from dataclasses import replace
from decimal import Decimal

from gapsol_tui.explorer.gaps import ends_as_bands, holds, known_gap
from gapsol_tui.explorer.session import Session
from gapsol_tui.text import naming
from gapsol_tui.toolkit.terminal import running_app
from solver import linear
from solver.errors import BandError, InputError
from solver.model import Equation
from solver.numbers import EXACT


def nudge(session: Session, name: str, step: int) -> None:
    """Move the value of that name one step up or down, or say why it cannot move."""
    problem = session.state.problem
    if name == "omega" and session.state.progress and not known_gap(problem.equation):
        return  # The step depends on the gap, which the worker is still finding.
    try:
        equation = nudged(problem.equation, name, step, problem.depth)
    except InputError as error:
        running_app().notify(str(error), severity="warning")
    else:
        session.glide(replace(problem, equation=equation), name)


def nudged(equation: Equation, name: str, direction: int, depth: bool) -> Equation:
    """A step in `omega`, `A`, `first_cell` or a parameter. With `depth`, `A` moves V₀ at a fixed μ."""
    if name == "first_cell":
        return equation.at(first_cell=equation.first_cell + direction)
    if name != "omega" and not (name == "A" and equation.has_cosine_lattice):
        return _scaled_step(equation, name, direction, depth)
    with ends_as_bands():
        gap, moved = known_gap(equation) or linear.find_gap(equation), [name]
    if name == "omega":
        below = gap.upper - equation.omega if gap.upper < math.inf else 0
        width = gap.width if gap.width < math.inf else 2 * max(below, equation.medium.energy)
        step = direction * _round_below(width / 20)
    else:
        direction, moved = (-direction, [name, "omega"]) if depth else (direction, moved)
        step = direction * Decimal(1 if abs(equation.A + direction / 100) > 10 else "0.1")
    for share in step, step / 10, step / 100:
        try:
            other = equation.at(**{each: EXACT.add(getattr(equation, each).decimal, share) for each in moved})
            if holds(gap, other.omega) if other.W else linear.find_gap(other).index == gap.index:
                return other
        except BandError:
            pass
    raise InputError(f"{naming.parameters(equation, depth)} is at the edge of gap {gap.index}.")


def _scaled_step(equation: Equation, name: str, direction: int, depth: bool) -> Equation:
    """A unit of the value's second digit. Finding the new bands could hold up the keys, so ω may meet one."""
    if name == "A" and not equation.uses_A:
        raise InputError("This lattice has no A to change.")
    value, direction = equation.values[name].decimal, -direction if depth and name == "A" else direction
    step = Decimal(direction).scaleb((value + direction * abs(value) / 1000).adjusted() - 1 if value else -1)
    moved = (name, "omega") if depth and name == "A" else (name,)
    return equation.at(**{each: EXACT.add(equation.values[each].decimal, step) for each in moved})


def _round_below(most: float) -> Decimal:
    unit = Decimal(1).scaleb(math.floor(math.log10(most)))
    return unit * max(k for k in (1, 2, 5) if k == 1 or k * unit <= most)
