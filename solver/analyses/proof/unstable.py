"""The search for an interval that holds a real eigenvalue. Nothing here is trusted."""

from collections.abc import Generator
from decimal import Decimal

from solver.analyses.proof.record import NotProvedError
from solver.analyses.stability import Stability, stability_steps
from solver.model.records import Progress
from solver.solutions.soliton import Soliton

_DIGITS = 8, 5, 2
_MOST_RATES = 3


def eigenvalue_intervals(soliton: Soliton) -> Generator[Progress, None, list[list[Decimal]]]:
    """Those to try, in order: ever wider ones round the fastest real eigenvalue, and then round the next."""
    for found in stability_steps(soliton):
        if isinstance(found, Progress):
            yield found
    assert isinstance(found, Stability)
    rates = [z.real for z, error in zip(found.eigenvalues, found.errors, strict=True) if z.imag <= error]
    if not found.eigenvalues and found.growth_rate:
        rates.append(found.growth_rate)
    if not rates:
        raise NotProvedError(
            "a real eigenvalue λ > 0 is too small to be found"
            if found.real_at_least
            else "no real eigenvalue λ > 0 was found, and no other kind of instability can be proved",
            "the soliton is stable",
        )
    centres = (Decimal(f"{rate:.{digits - 1}e}") for rate in rates[:_MOST_RATES] for digits in _DIGITS)
    return [
        [centre + side * Decimal(1).scaleb(int(centre.as_tuple().exponent)) for side in (-1, 1)]
        for centre in centres
    ]
