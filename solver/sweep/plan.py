"""Which cases a sweep has. They are made as they are asked for, and never held."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise, product
from typing import NamedTuple

from solver.errors import GapsolError, InputError
from solver.linear.bands import spectrum
from solver.model.classes import classes_in, count_classes
from solver.model.codes import Code, whole_symbols
from solver.model.equation import Equation
from solver.numbers.parsing import EXACT, Exact, parse_number
from solver.numbers.ranges import Range

MAX_CASES = 10**8
_COUNTED = 500
_SAMPLED_CODES = 20_000


class Case(NamedTuple):
    omega: Exact
    A: Exact
    code: Code


def at_same_mu(omega: Exact, A: Exact, new_A: Exact) -> Exact:
    """The ω that keeps μ = ω − A as A changes."""
    return parse_number(EXACT.add(omega.decimal, EXACT.subtract(new_A.decimal, A.decimal)), "omega")


@dataclass(frozen=True)
class Plan:
    """At each A and ω, the `codes`; or without them, one code of each class of up to `max_length` wells.

    Those are in each point's own alphabet. Where it has none they are in −L…L, and in a band L is that of the
    gap below, or of the first.
    `equation` gives the other coefficients. With `fixed_mu`, `omega` is the range at the first A, and moves
    with A.
    """

    equation: Equation
    omega: Range
    A: Range
    codes: tuple[Code, ...] = ()
    max_length: int = 1
    fixed_mu: bool = False

    def cases(self) -> Iterator[Case]:
        for A in self.A:
            for L, places in self._stretches(A):
                for omega in (self._omega(A, k) for k in places):
                    yield from (Case(omega, A, code) for code in self._codes(self._alphabet(omega, A, L)))

    @property
    def shoots(self) -> bool:
        """Whether the alphabets must be found by shooting. That of the plain cubic equation is −L…L."""
        equation = self.equation
        # A constant g only rescales ψ.
        return not self.codes and bool(equation.extra_terms.keys() - {"g"} or len(equation.g) > 1)

    def count(self) -> tuple[int, bool]:
        """The number of cases, and whether it is exact: of very many A or alphabets, a sample is counted.

        Raises `InputError` above the limit.
        """
        total, exact = self.omega.count * self.A.count * self._size(whole_symbols(1)), True
        if total <= MAX_CASES and not self.codes:
            total, exact = self._count_points() if self.shoots else self._count_rows()
        if total > MAX_CASES:
            raise InputError(
                f"this sweep has more than {MAX_CASES:,} cases, the limit: take fewer values or shorter codes"
            )
        return total, exact

    def sample(self, count: int) -> Iterator[Case]:
        """Cases spread over the whole plan, for timing it."""
        for k, (row, place) in enumerate(self._spread(count), start=1):
            omega, A, symbols = self._point(row, place)
            skipped = int(k * 0.618 % 1 * min(self._size(symbols), _SAMPLED_CODES))
            yield Case(omega, A, next(islice(self._codes(symbols), skipped, None)))

    def _count_rows(self) -> tuple[int, bool]:
        rows = min(self.A.count, _COUNTED)
        stretches = (each for k in range(rows) for each in self._stretches(self.A[k * self.A.count // rows]))
        sampled = sum(self._size(whole_symbols(L)) * len(places) for L, places in stretches)
        return sampled * self.A.count // rows, rows == self.A.count

    def _count_points(self) -> tuple[int, bool]:
        points = self.omega.count * self.A.count
        exact = points <= _COUNTED
        chosen = product(range(self.A.count), range(self.omega.count)) if exact else self._spread(_COUNTED)
        sizes = [self._size(self._point(row, place)[2]) for row, place in chosen]
        return sum(sizes) * points // len(sizes), exact

    def _spread(self, count: int) -> Iterator[tuple[int, int]]:
        """Places in the ranges of A and of ω. Irrational strides keep them from lining up."""
        for k in range(1, count + 1):
            yield int(k * 0.7549 % 1 * self.A.count), int(k * 0.5698 % 1 * self.omega.count)

    def _point(self, row: int, place: int) -> tuple[Exact, Exact, Code]:
        """Its ω, A and alphabet."""
        A = self.A[row]
        omega, L = self._omega(A, place), next(L for L, places in self._stretches(A) if place in places)
        return omega, A, self._alphabet(omega, A, L)

    def _alphabet(self, omega: Exact, A: Exact, L: int) -> Code:
        if self.shoots:
            from solver.orbit.cell import alphabet

            # Without one, each case's line gives the cause.
            with suppress(GapsolError):
                return alphabet(self.equation.at(omega, A))
        return whole_symbols(L)

    def _omega(self, A: Exact, place: int) -> Exact:
        return at_same_mu(self.omega[place], self.A.start, A) if self.fixed_mu else self.omega[place]

    def _codes(self, symbols: Code) -> Iterable[Code]:
        return self.codes or classes_in(symbols, self.max_length)

    def _size(self, symbols: Code) -> int:
        """The codes at one point. Lengths beyond 40 are left out, being far above the limit already."""
        lengths = range(1, min(self.max_length, 40) + 1)
        return len(self.codes) or sum(count_classes(symbols, length) for length in lengths)

    def _stretches(self, A: Exact) -> list[tuple[int, range]]:
        """The places in the range of ω that go with each gap."""
        places = range(self.omega.count)
        if self.codes:
            return [(1, places)]
        gaps = [gap for gap in spectrum(A, self.equation.harmonics).gaps if gap.index == 1 or not gap.closed]
        rising = places if self.omega.step >= 0 else places[::-1]
        cuts = [bisect_left(rising, gap.lower, key=partial(self._omega, A)) for gap in gaps[1:]]
        ends = pairwise([0, *cuts, len(places)])
        found = [(gap.index, rising[a:b]) for gap, (a, b) in zip(gaps, ends, strict=True) if a < b]
        return found if self.omega.step >= 0 else [(L, part[::-1]) for L, part in reversed(found)]
