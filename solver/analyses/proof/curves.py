"""The checker's reading of one formula on one step. Like `checker`, this has to be trusted.

It takes the parser and the ball series from `solver.formula`, but not the search for breaks: it proves for
itself which smooth piece of a formula holds.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from flint import arb, arb_poly, ctx

from solver.formula.parsing import Formula, parse_formula
from solver.formula.program import Program
from solver.formula.series import Balls, State, evaluate
from solver.numbers.balls import precision

FLATTEST = 8
"""The highest order of a zero, just outside a step, that is told from one inside."""
HALVINGS = 20
_ROUGH_BITS = 120
_WORK = 4_000_000
"""The most for one formula on one step, in operations times terms times words: some seconds."""


class Refusal(Exception):
    """The certificate does not prove its claim. `at` is the cell and the step at fault, if there is one."""

    at: tuple[int, int] | None = None


def ball(radius: arb) -> arb:
    return arb(0, radius.abs_upper())


def size(polynomial: arb_poly) -> arb:
    """A bound on |polynomial(t)| for −1 ≤ t ≤ 1."""
    return polynomial(arb(0, 1)).abs_upper()


class Curve:
    """A formula. With a value for each of its switches (`sign` and `floor`) it is one analytic *piece*.

    A switch whose value is None is NaN, which spoils every result that depends on it. A part that is `frozen`
    is a constant, anywhere in its ball.
    """

    def __init__(self, name: str, formula: Formula | tuple[Any, ...], values: dict[str, Decimal]) -> None:
        if isinstance(formula, tuple):
            values = {f"c{k}": c.decimal for k, c in enumerate(formula) if c}
            terms = (f"{c}*cos({2 * int(c[1:])}*x)" if c != "c0" else c for c in values)
            formula = parse_formula("+".join(terms) or "0")
        self.name, self.program, self.work = name, Program(formula, values, None), 0
        self.cost = self.program.cost(range(len(self.program.steps)))
        self.terms, self.frozen = 4 + ctx.prec // 7, dict[int, arb]()

    def series(self, state: State, x: arb, terms: int, unit: arb | int = 1, of: int = -1) -> list[arb]:
        """A piece's Taylor coefficients at every point of x; or those of the argument `of` a switch."""
        self.work += self.cost * (terms + 2 + terms**2 // 50) * (1 + ctx.prec // 256)
        if self.work > _WORK:
            raise Refusal(f"{self.name} is too costly to bound: it is too long, too steep or not smooth")
        target = self.program.result if of < 0 else self.program.steps[of].args[0]
        order = [index for index in self.program.needs(target, fixed=True) if index not in self.frozen]
        with precision(terms=terms):
            balls = Balls(terms)
            known = {index: balls.constant(value) for index, value in self.frozen.items()}
            found = evaluate(
                self.program, order, balls, balls.series(x, unit), lambda n, _: state.get(n), known
            )
            return [found[target][k] for k in range(terms)]

    def constant(self) -> arb:
        if self.program.has_x[self.program.result]:
            return arb.nan()
        return self.series(self.piece(arb(0), arb(0), 0), arb(0), 1)[0]

    def polynomial(self, state: State, centre: arb, half: arb, unit: arb, small: arb | None) -> arb_poly:
        """A piece at centre + half·t, with Lagrange's remainder in the constant term.

        Terms are added until that is `small`, or else a `unit` of the piece's size.
        """
        if not self.program.has_x[self.program.result]:
            return arb_poly(self.series(state, centre, 1))
        if small is None:
            small = unit * sum(abs(term) for term in self.series(state, centre, 3, half))
        halvings = 3
        with precision(min(ctx.prec, _ROUGH_BITS)):
            while (
                rest := self._last_term(state, centre - half, centre + half, half, small, halvings)
            ) is None:
                self.terms, halvings = self.terms + self.terms // 3, halvings + 1
        series = self.series(state, centre, self.terms, half)
        while series and rest + abs(series[-1]) < small:
            rest += abs(series.pop())
        self.terms = min(self.terms, 8 + 2 * len(series))
        return arb_poly(series) + ball(rest)

    def _last_term(self, state: State, a: arb, b: arb, half: arb, small: arb, halvings: int) -> arb | None:
        """A `small` bound on the coefficient after `terms` from a to b. Narrow balls overestimate less."""
        wide = self.series(state, a.union(b), self.terms + 1, half)
        # Finite coefficients show that the piece is analytic.
        if all(term.is_finite() for term in wide) and abs(wide[-1]) <= small:
            return wide[-1].abs_upper()
        left = self._last_term(state, a, (a + b) / 2, half, small, halvings - 1) if halvings else None
        right = None if left is None else self._last_term(state, (a + b) / 2, b, half, small, halvings - 1)
        return None if left is None or right is None else left.max(right)

    def piece(self, a: arb, b: arb, halvings: int) -> State:
        """Values that the switches have at every x from a to b."""
        state: State = {}
        for index in self.program.switches:
            values = self._values(index, self._range(index, state, a, b))
            state[index] = values[0] if len(values) == 1 else None
        middle = (a + b) / 2
        if None not in state.values() or self.series(state, middle, 1)[0].is_finite():
            return state
        if not halvings:
            raise Refusal(f"{self.name} may jump or bend inside a step, or compares two equal sides")
        left, right = self.piece(a, middle, halvings - 1), self.piece(middle, b, halvings - 1)
        return {index: value if value == right[index] else None for index, value in left.items()}

    def pieces(self, x: arb) -> list[State]:
        """Every piece that may hold somewhere in the ball x."""
        states = [State()]
        for index in self.program.switches:
            states = [
                state | {index: value}
                for state in states
                for value in self._values(index, self.series(state, x, 1, of=index))
            ]
        return states

    def _range(self, index: int, state: State, a: arb, b: arb) -> list[arb]:
        """Balls between which a switch's argument stays: its ends, if a derivative's sign shows that."""
        wide = self.series(state, a.union(b), FLATTEST + 2, of=index)
        if not all(term.is_finite() for term in wide):
            return wide[:1]
        left, right = (self.series(state, x, len(wide), of=index) for x in (a, b))
        bounds = wide[-1:]
        for k in reversed(range(len(wide) - 1)):
            monotone = all(y >= 0 for y in bounds) or all(y <= 0 for y in bounds)
            bounds = [left[k], right[k]] if monotone else [wide[k]]
        return bounds

    def _values(self, index: int, bounds: list[arb]) -> Sequence[int | None]:
        """All that a switch may be while its argument is between these balls, or else [None]."""
        if not all(y.is_finite() for y in bounds):
            return [None]
        low, high = min(y.lower() for y in bounds), max(y.upper() for y in bounds)
        if self.program.steps[index].kind == "sign":
            first, last = ((y > 0) - (y < 0) for y in (low, high))
        elif high - low < 3 and abs(low) < 2**50:
            first, last = (int(y.floor().fmpz()) for y in (low, high))
        else:
            return [None]
        return range(first, last + 1)
