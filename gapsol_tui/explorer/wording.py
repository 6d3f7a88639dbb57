"""Numbers and titles as the panes write them."""

from decimal import Decimal

from rich.text import Text

from gapsol_tui.explorer.state import Problem, Summary
from gapsol_tui.plots import look
from gapsol_tui.text import caveats, naming
from gapsol_tui.toolkit.hints import bound
from solver.model import Progress, Real
from solver.numbers import significant


def number(value: Decimal) -> str:
    """Every digit of `value` and no other: 1.2e3 is not padded to 1200."""
    plain = -3 < value.adjusted() < len(value.as_tuple().digits)
    return f"{value:f}" if plain else scientific(value)


def scientific(value: Decimal) -> str:
    return f"{value:e}".replace("e+", "e") if value else "0"


def rough(value: Real, digits: int = 2) -> str:
    """A width or an error."""
    return scientific(significant(value, digits))


def title(problem: Problem) -> str:
    """Which soliton a picture is of."""
    return naming.soliton(problem.equation, problem.code, problem.depth)


def whereabouts(soliton: Summary) -> str:
    """Its gap or, where that says less, its cell."""
    equation = soliton.source.equation
    if equation.first_cell != 1 or not equation.alike:
        return f"{'from' if soliton.source.code[1:] else 'in'} cell {equation.first_cell:,}"
    return f"in gap {soliton.gap}" if soliton.gap else "below band 1"


def gap_edges(soliton: Summary) -> str:
    lower, upper = soliton.edges
    if not upper.is_finite():
        return "no band far out"
    return (
        f"{number(lower)} to {number(upper)}"
        if lower.is_finite()
        else f"below {number(upper) if upper else 0}"
    )


def truncation_warning(soliton: Summary) -> Text | None:
    """For wherever all the digits are given, if they are not all the true soliton's."""
    if not caveats.is_truncated(soliton.error, soliton.digits):
        return None
    return Text(f"These {caveats.finite_problem(soliton.error, soliton.M, soliton.K)}", look.WARNING)


def busy(progress: Progress) -> Text:
    done = look.MORE if progress.fraction is None else f" {progress.fraction:.0%}"
    return Text(f"{progress.stage}{done} ({bound('x')} stops)", look.FAINT)
