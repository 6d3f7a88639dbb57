"""The islands of an equation, with their fixed points and the evidence for the coding."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from decimal import Decimal

from solver.analyses.islands.chords import census
from solver.analyses.islands.evidence import Evidence, evidence_steps
from solver.errors import NoSolutionError
from solver.model.codes import Symbol, negated
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Progress
from solver.model.settings import DEFAULT_DIGITS
from solver.model.steps import last_step
from solver.numbers.decimals import known
from solver.solutions.states import state_steps


@dataclass(frozen=True, slots=True)
class FixedPoint:
    """ψ and ψ' at the cells' centres of a solution with the lattice's period, with their known digits."""

    psi: Decimal
    dpsi: Decimal


@dataclass(frozen=True, slots=True)
class Island:
    """A connected part of U⁺ ∩ U⁻. It has a `symbol` only if there is one part for each state of a cell.

    Its `fixed_point` is that of the code which repeats the symbol, and is None where the coding fails.
    """

    symbol: Symbol | None
    fixed_point: FixedPoint | None


@dataclass(frozen=True, slots=True)
class Islands:
    """The islands in the plane (ψ, ψ') at a cell's centre, from −L to L."""

    equation: Equation
    islands: tuple[Island, ...]
    evidence: Evidence

    @property
    def count(self) -> int:
        return len(self.islands)

    @property
    def coded(self) -> bool:
        return self.evidence.coded

    def _repr_html_(self) -> str:
        return html_table(
            "Islands",
            {
                "equation": self.equation,
                "count": self.count,
                "coded": self.coded,
                **{
                    f"fixed point of {island.symbol}": f"ψ = {point.psi}, ψ' = {point.dpsi}"
                    for island in self.islands
                    if (point := island.fixed_point)
                },
            },
        )


def find_islands(equation: Equation) -> Islands:
    """Count the islands of `equation`, and find their fixed points. ψ' is in the equation's own units.

    Raises `BandError` if ω is in no gap, and `NoSolutionError` if orbits do not collapse or the cells differ.
    """
    return last_step(island_steps(equation), Islands)


def island_steps(equation: Equation) -> Iterator[Progress | Islands]:
    """`find_islands`, with signs of life before it."""
    for step in evidence_steps(equation):
        if isinstance(step, Progress):
            yield step
    assert isinstance(step, Evidence)
    points: dict[Symbol | None, FixedPoint] = {0: FixedPoint(Decimal(0), Decimal(0))}
    for symbol in step.symbols[len(step.symbols) // 2 + 1 :] if step.coded else ():
        if point := (yield from _fixed_point(equation, symbol)):
            points |= {symbol: point, negated([symbol])[0]: FixedPoint(-point.psi, -point.dpsi)}
    yield Islands(equation, tuple(Island(i, points.get(i)) for i in census(equation).symbols), step)


def _fixed_point(equation: Equation, symbol: Symbol) -> Generator[Progress, None, FixedPoint | None]:
    word = (symbol,)
    try:
        for state in state_steps(equation, word, word, word, DEFAULT_DIGITS, periodic=True):
            if isinstance(state, Progress):
                yield Progress(f"finding the fixed point of island {symbol}")
    except NoSolutionError:
        return None
    assert not isinstance(state, Progress)
    # An even or odd state has ψ' or ψ exactly 0 at its well.
    parity, well = census(equation).lattice.parity(word), state.orbit[0]
    return FixedPoint(
        Decimal(0) if parity < 0 else known(well.psi, state.psi_error, state.digits),
        Decimal(0) if parity > 0 else known(well.dpsi, state.dpsi_error, state.digits),
    )
