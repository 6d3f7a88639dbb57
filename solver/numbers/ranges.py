"""Evenly spaced values, written START:STOP:COUNT."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from solver.errors import InputError
from solver.numbers.parsing import Exact, Number, parse_number, parse_whole, quoted


@dataclass(frozen=True, slots=True)
class Range:
    """`count` values from `start` to `stop`. The ends are exact, and the others the nearest doubles."""

    start: Exact
    stop: Exact
    count: int

    def __getitem__(self, k: int) -> Exact:
        if k in (0, self.count - 1):
            return self.stop if k else self.start
        start, stop = Fraction(self.start.decimal), Fraction(self.stop.decimal)
        return parse_number(float(start + (stop - start) * k / (self.count - 1)), "range")

    def __iter__(self) -> Iterator[Exact]:
        return map(self.__getitem__, range(self.count))

    def __str__(self) -> str:
        return f"{self.start!r}:{self.stop!r}:{self.count}" if self.count > 1 else repr(self.start)

    @property
    def step(self) -> float:
        return (self.stop - self.start) / max(self.count - 1, 1)


def parse_range(value: Number, field: str, label: str | None = None) -> Range:
    """A range, or a single number as a range of one."""
    if not isinstance(value, str) or ":" not in value:
        return Range(number := parse_number(value, field, label), number, 1)
    if len(parts := value.split(":")) != 3:
        raise InputError(f"{quoted(value)} is not a range: write START:STOP:COUNT, like 0:1.8:200", field)
    start, stop = (parse_number(part, field, label) for part in parts[:2])
    try:
        found = Range(start, stop, parse_whole(parts[2], field, 1, 10**18))
    except InputError:
        raise InputError(
            f"the last part of {quoted(value)} is the number of values, not a step: give a whole number",
            field,
        ) from None
    if found.count == 1 and start != stop:
        raise InputError(f"one value cannot reach both ends of {quoted(value)}: take 2 or more", field)
    if found.count > 1 and not 1e-13 * max(abs(start), abs(stop), 1e-100) < abs(found.step) < math.inf:
        raise InputError(f"the values of {quoted(value)} cannot be told apart: take fewer of them", field)
    return found
