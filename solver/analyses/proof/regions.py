"""The search for a proof over a rectangle of ω and A, by cutting it into boxes. Nothing here is trusted."""

from collections.abc import Generator, Iterable, Iterator
from decimal import Decimal
from functools import partial
from itertools import product
from typing import NamedTuple

from solver.analyses.proof.all_codes import all_codes_in_box
from solver.analyses.proof.certificates import MAX_BOXES, MAX_STEPS, MAX_WORDS, REGION_FORMAT
from solver.analyses.proof.checking import combined
from solver.analyses.proof.cover import OWN
from solver.analyses.proof.jobs import Submit, each
from solver.analyses.proof.placing import Box, refuse_unprovable
from solver.analyses.proof.proving import soliton_in_box
from solver.analyses.proof.record import Interval, NotProvedError, Proof, Range, parse_range
from solver.analyses.proof.words import DEFAULT_WORDS
from solver.errors import InputError, NoSolutionError
from solver.formula.parsing import Formula
from solver.linear.bands import find_gap
from solver.linear.symbols import check_alphabet
from solver.model.codes import Code, Symbol, parse_code
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import EXACT, Number, parse_whole
from solver.numbers.shielding import shielded

_MOST_CUTS = 24


class _Claim(NamedTuple):
    equation: Equation
    code: Code | None
    most_words: int
    largest: Number | None


def prove_region(
    equation: Equation, code: str | Iterable[Symbol] | None = None, *, omega: Range = None, A: Range = None
) -> Proof:
    """Prove that a soliton exists, or without a `code` that all codes do, for every ω and A in a rectangle.

    `omega` and `A` are pairs of ends, or text such as "0.95:1.05". One that is left out is the equation's.
    Raises `InputError` if a corner is in a band, and `NoSolutionError` if no proof is found.
    """
    return last_step(region_steps(equation, code, omega, A), Proof)


@shielded
def region_steps(
    equation: Equation,
    code: str | Iterable[Symbol] | None,
    omega: Range,
    A: Range,
    most_words: Number = DEFAULT_WORDS,
    largest: Number | None = None,
    submit: Submit | None = None,
) -> Iterator[Progress | Proof]:
    """Signs of life, and then the proof. With `submit`, other processes take the boxes."""
    region = Box(parse_range(omega, "omega", equation.omega), parse_range(A, "A", equation.A))
    claim = _Claim(
        equation,
        None if code is None else parse_code(code),
        parse_whole(most_words, "most_words", 1, MAX_WORDS),
        largest,
    )
    _check(claim, region)
    found: dict[tuple[int, ...], Proof] = {}
    waiting: dict[tuple[int, ...], Box] = {(): region}
    while waiting:
        stage = f"{len(found):,} boxes proved, {len(waiting):,} to try"
        progress = Progress(stage, sum(2.0 ** -len(path) for path in found))
        proofs = yield from each(partial(_attempt, claim), list(waiting.values()), submit, progress)
        tried, waiting = waiting, {}
        for (path, box), proof in zip(tried.items(), proofs, strict=True):
            if proof:
                found[path] = proof
            elif len(path) < _MOST_CUTS:
                waiting |= {(*path, k): half for k, half in enumerate(_halves(box))}
            else:
                raise NotProvedError(f"no box is small enough near {box.centre(equation).place()}")
        steps = sum(len(p.certificate["cells"]) * p.certificate["steps"] for p in found.values())
        if len(found) + len(waiting) > MAX_BOXES or steps > MAX_STEPS:
            raise NotProvedError(
                f"it would take more than {MAX_BOXES:,} boxes or {MAX_STEPS:,} steps: take a smaller region"
            )
    yield _joined(region, [found[path] for path in sorted(found)])


def _check(claim: _Claim, region: Box) -> None:
    equation = claim.equation
    formulas = (term for term in equation.terms.values() if isinstance(term, Formula))
    if region.A.lower < region.A.upper and (equation.U or any("A" in f.names for f in formulas)):
        raise InputError("an interval of A needs the lattice A cos 2x, and no formula that has A", "A")
    corners = [equation.at(omega, A) for omega, A in product(*region)]
    if len({find_gap(corner).index for corner in corners}) > 1:
        raise InputError("the region crosses a band: keep it inside one gap", "omega")
    for corner in corners:
        check_alphabet(claim.code or (), corner)
        refuse_unprovable(corner)


def _attempt(claim: _Claim, box: Box) -> Generator[Progress, None, Proof | None]:
    """None if the box is too wide. If not even its centre can be proved, that is the end."""
    centre = box.centre(claim.equation)
    try:
        if claim.code:
            return (yield from soliton_in_box(centre, claim.code, box))
        return (yield from all_codes_in_box(centre, claim.most_words, claim.largest, box))
    except NoSolutionError as error:
        cause = error.cause if isinstance(error, NotProvedError) else str(error).rstrip(".")
        raise NotProvedError(f"at {centre.place()}, {cause}") from None


def _halves(box: Box) -> list[Box]:
    """Across its longer side, at a short decimal near the middle."""
    k = int(box.A.upper - box.A.lower > box.omega.upper - box.omega.lower)
    low, high = box[k]
    middle = EXACT.quantize(box[k].middle, Decimal(1).scaleb((high - low).adjusted() - 1))
    return [
        box._replace(**{box._fields[k]: part}) for part in (Interval(low, middle), Interval(middle, high))
    ]


def _joined(region: Box, proofs: list[Proof]) -> Proof:
    shared = {name: value for name, value in proofs[0].certificate.items() if name not in (*OWN, "allowance")}
    if len({proof.symbols for proof in proofs}) > 1:
        raise NotProvedError("the alphabet changes inside the region")
    boxes = [{name: p.certificate[name] for name in OWN if name in p.certificate} for p in proofs]
    return combined(shared | {"format": REGION_FORMAT, **region.keys, "boxes": boxes}, proofs)
