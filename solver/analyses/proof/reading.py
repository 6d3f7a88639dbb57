"""The search for a level at which a solution's lobes spell its code. Nothing here is trusted."""

from collections.abc import Generator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

from solver.analyses.proof.checker import GUARD_BITS
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.lobes import Reader, wells_of
from solver.analyses.proof.record import Certificate
from solver.numbers.balls import precision

_SHARES = 0.6, 0.5, 0.7, 0.4, 0.8, 0.3, 0.87, 0.2, 0.93, 0.1, 0.97, 0.99
"""Of the lowest peak among the wells that are not empty."""


def find_reading(
    certificate: Certificate, reader: Reader, border: int, width: int
) -> Generator[None, None, dict[str, Any] | None]:
    """The key `reading`, if there is one. Letters, a weak lobe or a long tail may leave none."""
    place = {"border": border, "width": width}
    try:
        wells = list(wells_of(certificate | {"reading": place}))
    except Refusal:
        return None
    peaks = (
        max(float(reader.pieces[n][1].abs_lower()) for n in places) for symbol, places in wells if symbol
    )
    lowest = min(peaks, default=0.0)
    for level in (Decimal(f"{share * lowest:.{1 if share < 0.8 else 2}e}") for share in _SHARES):
        with suppress(Refusal):
            for symbol, places in wells:
                with precision(certificate["bits"] + GUARD_BITS):
                    reader.check(symbol, places, Fraction(level))
                yield
            return {"level": level, **place}
    return None
