"""The parameters and codes in the captions of the paper's figures of solitons (arXiv:1609.00657)."""

from typing import NamedTuple

from solver.codes import Code, parse_code
from solver.equation import Equation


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
