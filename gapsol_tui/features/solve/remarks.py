"""What a reader must know about a soliton before quoting its numbers."""

from __future__ import annotations

from collections.abc import Iterator

from solver import solutions
from solver.model import Real
from solver.numbers import log10, significant


def remarks(soliton: solutions.Soliton) -> Iterator[str]:
    """The solver's own note, and a warning wherever the result is less accurate than was asked for."""
    if soliton.note:
        yield soliton.note
    given = soliton.settings.M or soliton.settings.K
    if log10(soliton.error.truncation) > -soliton.digits:
        yield (
            f"these digits belong to the finite problem with M = {soliton.M} and K = {soliton.K}; the true "
            f"soliton differs from it by about {rough(soliton.error.truncation)} of its peak. "
            + ("Raise -M and -K, or leave them out." if given else "Give larger -M and -K to come closer.")
        )


def rough(error: Real) -> str:
    """An error estimate to one digit."""
    return f"{significant(error, 1):e}" if error else "0"
