"""Numbers, words and codes as the panes write them."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from rich.text import Text

from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from solver.model import Progress, Real, Symbol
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


def word(symbols: Sequence[Symbol], width: int) -> str:
    """A word with its runs of zeros counted (0×4), cut between symbols at the start to fit."""
    parts: list[str] = []
    for symbol, run in groupby(reversed(symbols)):
        count = len(list(run))
        parts += [f"0×{count}"] if symbol == 0 and count > 1 else [str(symbol)] * min(count, width)
        if len(parts) > width:
            break
    text = " ".join(reversed(parts))
    if len(text) <= width:
        return text
    return f"{look.MORE} {text[len(text) + 1 - width :].partition(' ')[2] or parts[0]}"


def title(problem: Problem) -> str:
    """Which soliton a picture is of."""
    return naming.soliton(problem.equation, problem.code, problem.depth)


def busy(progress: Progress) -> Text:
    done = look.MORE if progress.fraction is None else f" {progress.fraction:.0%}"
    return Text(f"{progress.stage}{done} (x stops)", look.FAINT)
