"""Which cases a sweep has. They are made as they are asked for, and never held."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from solver.bands import spectrum
from solver.classes import code_classes, count_classes
from solver.codes import Code, whole_symbols
from solver.equation import Equation
from solver.errors import InputError
from solver.parsing import EXACT, Exact, parse_number
from solver.ranges import Range

MAX_CASES = 10**8
_COUNTED_ROWS = 500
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

    Those are in the alphabet of the gap that holds ω: in a band, that of the gap below, or of the first.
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
                    yield from (Case(omega, A, code) for code in self._codes(L))

    def count(self) -> tuple[int, bool]:
        """The number of cases, and whether it is exact: of very many A, an even sample is counted.

        Raises `InputError` above the limit.
        """
        total, rows = self.omega.count * self.A.count * self._size(1), self.A.count
        if total <= MAX_CASES and not self.codes:
            rows = min(rows, _COUNTED_ROWS)
            depths = (self.A[k * self.A.count // rows] for k in range(rows))
            sampled = sum(self._size(L) * len(places) for A in depths for L, places in self._stretches(A))
            total = sampled * self.A.count // rows
        if total > MAX_CASES:
            raise InputError(
                f"this sweep has more than {MAX_CASES:,} cases, the limit: take fewer values or shorter codes"
            )
        return total, rows == self.A.count

    def sample(self, count: int) -> Iterator[Case]:
        """Cases spread over the whole plan, for timing it. Irrational strides keep them from lining up."""
        for k in range(1, count + 1):
            A, place = self.A[int(k * 0.7549 % 1 * self.A.count)], int(k * 0.5698 % 1 * self.omega.count)
            L = next(L for L, places in self._stretches(A) if place in places)
            skipped = int(k * 0.618 % 1 * min(self._size(L), _SAMPLED_CODES))
            yield Case(self._omega(A, place), A, next(islice(self._codes(L), skipped, None)))

    def _omega(self, A: Exact, place: int) -> Exact:
        return at_same_mu(self.omega[place], self.A.start, A) if self.fixed_mu else self.omega[place]

    def _codes(self, L: int) -> Iterable[Code]:
        return self.codes or code_classes(2 * L + 1, self.max_length)

    def _size(self, L: int) -> int:
        """The codes at one point. Lengths beyond 40 are left out, being far above the limit already."""
        return len(self.codes) or sum(
            count_classes(whole_symbols(L), m) for m in range(1, min(self.max_length, 40) + 1)
        )

    def _stretches(self, A: Exact) -> list[tuple[int, range]]:
        """The places in the range of ω that take each alphabet."""
        places = range(self.omega.count)
        if self.codes:
            return [(1, places)]
        gaps = [gap for gap in spectrum(A, self.equation.harmonics).gaps if gap.index == 1 or not gap.closed]
        rising = places if self.omega.step >= 0 else places[::-1]
        cuts = [bisect_left(rising, gap.lower, key=partial(self._omega, A)) for gap in gaps[1:]]
        ends = pairwise([0, *cuts, len(places)])
        found = [(gap.index, rising[a:b]) for gap, (a, b) in zip(gaps, ends, strict=True) if a < b]
        return found if self.omega.step >= 0 else [(L, part[::-1]) for L, part in reversed(found)]
