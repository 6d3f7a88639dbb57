"""The other bounded states of the coding theorem: periodic ones, and walls between periodic backgrounds.

Orbits whose codes agree over a stretch of wells draw together exponentially inside it. So a state is found
as the middle of a soliton that repeats its backgrounds often enough, and has that soliton's checks: its
code is read back, and its digits can be refined.
"""

import math
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

import gmpy2
import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError, NotCodedError
from solver.flow.fixed import exact
from solver.flow.precise_taylor import PreciseFlow
from solver.linear.floquet import make_lattice
from solver.model.codes import MAX_SYMBOLS, Code, Symbol, check_alphabet, parse_code, parse_word
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.model.records import Bracket, ErrorEstimate, OrbitPoint, Progress
from solver.model.settings import DEFAULT_DIGITS, Settings
from solver.model.steps import last_step
from solver.numbers.decimals import Real, known
from solver.numbers.multiprecision import UNBOUNDED, power_of_ten
from solver.numbers.shielding import shielded
from solver.orbit.continuation import LostBranchError
from solver.orbit.profile import inner_integrals, norm_and_energy
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton, at_nodes, at_wells, precise_nodes_of, profile_of
from solver.solutions.solving import solve_steps
from solver.solutions.uncoded import FoldError

Word = str | Iterable[Symbol]


