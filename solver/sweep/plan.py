"""Which cases a sweep has. They are made as they are asked for, and never held."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise, product
from typing import NamedTuple

from solver import orbit
from solver.analyses.atlas.charting import start_in_gap
from solver.errors import BandError, GapsolError, InputError
from solver.linear.bands import shared_spectrum, spectrum
from solver.linear.symbols import simplest_code
from solver.model.classes import Alphabets
from solver.model.codes import Code, negated
from solver.model.equation import Equation
from solver.model.terms import Parameters
from solver.numbers.parsing import EXACT, Exact, parse_number
from solver.numbers.ranges import Range

MAX_CASES = 10**8
_COUNTED = 500
_SAMPLED_CODES = 20_000


class Case(NamedTuple):
    """`parameters` has its value on each of the plan's further axes, in the order of their names."""

    omega: Exact
    A: Exact
    code: Code
    parameters: Parameters = ()

    def equation(self, shared: Equation) -> Equation:
        return shared.at(self.omega, self.A, **dict(self.parameters))


class _Row(NamedTuple):
    """A value on every axis but ω."""

    A: Exact
    parameters: Parameters


def at_same_mu(omega: Exact, A: Exact, new_A: Exact) -> Exact:
    """The ω that keeps μ = ω − A as A changes."""
    return parse_number(EXACT.add(omega.decimal, EXACT.subtract(new_A.decimal, A.decimal)), "omega")


