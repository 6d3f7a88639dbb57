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
    from solver.bands import spectrum
    from solver.classes import code_classes
    from solver.continuation.branch import Branch, BranchPoint, branch
    from solver.equation import Equation
    from solver.errors import GapsolError, InputError, NoSolutionError
    from solver.evidence import coding_evidence
    from solver.evolution.evolving import evolve
    from solver.identifying.verdict import identify
    from solver.islands.survey import find_islands
    from solver.records import Bracket
    from solver.regions import coded_regions
    from solver.soliton import Soliton
    from solver.solving import solve
    from solver.stability.record import Stability
    from solver.stability.verdict import linear_stability
    from solver.states import BoundedState, solve_periodic, solve_wall

__version__ = "0.2.0"

__all__ = [
    "BoundedState",
    "Bracket",
    "Branch",
    "BranchPoint",
    "Equation",
    "GapsolError",
    "InputError",
    "NoSolutionError",
    "Soliton",
    "Stability",
    "branch",
    "code_classes",
    "coded_regions",
    "coding_evidence",
    "evolve",
    "find_islands",
    "identify",
    "linear_stability",
    "solve",
    "solve_periodic",
    "solve_wall",
    "spectrum",
]

_HOMES = {
    "BoundedState": "states",
    "Bracket": "records",
    "Branch": "continuation.branch",
    "BranchPoint": "continuation.branch",
    "Equation": "equation",
    "GapsolError": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Soliton": "soliton",
    "Stability": "stability.record",
    "branch": "continuation.branch",
    "code_classes": "classes",
    "coded_regions": "regions",
    "coding_evidence": "evidence",
    "evolve": "evolution.evolving",
    "find_islands": "islands.survey",
    "identify": "identifying.verdict",
    "linear_stability": "stability.verdict",
    "solve": "solving",
    "solve_periodic": "states",
    "solve_wall": "states",
    "spectrum": "bands",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
