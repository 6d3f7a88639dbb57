"""What a stability analysis finds. It needs neither numba nor NumPy, and it pickles."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from solver.errors import InputError
from solver.model.codes import Code, nodes_of, number
from solver.model.notebook import html_table
from solver.numbers.decimals import known, significant
from solver.numbers.parsing import Number, parse_number, quoted

DEFAULT_THRESHOLD = 1e-6
_DIGITS = 10

Verdict = Literal["stable", "exponential", "oscillatory", "undecided"]
Link = tuple[int, int]
"""The places in a code, counted from 1, of two symbols that have only zeros between them."""


def unstable_links(code: Code, L: int) -> tuple[Link, ...]:
    """The links in which repulsive humps' tails meet with opposite signs, or attractive ones' with the same.

    A symbol has the sign of its left lobe. In an odd gap each empty well turns a tail.
    """
    humps = [(place, number(symbol)) for place, symbol in enumerate(code, start=1) if symbol]
    return tuple(
        (a, b)
        for (a, i), (b, j) in pairwise(humps)
        if ((i * j < 0) + nodes_of(i, L) + L * (b - a - 1) + (abs(i) > L)) % 2
    )


@dataclass(frozen=True, slots=True)
class RealCount:
    """There are at least so many eigenvalues λ > 0. The links are None where the code does not explain it."""

    real_at_least: int
    unstable_links: tuple[Link, ...] | None
    note: str | None


@dataclass(frozen=True, slots=True)
class Stability:
    """Perturbations grow as exp(λt).

    `eigenvalues` are all those with Re λ > `threshold` and Im λ ≥ 0, the fastest first, each in error by at
    most its entry in `errors`. The verdict is the kind of the fastest. `threshold` is the one asked for
    unless rounding allowed only a higher one; `note` then says so, and with none above it the verdict is
    `undecided`. No unstable eigenvalue lies beyond `bound` in its real or its imaginary part. `bands` are the
    stretches of Im λ ≥ 0 that the continuous spectrum fills, at least up to that bound.

    `real_at_least` real eigenvalues exist, whatever the threshold. If it is not 0 and `eigenvalues` is empty,
    the verdict is `exponential`, and there is either a `growth_rate` below the threshold or a `growth_below`.
    `unstable_links` are the pairs of places in the code that cause them, or None if no rule applies.
    """

    verdict: Verdict
    threshold: float
    eigenvalues: tuple[complex, ...]
    errors: tuple[float, ...]
    bound: complex
    bands: tuple[tuple[float, float], ...]
    note: str | None
    real_at_least: int = 0
    unstable_links: tuple[Link, ...] | None = None
    _slow_rate: tuple[float, float] | None = field(default=None, repr=False)

    @property
    def growth_rate(self) -> float:
        """The largest Re λ that was found, or 0."""
        return self.eigenvalues[0].real if self.eigenvalues else (self._slow_rate or (0.0,))[0]

    @property
    def growth_below(self) -> float | None:
        """A bound for the rate of an instability that is too slow to be resolved; otherwise None."""
        return self.threshold if self.real_at_least and not self.growth_rate else None

    def shown(self) -> list[tuple[Decimal, Decimal]]:
        """Each eigenvalue's real and imaginary parts, with their known digits."""
        return [
            (known(z.real, error, _DIGITS) or significant(z.real, 1), known(z.imag, error, _DIGITS))
            for z, error in zip(self.eigenvalues, self.errors, strict=True)
        ]

    def _repr_html_(self) -> str:
        return html_table(
            "Linear stability",
            {
                "verdict": self.verdict,
                "threshold": f"{self.threshold:.3g}",
                "real eigenvalues, at least": self.real_at_least,
                "growth rate": f"below {self.threshold:.3g}" if self.growth_below else shown_rate(self),
                "unstable eigenvalues": len(self.eigenvalues),
                "the fastest": "; ".join(f"{re} + {im}i" for re, im in self.shown()[:4]) or None,
                "note": self.note,
            },
        )


def shown_rate(found: Stability) -> Decimal:
    """The growth rate, with its known digits."""
    if found._slow_rate:
        return known(*found._slow_rate, _DIGITS) or significant(found.growth_rate, 1)
    return found.shown()[0][0] if found.eigenvalues else Decimal(0)


def parse_threshold(value: Number) -> float:
    threshold = float(parse_number(value, "threshold"))
    if not 1e-9 <= threshold <= 1e-2:
        raise InputError(f"the threshold must be from 1e-9 to 1e-2, not {quoted(value)}", "threshold")
    return threshold


def solver_threshold(threshold: float, energy: float) -> tuple[float, list[str | None]]:
    """A threshold in the solver's units, and a note if the user's own make it far too high or too low."""
    if 1e-11 <= threshold / energy <= 0.1:
        return threshold / energy, []
    note = (
        f"In this equation's units rates are of the size of {energy:.1e}, so the threshold is taken as"
        f" {threshold:g} times that."
    )
    return threshold, [note]
