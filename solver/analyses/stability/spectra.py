"""A soliton's internal modes, and a periodic state's spectrum. These need no NumPy, and they pickle."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from solver.analyses.stability.record import Stability, Verdict
from solver.model.notebook import html_table
from solver.numbers.decimals import known, significant

_DIGITS = 10


def known_parts(eigenvalue: complex, error: float) -> tuple[Decimal, Decimal]:
    """Re λ and Im λ with their known digits. The larger keeps one digit at least."""
    re, im = (known(part, error, _DIGITS) for part in (eigenvalue.real, eigenvalue.imag))
    if eigenvalue.real:
        return re or significant(eigenvalue.real, 1), im
    return re, im or significant(eigenvalue.imag, 1)


@dataclass(frozen=True, slots=True)
class Mode:
    """The eigenvalue λ = i·`im`, good to `error`. `krein` is the sign of its energy, 1 or −1."""

    im: float
    krein: int
    error: float

    @property
    def eigenvalue(self) -> complex:
        return complex(0, self.im)


@dataclass(frozen=True, slots=True)
class Modes:
    """The `modes` with Im λ from `lowest` to `highest`, rising. The continuous spectrum fills the `bands`.

    A mode within `margin` of a band is not found. Modes that rounding cannot part have the same `im`.
    """

    modes: tuple[Mode, ...]
    bands: tuple[tuple[float, float], ...]
    lowest: float
    highest: float
    margin: float
    note: str | None

    def _repr_html_(self) -> str:
        first = (f"{known_parts(m.eigenvalue, m.error)[1]}i ({m.krein:+})" for m in self.modes[:6])
        return html_table(
            "Internal modes",
            {
                "modes": f"{len(self.modes)}, up to Im λ = {self.highest:.3g}",
                "the slowest (Krein signature)": "; ".join(first) or None,
                "note": self.note,
            },
        )


class Eigenvalue(NamedTuple):
    value: complex
    error: float
    krein: int
    """0 if it grows."""


def listed(found: Stability, modes: Modes) -> list[Eigenvalue]:
    """As they are numbered: the unstable ones from the fastest, and then the modes from the slowest."""
    unstable = [Eigenvalue(z, error, 0) for z, error in zip(found.eigenvalues, found.errors, strict=True)]
    return unstable + [Eigenvalue(mode.eigenvalue, mode.error, mode.krein) for mode in modes.modes]


@dataclass(frozen=True, slots=True)
class BlochWave:
    """Perturbations that gain the factor exp(i·`phase`) over a period of the code.

    The `eigenvalues` have Re λ ≥ 0 and Im λ ≥ 0. Each has a `krein` signature: 0 if it grows or is 0.
    """

    phase: float
    eigenvalues: tuple[complex, ...]
    krein: tuple[int, ...]

    @property
    def growth_rate(self) -> float:
        return max((z.real for z in self.eigenvalues), default=0.0)


@dataclass(frozen=True, slots=True)
class PeriodicStability:
    """The `waves` have phases from 0 to π, and hold every eigenvalue up to Im λ = `highest`.

    The fastest `eigenvalue`, whose growth is good to `error`, has the Bloch `phase`: the wave number times
    `length`. All three are None if none grows faster than `threshold`. Every phase strictly between 0 and π
    has `real_at_least` real eigenvalues, however small.
    """

    verdict: Verdict
    threshold: float
    real_at_least: int
    eigenvalue: complex | None
    error: float | None
    phase: float | None
    length: float
    highest: float
    note: str | None
    waves: tuple[BlochWave, ...] = field(repr=False)

    @property
    def growth_rate(self) -> float:
        """The largest Re λ above the threshold, or 0."""
        return self.eigenvalue.real if self.eigenvalue else 0.0

    def shown(self) -> tuple[Decimal, Decimal, Decimal, Decimal] | None:
        """Re λ, Im λ, the phase and the wave number of the fastest, with their known digits.

        A peak is flat, so its place, and Im λ with it, has only half the digits of its height.
        """
        if self.eigenvalue is None or self.error is None or self.phase is None:
            return None
        drift = 0 if self.phase in (0, math.pi) else math.sqrt(self.error / self.eigenvalue.real)
        return (
            known_parts(self.eigenvalue, self.error)[0],
            known(self.eigenvalue.imag, self.error + drift, _DIGITS),
            known(self.phase, max(drift, 1e-10)),
            known(self.phase / self.length, max(drift, 1e-10) / self.length),
        )

    def _repr_html_(self) -> str:
        return html_table(
            "Stability of a periodic state",
            {
                "verdict": self.verdict,
                "threshold": f"{self.threshold:.3g}",
                "growth rate": (self.shown() or (None,))[0],
                "real eigenvalues at each phase, at least": self.real_at_least,
                "note": self.note,
            },
        )
