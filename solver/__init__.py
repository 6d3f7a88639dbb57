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
    from solver.analyses.branch.following import Branch, BranchPoint, branch
    from solver.analyses.evolution.evolving import evolve
    from solver.analyses.identify.verdict import identify
    from solver.analyses.islands.evidence import coding_evidence
    from solver.analyses.islands.survey import find_islands
    from solver.analyses.regions.sampling import coded_regions
    from solver.analyses.stability.record import Stability
    from solver.analyses.stability.verdict import linear_stability
    from solver.errors import GapsolError, InputError, NoSolutionError
    from solver.linear.bands import spectrum
    from solver.model.classes import code_classes
    from solver.model.equation import Equation
    from solver.model.records import Bracket
    from solver.solutions.soliton import Soliton
    from solver.solutions.solving import solve
    from solver.solutions.states import BoundedState, solve_periodic, solve_wall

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
    "BoundedState": "solutions.states",
    "Bracket": "model.records",
    "Branch": "analyses.branch.following",
    "BranchPoint": "analyses.branch.following",
    "Equation": "model.equation",
    "GapsolError": "errors",
    "InputError": "errors",
    "NoSolutionError": "errors",
    "Soliton": "solutions.soliton",
    "Stability": "analyses.stability.record",
    "branch": "analyses.branch.following",
    "code_classes": "model.classes",
    "coded_regions": "analyses.regions.sampling",
    "coding_evidence": "analyses.islands.evidence",
    "evolve": "analyses.evolution.evolving",
    "find_islands": "analyses.islands.survey",
    "identify": "analyses.identify.verdict",
    "linear_stability": "analyses.stability.verdict",
    "solve": "solutions.solving",
    "solve_periodic": "solutions.states",
    "solve_wall": "solutions.states",
    "spectrum": "linear.bands",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(f"solver.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
