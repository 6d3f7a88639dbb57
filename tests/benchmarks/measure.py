"""Side-by-side timing, and the row of a table that reports it."""

import statistics
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """`ours` over `theirs` must be at most `limit`. Without a peer, `theirs` is the allowance itself."""

    work: str
    ours: float
    peer: str
    theirs: float
    limit: float | None = 1
    unit: str = "s"

    @property
    def met(self):
        return self.limit is None or self.ours <= self.limit * self.theirs

    def __str__(self):
        cells = (
            self.work,
            amount(self.ours, self.unit),
            f"{self.peer}: {amount(self.theirs, self.unit)}",
            ratio(self.ours / self.theirs) if self.theirs else "",
            *(
                ("", "")
                if self.limit is None
                else (f"≤ {ratio(self.limit)}", "yes" if self.met else "**no**")
            ),
        )
        return f"| {' | '.join(cells)} |"


def amount(value, unit):
    if unit == "s" and value < 1:
        value, unit = (value * 1e6, "µs") if value < 1e-3 else (value * 1e3, "ms")
    return f"{float(f'{value:.3g}'):g} {unit}"


def ratio(value):
    return f"1/{float(f'{1 / value:.3g}'):g}" if 0 < value < 0.3 else f"{value:.3g}"


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(*works, rounds):
    """The median time of each work, taken in turns so that all meet the same load."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]
