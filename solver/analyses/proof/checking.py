"""From a certificate, through the checker, to the theorem with its bounds rounded outwards."""

import os
from collections.abc import Generator, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from time import monotonic

from solver.analyses.proof import checker
from solver.analyses.proof.certificates import equation_of, read_certificate
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.line import ends_of
from solver.analyses.proof.record import Certificate, Interval, NotProvedError, Proof
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.shielding import shielded

_PAUSE = 0.005
"""The seconds between signs of life."""


def check_certificate(path: str | os.PathLike[str]) -> Proof:
    """Verify a saved certificate again, trusting nothing in it.

    Raises `InputError` if the file is not a certificate, and `NoSolutionError` if it proves nothing.
    """
    return last_step(check_steps(path), Proof)


@shielded
def check_steps(path: str | os.PathLike[str]) -> Iterator[Progress | Proof]:
    """Signs of life, and then the proof. To cancel, stop iterating."""
    yield Progress("reading the certificate")
    yield (yield from verified(read_certificate(path)))


def verified(certificate: Certificate) -> Generator[Progress, None, Proof]:
    """The proof that a certificate gives, or a `NotProvedError`. Every `Proof` is made here."""
    steps, cells, due = checker.check(certificate), len(certificate["cells"]), 0.0
    try:
        while True:
            done = next(steps)
            if monotonic() > due:
                yield Progress("checking the inequalities", done / cells)
                due = monotonic() + _PAUSE
    except StopIteration as stop:
        bounds: checker.Bounds = stop.value
    except Refusal as refusal:
        raise NotProvedError(f"{refusal}{_place(certificate, *refusal.at) if refusal.at else ''}") from None
    claim = certificate["claim"]
    return Proof(
        kind=claim,
        equation=equation_of(certificate),
        distance=_rounded(bounds.distance, 2, ROUND_CEILING),
        uniqueness=_rounded(bounds.uniqueness, 2, ROUND_FLOOR),
        norm=_outwards(*bounds.norm) if bounds.norm else None,
        period=cells if claim == "periodic" else None,
        symbols=tuple(certificate["symbols"]) if claim == "all codes" else None,
        certificate=certificate,
    )


def _place(certificate: Certificate, cell: int, step: int) -> str:
    if certificate["claim"] == "all codes":
        where = f"the word {','.join(map(str, certificate['cells'][cell]['word']))}"
    else:
        periods, start, end = ends_of(certificate, cell * certificate["steps"] + step)
        where = f"x = {(periods + (start + end) / 2) * equation_of(certificate).medium.d:.5g}"
    return f" at {where} (step {step} of cell {cell})"


def _rounded(value: Fraction, digits: int, rounding: str) -> Decimal:
    return Context(digits, rounding).divide(value.numerator, value.denominator)


def _outwards(lower: Fraction, upper: Fraction) -> Interval:
    """With the digits that the ends share, and about two more."""
    digits = max(_rounded(upper / (upper - lower), 1, ROUND_FLOOR).adjusted(), 0) + 3
    return Interval(_rounded(lower, digits, ROUND_FLOOR), _rounded(upper, digits, ROUND_CEILING))
