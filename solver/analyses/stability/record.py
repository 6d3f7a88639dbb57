"""What a stability analysis finds. It needs neither numba nor NumPy, and it pickles."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from solver.errors import InputError
from solver.model.notebook import html_table
from solver.numbers.decimals import known, significant
from solver.numbers.parsing import Number, parse_number, quoted

DEFAULT_THRESHOLD = 1e-6
_DIGITS = 10

Verdict = Literal["stable", "exponential", "oscillatory", "undecided"]


@dataclass(frozen=True, slots=True)
class Stability:
    """Perturbations grow as exp(λt).

    `eigenvalues` are all those with Re λ > `threshold` and Im λ ≥ 0, the fastest first, each in error by at
    most its entry in `errors`. The verdict is the kind of the fastest. `threshold` is the one asked for
    unless rounding allowed only a higher one; `note` then says so, and with none above it the verdict is
    `undecided`. No unstable eigenvalue lies beyond `bound` in its real or its imaginary part. `bands` are the
    stretches of Im λ ≥ 0 that the continuous spectrum fills, at least up to that bound.
    """

    verdict: Verdict
    threshold: float
    eigenvalues: tuple[complex, ...]
    errors: tuple[float, ...]
    bound: complex
    bands: tuple[tuple[float, float], ...]
    note: str | None

    @property
    def growth_rate(self) -> float:
        """The largest Re λ above the threshold, or 0."""
        return self.eigenvalues[0].real if self.eigenvalues else 0.0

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
                "unstable eigenvalues": len(self.eigenvalues),
                "the fastest": "; ".join(f"{re} + {im}i" for re, im in self.shown()[:4]) or None,
                "note": self.note,
            },
        )


def parse_threshold(value: Number) -> float:
    threshold = float(parse_number(value, "threshold"))
    if not 1e-9 <= threshold <= 1e-2:
        raise InputError(f"the threshold must be from 1e-9 to 1e-2, not {quoted(value)}", "threshold")
    return threshold
