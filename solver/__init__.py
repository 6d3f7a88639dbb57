"""Gap solitons of ψ'' + (ω − U(x))ψ − g(x)ψ³ − qψ⁵ = 0, found by their codes.

    >>> from solver import Equation, solve
    >>> round(solve(Equation(omega=4, A=-10), [2, -1]).norm, 8)
    19.84445563

The names in `__all__` are the public API; the submodules are private and may change. Each name is
imported on first use, so that a program which only parses input does not wait for numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.equation import Equation
    from solver.errors import GapsolError, InputError, NoSolutionError
    from solver.records import Bracket
    from solver.soliton import Soliton
    from solver.solving import solve

__all__ = ["Bracket", "Equation", "GapsolError", "InputError", "NoSolutionError", "Soliton", "solve"]

_HOMES = {
    "Bracket": "records",
    "Equation": "equation",
    "GapsolError": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Soliton": "soliton",
    "solve": "solving",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
