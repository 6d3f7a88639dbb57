"""What a gallery shows: a stretch of the classes of codes, or one of the paper's figures."""

from itertools import islice
from string import ascii_lowercase
from typing import NamedTuple

from solver.model import Code, Equation, classes_in, format_code, parse_code

_LONGEST = 32
"""More wells than any page that can be reached."""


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


def class_panels(equation: Equation, symbols: Code, skip: int, count: int) -> tuple[Panel, ...]:
    return tuple(Panel(equation, code) for code in islice(classes_in(symbols, _LONGEST), skip, skip + count))


def panel_name(panel: Panel, place: int, lettered: bool) -> str:
    return (f"({ascii_lowercase[place]}) " if lettered else "") + format_code(panel.code)
