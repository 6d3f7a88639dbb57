"""The fates of many codes, in one process."""

from collections.abc import Iterable, Iterator

from solver.analyses.atlas.charting import Charting, start_in_gap
from solver.analyses.atlas.following import fate_steps
from solver.analyses.atlas.record import Fate
from solver.errors import GapsolError
from solver.linear.symbols import check_alphabet
from solver.model.codes import Code, Symbol, parse_code
from solver.model.equation import MAX_GAP, Equation
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.numbers.parsing import Number, parse_whole
from solver.numbers.shielding import shielded
from solver.orbit.classes import alphabets
from solver.solutions.solving import rough_solve


def atlas(
    equation: Equation,
    codes: Iterable[str | Iterable[Symbol]] = (),
    *,
    max_length: Number = 3,
    gap: Number | None = None,
    stability: bool = False,
) -> tuple[Fate, ...]:
    """The fate of each of the `codes`, or else of one code of each class of up to `max_length` wells.

    The codes are those at the equation's ω, or at one well inside the `gap` with that number.
    """
    if gap is not None:
        equation = start_in_gap(equation, parse_whole(gap, "gap", 0, MAX_GAP))
    given = tuple(map(parse_code, [codes] if isinstance(codes, str) else codes))
    for code in given:
        check_alphabet(code, equation)
    charting = Charting(given, parse_whole(max_length, "max-length", 1, 40), stability)
    return tuple(step for step in atlas_steps(equation, charting) if isinstance(step, Fate))


@shielded
def atlas_steps(equation: Equation, charting: Charting) -> Iterator[Progress | Fate]:
    """The fates in the codes' order. A pair is followed when the first of its two is reached."""
    ahead: dict[Code, Fate] = {}
    for code in charting.codes or alphabets(equation, charting.max_length).classes(charting.max_length):
        if code not in ahead:
            try:
                soliton = yield from rough_solve(equation, code, Settings())
                ahead |= {fate.code: fate for fate in (yield from fate_steps(soliton, charting))}
            except GapsolError as error:
                ahead[code] = Fate(equation, code, "missing", note=str(error))
        yield ahead.pop(code)
