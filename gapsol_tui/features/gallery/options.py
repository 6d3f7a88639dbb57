"""The options of `gapsol gallery`, and what they show: some classes of codes, or a figure of the paper."""

from argparse import ArgumentParser
from dataclasses import dataclass
from itertools import islice
from string import ascii_lowercase
from typing import NamedTuple

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver import orbit
from solver.errors import InputError
from solver.model import Alphabets, Code, Equation, format_code, parse_code
from solver.numbers import parse_whole

EXAMPLES = ("--omega 4 -A -10 --count 12", "--figure 8 -o figure8.pdf")
_MOST_SKIPPED = 10**6
_LONGEST = 32
"""More wells than any page that can be reached."""
_CELLS = 10
"""Where the cells differ, the codes span at most so many."""


class Panel(NamedTuple):
    equation: Equation
    code: Code


def _panels(omega: int, A: int, codes: str) -> tuple[Panel, ...]:
    return tuple(Panel(Equation(omega, A), parse_code(code)) for code in codes.split())


FIGURES = {
    8: _panels(1, -3, "1 1,1 1,1,1 1,0,1 1,-1 1,1,-1 1,-1,1 1,0,-1"),
    9: _panels(4, -10, "2 2,2 2,-2 2,-1 -1 -1,-1 -1,1 2,1"),
    10: _panels(4, -10, "1,2,-2,2,-1,1,2,-2,2,-1") + _panels(10, -20, "-1,2,3,-3,3,-3,3,-3,2,1"),
}
"""The parameters and codes in the captions of the paper's figures of solitons (arXiv:1609.00657)."""


def class_panels(equation: Equation, symbols: Alphabets, skip: int, count: int) -> tuple[Panel, ...]:
    """There may be fewer than `count`, or none, where cells hold only 0."""
    return tuple(Panel(equation, code) for code in islice(symbols.classes(_LONGEST), skip, skip + count))


def page_alphabets(equation: Equation) -> Alphabets:
    found = orbit.alphabets(equation, _CELLS)
    if not any(found.cells[0]):
        raise InputError(f"cell {equation.first_cell} holds only 0 at this ω: change ω or --at", "first_cell")
    return found


def panel_name(panel: Panel, place: int, lettered: bool) -> str:
    return (f"({ascii_lowercase[place]}) " if lettered else "") + format_code(panel.code)


@dataclass(frozen=True)
class GalleryOptions(Options):
    """`cursor` is the view's chosen plot, counted over all pages, among the codes of `gap`."""

    GROUP = ("the page",)
    skip: int = option(
        0,
        "leave out the first N classes of codes",
        "N",
        parse=lambda text: parse_whole(text, "skip", 0, _MOST_SKIPPED),
        saved=False,
    )
    count: int = option(
        8,
        "the plots on the page, up to 200 (default: %(default)s)",
        "N",
        parse=lambda text: parse_whole(text, "count", 1, 200),
        saved=False,
    )
    figure: int | None = option(
        None,
        "instead, this figure of the paper",
        "{8,9,10}",
        parse=lambda text: parse_whole(text, "figure", min(FIGURES), max(FIGURES)),
    )
    gap: int = option(0)
    cursor: int = option(0)

    def __post_init__(self) -> None:
        if not self.has(self.cursor):
            raise InputError(f"the gallery has no plot {self.cursor}")

    def has(self, cursor: int) -> bool:
        return 0 <= cursor < (len(FIGURES[self.figure]) if self.figure else _MOST_SKIPPED)


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    GalleryOptions.add_flags(parser)
    options.add_output(parser, saves="the norms")
