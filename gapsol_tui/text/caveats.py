"""What a result does not say, in the same words for the commands and the explorer."""

from solver.model import ErrorEstimate, Real
from solver.numbers import log10, significant


def rough(error: Real) -> str:
    """An error estimate to one digit."""
    return f"{significant(error, 1):e}" if error else "0"


def is_truncated(error: ErrorEstimate, digits: int) -> bool:
    """Whether the digits go on beyond those that the finite problem shares with the true soliton."""
    return log10(error.truncation) > -digits


def finite_problem(error: ErrorEstimate, M: int, K: int) -> str:
    return (
        f"digits belong to the finite problem with M = {M} and K = {K}; the true soliton differs from it by"
        f" an estimated {rough(error.truncation)} of its peak."
    )
