"""Gap solitons of ψ'' + (ω − U(x))ψ − g(x)ψ³ − qψ⁵ = 0, found by their codes.

    >>> from solver import Equation, solve
    >>> round(solve(Equation(omega=4, A=-10), [2, -1]).norm, 8)
    19.84445563

The names in `__all__` are the public API; the submodules are private and may change. Each name is
imported on first use, from the module that `__init__.pyi` gives, so that a program which only parses input
does not wait for numba.
"""

import lazy_loader

__version__ = "0.3.0"

__all__ = [
    "BlochWave",
    "BoundedState",
    "Bracket",
    "Branch",
    "BranchPoint",
    "Child",
    "Defects",
    "Equation",
    "ErrorEstimate",
    "Evidence",
    "Evolution",
    "Fate",
    "Finding",
    "FixedPoint",
    "Gap",
    "GapsolError",
    "Growth",
    "Identification",
    "InputError",
    "Island",
    "Islands",
    "Mode",
    "Modes",
    "NoSolutionError",
    "OrbitPoint",
    "PeriodicStability",
    "Proof",
    "Run",
    "Settings",
    "Soliton",
    "Spectrum",
    "Stability",
    "Stretch",
    "alphabet",
    "atlas",
    "branch",
    "check_certificate",
    "code_classes",
    "coded_regions",
    "coding_evidence",
    "defect_modes",
    "eigenfunctions",
    "evolve",
    "find_islands",
    "identify",
    "internal_modes",
    "linear_stability",
    "omegas_at_norm",
    "periodic_stability",
    "prove",
    "prove_all_codes",
    "prove_region",
    "solve",
    "solve_periodic",
    "solve_wall",
    "spectrum",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