@dataclass(frozen=True, eq=False)
class BoundedState:
    """The solution with the code … `left` `left` `code` `right` `right` …, whose `code` starts at well 1.

    Call it for ψ(x). A periodic state has all three the same; its `orbit` has one entry a symbol, and its
    `norm` and `energy` are those of one period of the code. A wall's `orbit` has a well more on either side,
    and it has no norm or energy. `error.truncation` is the effect of repeating the backgrounds only so often.
    """

    equation: Equation
    code: Code
    left: Code
    right: Code
    periodic: bool
    digits: int
    orbit: tuple[OrbitPoint, ...] = field(repr=False)
    norm: Real | None
    energy: Real | None
    error: ErrorEstimate
    _soliton: Soliton = field(repr=False)
    _skipped: int = field(repr=False)
    """The wells of the soliton's code before this one's."""
    _settled: tuple[int, int] = field(repr=False)
    """How many wells to the left and to the right of the code the backgrounds have become periodic."""

    @property
    def L(self) -> int:
        return self._soliton.L

    @property
    def route(self) -> str:
        return self._soliton.route

    @property
    def note(self) -> str | None:
        return self._soliton.note

    @property
    def psi_error(self) -> Real:
        """Half a unit in the last place of ψ that `digits` promises."""
        return self._soliton.psi_error

    @property
    def dpsi_error(self) -> Real:
        return self._soliton.dpsi_error

    @property
    def peak(self) -> float:
        """The scale of ψ: the largest |ψ| of the soliton that holds this state."""
        return self._soliton.peak

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last x of `samples`."""
        nodes, profile = self._nodes(), profile_of(self._soliton)
        grid = profile.lattice.grid
        first, last = grid.x(
            np.array([nodes[0], nodes[-1]]) + profile.first_node - self._skipped * grid.steps
        )
        return float(first), float(last)

    def samples(self) -> tuple[list[Real], list[Real], list[Real]]:
        """x, ψ and ψ' on the solver's grid, with all their digits.

        They cover one period, with both its ends, or a wall out to a whole block of each settled background.
        """
        return at_nodes(self._soliton, self._nodes(), self._skipped)

    def _nodes(self) -> range:
        profile = profile_of(self._soliton)
        steps = profile.lattice.model.steps
        first = (profile.M + self._skipped) * steps - steps // 2
        last = first + len(self.code) * steps
        if not self.periodic:
            first = first - (self._settled[0] + len(self.left)) * steps if any(self.left) else 0
            end = len(profile.chain.nodes) - 1
            last = last + (self._settled[1] + len(self.right)) * steps if any(self.right) else end
        return range(first, last + 1)

    def __call__(self, x: ArrayLike) -> float | Array:
        """ψ at a number or an array of any shape, in doubles."""
        return self._soliton(self._folded(x))

    def derivative(self, x: ArrayLike) -> float | Array:
        return self._soliton.derivative(self._folded(x))

    def symbol(self, well: int) -> Symbol:
        """The symbol of any well."""
        if 1 <= well <= len(self.code):
            return self.code[well - 1]
        block, place = (self.left, well - 1) if well < 1 else (self.right, well - 1 - len(self.code))
        return block[place % len(block)]

    @shielded
    def shown(self, name: Literal["norm", "energy"]) -> Decimal | None:
        """The norm or the energy of a period with its known digits; None for a wall."""
        value = getattr(self, name)
        if value is None or self.norm is None:
            return None
        scale = UNBOUNDED.mul(self.norm, 1 + abs(self.equation.omega) * (name == "energy"))
        error = UNBOUNDED.add(self.error.rounding, self.error.truncation)
        return known(value, UNBOUNDED.mul(UNBOUNDED.add(scale, UNBOUNDED.abs(value)), error), self.digits)

    @shielded
    def _folded(self, x: ArrayLike) -> Array:
        """The same points in the soliton, those far out moved in by whole periods of their background."""
        points = np.array(x, dtype=float)
        edges = (
            self.equation.well(-self._settled[0]),
            self.equation.well(len(self.code) + 1 + self._settled[1]),
        )
        for block, edge, side in zip((self.left, self.right), edges, (-1, 1), strict=True):
            if any(block):
                beyond = side * (points - edge)
                points = np.where(
                    beyond > 0, edge + side * (beyond % (len(block) * self.equation.medium.d)), points
                )
        return points + self._skipped * self.equation.medium.d

    def _repr_html_(self) -> str:
        return html_table(
            "Periodic state" if self.periodic else "Wall",
            {
                "equation": self.equation,
                "code": self.code,
                **({} if self.periodic else {"left": self.left, "right": self.right}),
                "norm of a period": self.shown("norm"),
                "energy of a period": self.shown("energy"),
                "digits": self.digits,
                "note": self.note,
            },
        )


def stretch_of(state: BoundedState) -> tuple[Soliton, int, tuple[int, int]]:
    """The soliton that the state is cut from, the wells skipped, and those in which each side settles."""
    return state._soliton, state._skipped, state._settled


def solve_periodic(equation: Equation, code: Word, *, digits: int = DEFAULT_DIGITS) -> BoundedState:
    """The nonlinear Bloch wave that repeats `code` for ever. Zeros at the code's ends count.

    `digits` is the accuracy of ψ, relative to its peak. x and ψ are in the equation's own units.
    Raises `InputError` for ω in a band or a bad symbol, and `NoSolutionError` if no such state is found.
    """
    word = parse_word(code)
    return last_step(state_steps(equation, word, word, word, digits, periodic=True), BoundedState)


def solve_wall(
    equation: Equation, code: Word, *, left: Word = (0,), right: Word = (0,), digits: int = DEFAULT_DIGITS
) -> BoundedState:
    """The state with `code` between two backgrounds, each a block that repeats outwards for ever.

    `left` and `right` are those blocks, written as codes are. Zeros at the ends of all three count.
    `digits` is the accuracy of ψ, relative to its peak. x and ψ are in the equation's own units.
    Raises `InputError` for ω in a band or a bad symbol, and `NoSolutionError` if no such state is found.
    """
    words = parse_word(code), parse_word(left, "left"), parse_word(right, "right")
    return last_step(state_steps(equation, *words, digits, periodic=False), BoundedState)


@shielded
def state_steps(
    equation: Equation, code: Code, left: Code, right: Code, digits: int, *, periodic: bool
) -> Iterator[Progress | BoundedState]:
    """Signs of life, and then the state. To cancel, stop iterating."""
    settings, L = Settings(digits=digits), make_lattice(equation).L
    if settings.digits is None:
        raise InputError("only a soliton has brackets to tell apart: give a number of digits", "digits")
    for name, word in ("code", code), ("left", left), ("right", right):
        check_alphabet(word, L, name)
    if not any(left + code + right):
        raise InputError("zeros alone are ψ = 0: include a symbol such as 1", "code")

    # The cut's effect must die out on its way in, and a wall's on its way out.
    padding, settled = [], []
    for block in left, right:
        repeats = yield from _repeats_to_forget(equation, block, settings.digits + 2)
        settled.append(0 if periodic else repeats * len(block))
        repeats = min(repeats, MAX_SYMBOLS // len(block) + 1)
        padding.append(block * ((1 if periodic else 2) * repeats + 2) if repeats else (0,))
    soliton, dropped = yield from _embedded(equation, padding[0] + code + padding[1], settings)
    skipped = len(padding[0]) - dropped

    cuts = []
    if any(left):
        cuts.append(_stretch(soliton, 1, skipped - settled[0] - len(left)))
    if any(right):
        cuts.append(_stretch(soliton, skipped + len(code) + 1 + settled[1] + len(right), len(soliton.code)))
    truncation = max([soliton.error.truncation, *(power_of_ten(-cut / math.log(10)) for cut in cuts)])
    if truncation > power_of_ten(-settings.digits):
        raise NotCodedError(
            "the backgrounds do not settle here: take ω higher in the gap, or a deeper lattice"
        )
    wells = range(1, len(code) + 1) if periodic else range(len(code) + 2)
    norm, energy = (yield from _over_wells(soliton, skipped, len(code))) if periodic else (None, None)
    yield BoundedState(
        equation=equation,
        code=code,
        left=left,
        right=right,
        periodic=periodic,
        digits=soliton.digits,
        orbit=at_wells(soliton, wells, skipped),
        norm=norm,
        energy=energy,
        error=replace(soliton.error, truncation=truncation),
        _soliton=soliton,
        _skipped=skipped,
        _settled=(settled[0], settled[1]),
    )


def _repeats_to_forget(equation: Equation, block: Code, digits: int) -> Generator[Progress, None, int]:
    """How often a background must repeat for a disturbance to shrink by so many digits; 0 for ψ = 0."""
    if not any(block):
        return 0
    copies = 2 + math.ceil(4 / len(block))
    soliton, dropped = yield from _embedded(equation, block * (2 * copies + 1), Settings(digits=6))
    first = copies * len(block) - dropped + 1
    return math.ceil(digits * math.log(10) / max(_stretch(soliton, first, first + len(block)), 1e-9))


def _stretch(soliton: Soliton, first: int, last: int) -> float:
    """ln of the factor by which neighbouring orbits part between two wells."""
    profile = profile_of(soliton)
    start, stop = ((profile.M - 1 + well) * profile.lattice.model.steps for well in (first, last))
    return float(np.log(profile.chain.growth[start:stop]).sum())


def _embedded(
    equation: Equation, word: Code, settings: Settings
) -> Generator[Progress, None, tuple[Soliton, int]]:
    """The soliton of a word, with nodes at all of its wells, and the number of zeros that lead the word."""
    if len(word) > MAX_SYMBOLS:
        raise InputError(
            f"the backgrounds take more than {MAX_SYMBOLS:,} wells to settle:"
            " take shorter blocks or fewer digits",
            "code",
        )
    code = parse_code(word)
    before = next(k for k, symbol in enumerate(word) if symbol)
    after = len(word) - len(code) - before
    while True:
        try:
            for step in solve_steps(equation, code, settings):
                if isinstance(step, Soliton) and (before > step.M or after > step.K + 1):
                    settings = Settings(M=max(step.M, before), K=max(step.K, after), digits=settings.digits)
                    break
                if isinstance(step, Bracket):
                    yield Progress("narrowing the brackets", min(step.depth / len(word), 1.0))
                elif isinstance(step, Progress):
                    yield step
            else:
                assert isinstance(step, Soliton)
                return step, before
        except (FoldError, LostBranchError):
            raise NotCodedError(
                "the coding fails here, and this state could not be continued from where it holds:"
                " take ω higher in the gap, or a deeper lattice"
            ) from None


def _over_wells(soliton: Soliton, skipped: int, wells: int) -> Generator[Progress, None, tuple[Real, Real]]:
    """The norm and the energy of one period of a periodic state."""
    profile, equation, precise = profile_of(soliton), soliton.equation, precise_nodes_of(soliton)
    model = profile.lattice.model
    first = (profile.M + skipped) * model.steps
    last, medium = first + wells * model.steps, equation.medium
    if precise is None:
        sums = inner_integrals(model, profile.chain.nodes[first : last + 1])
        return norm_and_energy(float(equation.omega), medium.length, medium.energy, sums)
    bits, sums = soliton.epsilon.precision, [0.0, 0.0]
    with gmpy2.context(precision=bits):
        flow = PreciseFlow(equation, profile.lattice.grid, bits)
    for k in range(first + 1, last, 2):
        with gmpy2.context(precision=bits):
            sums = [
                a + b for a, b in zip(sums, flow.integrals(flow.expand(k, tuple(precise[k]))), strict=True)
            ]
        yield Progress("integrating over a period", (k - first) / (last - first))
    with gmpy2.context(precision=bits):
        return norm_and_energy(exact(equation.omega), flow.length, flow.energy, sums)