@dataclass(frozen=True)
class Plan:
    """At each point, the `codes`; or without them, one code of each class of up to `max_length` wells.

    Those are in each point's own alphabet. Where it has none they are in −L…L, and in a band L is that of the
    gap below, or of the first. A `max_length` of 0 stands for each point's simplest code.
    `equation` gives the other coefficients. With `fixed_mu`, `omega` is the range at the first A, and moves
    with A. `axes` has a range for any further names that `Equation.at` takes. A range from one whole number
    to another in steps of 1 has exactly whole values.
    """

    equation: Equation
    omega: Range
    A: Range
    codes: tuple[Code, ...] = ()
    max_length: int = 1
    fixed_mu: bool = False
    axes: Mapping[str, Range] = field(default_factory=dict)
    gap: int | None = None
    """In place of a single `omega`: one well inside this gap of each lattice."""

    def cases(self) -> Iterator[Case]:
        for row in map(self._row, range(self._rows)):
            for L, places in self._stretches(row):
                for omega in (self._omega(row, k) for k in places):
                    codes = self._codes(self._alphabet(omega, row, L))
                    yield from (Case(omega, row.A, code, row.parameters) for code in codes)

    @property
    def shoots(self) -> bool:
        """Whether the alphabets must be found by shooting. That of the plain cubic equation is −L…L."""
        extra, g = self.equation.extra_terms.keys(), self.equation.g
        # A constant g above 0 only rescales ψ.
        return not self.codes and bool(extra - {"g"} or not isinstance(g, tuple) or len(g) != 1 or g[0] < 0)

    def count(self) -> tuple[int, bool]:
        """The number of cases, and whether it is exact: of very many A or alphabets, a sample is counted.

        Raises `InputError` above the limit.
        """
        total, exact = self.omega.count * self._rows * self._size(Alphabets.whole(1)), True
        if total <= MAX_CASES and not self.codes:
            total, exact = self._count_points() if self.shoots else self._count_rows()
        if total > MAX_CASES:
            raise InputError(
                f"this sweep has more than {MAX_CASES:,} cases, the limit: take fewer values or shorter codes"
            )
        return total, exact

    def sample(self, count: int) -> Iterator[Case]:
        """Cases spread over the whole plan, for timing it."""
        for k, (index, place) in enumerate(self._spread(count), start=1):
            omega, row, alphabet = self._point(index, place)
            skipped = int(k * 0.618 % 1 * min(self._size(alphabet), _SAMPLED_CODES))
            yield Case(omega, row.A, next(islice(self._codes(alphabet), skipped, None)), row.parameters)

    @property
    def _rows(self) -> int:
        return self.A.count * math.prod(axis.count for axis in self.axes.values())

    def _row(self, index: int) -> _Row:
        values = dict(self.equation.parameters)
        for name, axis in self.axes.items():
            index, place = divmod(index, axis.count)
            values[name] = axis[place]
        return _Row(self.A[index], tuple(sorted(values.items())))

    def _count_rows(self) -> tuple[int, bool]:
        rows = min(self._rows, _COUNTED)
        stretches = (each for k in range(rows) for each in self._stretches(self._row(k * self._rows // rows)))
        sampled = sum(self._size(Alphabets.whole(L)) * len(places) for L, places in stretches)
        return sampled * self._rows // rows, rows == self._rows

    def _count_points(self) -> tuple[int, bool]:
        points = self.omega.count * self._rows
        exact = points <= _COUNTED
        chosen = product(range(self._rows), range(self.omega.count)) if exact else self._spread(_COUNTED)
        sizes = [self._size(self._point(index, place)[2]) for index, place in chosen]
        return sum(sizes) * points // len(sizes), exact

    def _spread(self, count: int) -> Iterator[tuple[int, int]]:
        """Places among the rows and in the range of ω. Irrational strides keep them from lining up."""
        for k in range(1, count + 1):
            yield int(k * 0.7549 % 1 * self._rows), int(k * 0.5698 % 1 * self.omega.count)

    def _point(self, index: int, place: int) -> tuple[Exact, _Row, Alphabets]:
        row = self._row(index)
        L = next(L for L, places in self._stretches(row) if place in places)
        omega = self._omega(row, place)
        return omega, row, self._alphabet(omega, row, L)

    def _alphabet(self, omega: Exact, row: _Row, L: int) -> Alphabets:
        mirror = True
        if self.shoots:
            # Without one, each case's line gives the cause.
            with suppress(GapsolError):
                equation = self.equation.at(omega, row.A, **dict(row.parameters))
                mirror = equation.even
                if not self.max_length:
                    code = simplest_code(equation)
                    return Alphabets(((*negated(code), 0, *code),), 0, mirror=False)
                if any((found := orbit.alphabets(equation, self._longest)).cells[0]):
                    return found
                return Alphabets(((-1, 0, 1),), 1, mirror=False, alike=False)
        return Alphabets.whole(L if self.max_length else 1, mirror)

    @property
    def _longest(self) -> int:
        """More than 40 wells are far above the limit of cases."""
        return min(self.max_length or 1, 40)

    def _omega(self, row: _Row, place: int) -> Exact:
        if self.gap is not None:
            equation = self.equation.at(None, row.A, **dict(row.parameters))
            with suppress(BandError):
                return start_in_gap(equation, self.gap).omega
            # The gap is closed, and each case's line says that this is in a band.
            return parse_number(shared_spectrum(equation).bottom, "omega")
        return at_same_mu(self.omega[place], self.A.start, row.A) if self.fixed_mu else self.omega[place]

    def _codes(self, alphabet: Alphabets) -> Iterable[Code]:
        return self.codes or alphabet.classes(self._longest)

    def _size(self, alphabet: Alphabets) -> int:
        """The codes at one point."""
        longest = self._longest if alphabet.alike else len(alphabet.cells)
        return len(self.codes) or sum(map(alphabet.count, range(1, longest + 1)))

    def _stretches(self, row: _Row) -> list[tuple[int, range]]:
        """The places in the range of ω that go with each gap."""
        places = range(self.omega.count)
        if self.codes:
            return [(1, places)]
        try:
            bands = spectrum(self.equation.at(None, row.A, **dict(row.parameters)))
        except GapsolError:  # A formula may fail inside a range. Each case's line gives the cause.
            return [(1, places)]
        gaps = [gap for gap in bands.gaps if gap.index == 1 or not gap.closed]
        rising = places if self.omega.step >= 0 else places[::-1]
        cuts = [bisect_left(rising, gap.lower, key=partial(self._omega, row)) for gap in gaps[1:]]
        ends = pairwise([0, *cuts, len(places)])
        found = [(gap.index, rising[a:b]) for gap, (a, b) in zip(gaps, ends, strict=True) if a < b]
        return found if self.omega.step >= 0 else [(L, part[::-1]) for L, part in reversed(found)]
