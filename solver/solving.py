"""From an equation and a code to a checked soliton."""

from collections import deque
from collections.abc import Generator, Iterable, Iterator

import numpy as np

from solver.codes import Code, check_alphabet, parse_code
from solver.equation import Equation
from solver.errors import CodeMismatchError
from solver.floquet import Lattice, make_lattice
from solver.orbit.accuracy import Cutoff, make_cutoff, rounding_error, tail_amplitudes, truncation_errors
from solver.orbit.profile import Profile
from solver.orbit.readback import read_symbols
from solver.parsing import Number
from solver.records import Bracket, ErrorEstimate, Progress
from solver.settings import DEFAULT_DIGITS, DEFAULT_PSI_INF, Settings
from solver.soliton import Soliton
from solver.strips.search import Descent, around, search


def solve(
    equation: Equation,
    code: str | Iterable[int],
    *,
    M: int | None = None,
    K: int | None = None,
    psi_inf: Number = DEFAULT_PSI_INF,
    digits: int = DEFAULT_DIGITS,
) -> Soliton:
    """The soliton of `equation` with this code, whose first symbol's well is at `equation.well(1)`."""
    settings = Settings(M=M, K=K, psi_inf=psi_inf, digits=digits)
    (last,) = deque(solve_steps(equation, parse_code(code), settings), maxlen=1)
    assert isinstance(last, Soliton)
    return last


def solve_steps(equation: Equation, code: Code, settings: Settings) -> Iterator[Bracket | Progress | Soliton]:
    lattice = make_lattice(equation)
    check_alphabet(code, lattice.L)
    cutoff = make_cutoff(lattice)
    descent = yield from search(
        lattice, cutoff, code, settings.M, settings.K, float(settings.psi_inf), max(settings.digits, 4)
    )
    chain, M, K, brackets = descent
    if not np.array_equal(read_symbols(lattice, chain), (0,) * (M - 1) + code + (0,) * K):
        raise CodeMismatchError(f"mismatch {read_symbols(lattice, chain)}")
    profile = Profile(lattice, chain, M)
    epsilon, end = tail_amplitudes(lattice, chain)
    error = ErrorEstimate(
        max(truncation_errors(lattice, cutoff, chain, epsilon, end, profile.peak)),
        rounding_error(lattice, chain),
    )
    yield Soliton(
        equation,
        code,
        settings,
        M,
        K,
        min(settings.digits, 13),
        "strips",
        lattice.multiplier,
        epsilon,
        *profile.integrals(),
        error,
        around(brackets, epsilon, error.rounding),
        None,
        profile,
    )
