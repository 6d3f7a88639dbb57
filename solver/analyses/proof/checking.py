"""From a certificate, through the checker, to the theorem with its bounds rounded outwards."""

import os
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from time import monotonic
from typing import TypeVar

from solver.analyses.proof import checker, lobes
from solver.analyses.proof.certificates import equation_of, read_certificate
from solver.analyses.proof.cover import box_of, check_cover
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.instability import check_eigenvalue
from solver.analyses.proof.jobs import Submit, each
from solver.analyses.proof.line import ends_of
from solver.analyses.proof.reading import find_reading
from solver.analyses.proof.record import Certificate, Interval, NotProvedError, Proof, Reading, Region
from solver.analyses.proof.theorem import in_latex, in_words
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.shielding import shielded

T = TypeVar("T")
_PAUSE = 0.005
"""The seconds between signs of life."""


def check_certificate(path: str | os.PathLike[str]) -> Proof:
    """Verify a saved certificate again, trusting nothing in it.

    Raises `InputError` if the file is not a certificate, and `NoSolutionError` if it proves nothing.
    """
    return last_step(check_steps(path), Proof)


@shielded
def check_steps(path: str | os.PathLike[str], submit: Submit | None = None) -> Iterator[Progress | Proof]:
    """Signs of life, and then the proof. To cancel, stop iterating. `submit` takes a region's boxes."""
    yield Progress("reading the certificate")
    yield (yield from verified_whole(read_certificate(path), submit))


def verified_whole(
    certificate: Certificate, submit: Submit | None = None
) -> Generator[Progress, None, Proof]:
    """`verified`, for a region too."""
    if "boxes" not in certificate:
        return (yield from verified(certificate))
    _covered(certificate)
    boxes = [box_of(certificate, box) for box in certificate["boxes"]]
    proofs = yield from each(verified, boxes, submit, Progress(f"checking {len(boxes):,} boxes"))
    return combined(certificate, proofs)


def combined(region: Certificate, proofs: list[Proof]) -> Proof:
    """The proof of a region, from those of its boxes: the worst of each bound."""
    _covered(region)
    if [proof.certificate for proof in proofs] != [box_of(region, box) for box in region["boxes"]]:
        raise NotProvedError("the boxes do not all make the region's claim")
    norms, readings = [p.norm for p in proofs if p.norm], [p.reading for p in proofs if p.reading]
    omega, A = (Interval(*map(Decimal, region[name])) for name in ("omega", "A"))
    whole = replace(
        proofs[0],
        equation=equation_of(region),
        distance=max(proof.distance for proof in proofs),
        uniqueness=min(proof.uniqueness for proof in proofs),
        norm=Interval(min(n.lower for n in norms), max(n.upper for n in norms)) if norms else None,
        certificate=region,
        reading=min(readings) if len(readings) == len(proofs) else None,
        region=Region(omega, A, len(proofs)),
    )
    return stated(whole)


def _covered(region: Certificate) -> None:
    try:
        check_cover(region)
    except Refusal as refusal:
        raise NotProvedError(str(refusal)) from None


def verified(
    certificate: Certificate, wells: tuple[int, int] | None = None, intervals: Sequence[list[Decimal]] = ()
) -> Generator[Progress, None, Proof]:
    """The proof that a certificate gives, or a `NotProvedError`. Every `Proof` is made here.

    Given the first border of the `wells` and their width, the certificate first gains a `reading`, if it can.
    Given `intervals`, it gains the first of them that holds an `eigenvalue`.
    """
    cells = len(certificate["cells"])
    try:
        bounds = yield from _paced(checker.check(certificate), "checking the inequalities", cells)
        if wells or "reading" in certificate:
            reader = yield from _paced(lobes.reader_of(certificate, bounds), "reading the code")
            if wells and (
                found := (yield from _paced(find_reading(certificate, reader, *wells), "reading the code"))
            ):
                certificate = certificate | {"reading": found}
            if "reading" in certificate:
                yield from _paced(lobes.check_code(certificate, reader), "reading the code")
        if certificate.get("complete"):
            yield from _complete(certificate, bounds)
        if "eigenvalue" in certificate or intervals:
            certificate = yield from _unstable(certificate, bounds, intervals or [certificate["eigenvalue"]])
    except Refusal as refusal:
        raise NotProvedError(f"{refusal}{_place(certificate, *refusal.at) if refusal.at else ''}") from None
    claim = certificate["claim"]
    proof = Proof(
        kind=claim,
        equation=equation_of(certificate),
        distance=_rounded(bounds.distance, 2, ROUND_CEILING),
        uniqueness=_rounded(bounds.uniqueness, 2, ROUND_FLOOR),
        norm=_outwards(*bounds.norm) if bounds.norm else None,
        period=cells if claim == "periodic" else None,
        symbols=tuple(certificate["symbols"]) if claim == "all codes" else None,
        certificate=certificate,
        reading=_reading(certificate) if "reading" in certificate else None,
        eigenvalue=Interval(*map(Decimal, certificate["eigenvalue"]))
        if "eigenvalue" in certificate
        else None,
    )
    return stated(proof)


def _complete(certificate: Certificate, bounds: checker.Bounds) -> Generator[Progress, None, None]:
    # Only this part of the checker needs NumPy.
    from solver.analyses.proof.completeness import check_complete

    try:
        yield from _paced(check_complete(certificate, bounds), "ruling out other solutions")
    except Refusal as refusal:
        raise NotProvedError(str(refusal), "there are other solutions") from None


def _unstable(
    certificate: Certificate, bounds: checker.Bounds, intervals: Sequence[list[Decimal]]
) -> Generator[Progress, None, Certificate]:
    for interval in intervals:
        claim = certificate | {"eigenvalue": interval}
        try:
            yield from _paced(
                check_eigenvalue(claim, bounds), "enclosing the eigenvalue", 2 * len(bounds.reaches)
            )
        except Refusal as refusal:
            cause = str(refusal)
        else:
            return claim
    raise NotProvedError(cause, "the soliton is stable")


def stated(proof: Proof) -> Proof:
    return replace(proof, statement=in_words(proof), latex=in_latex(proof))


def _paced(steps: Generator[int | None, None, T], stage: str, total: int = 1) -> Generator[Progress, None, T]:
    due = 0.0
    try:
        while True:
            done = next(steps)
            if monotonic() > due:
                yield Progress(stage, None if done is None else done / total)
                due = monotonic() + _PAUSE
    except StopIteration as stop:
        return stop.value


def _reading(certificate: Certificate) -> Reading:
    reading, length = certificate["reading"], len(certificate["cells"]) * certificate["steps"]

    def x(place: int) -> float:
        turns, number = divmod(place // 2, length)
        periods, start, end = ends_of(certificate, number)
        share = turns * len(certificate["cells"]) + periods + start + place % 2 * (end - start) / 2
        return float(share) * equation_of(certificate).medium.d

    return Reading(Decimal(reading["level"]), x(reading["border"]), x(reading["border"] + reading["width"]))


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
