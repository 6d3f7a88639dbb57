"""What has been proved. These records need neither flint nor numba, and they pickle."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from solver.errors import NoSolutionError
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.notebook import html_table

Kind = Literal["soliton", "periodic", "wall", "all codes"]
Certificate = dict[str, Any]
"""The keys and values of a certificate's file, as docs/formats.md describes them."""
NODE_BITS = 16
"""A certificate's `nodes` and `margin` are in units of 2^−(bits + NODE_BITS) of the period."""
HEADLINES: dict[Kind, str] = {
    "soliton": "a soliton exists",
    "periodic": "a periodic solution exists",
    "wall": "a solution with periodic backgrounds exists",
    "all codes": "every sequence of symbols has a bounded solution",
}
"""No more than the checker verifies, in every proof of that kind."""


class NotProvedError(NoSolutionError):
    """A proof failed. `cause` says which inequality, and where."""

    reason = "not proved"

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"not proved: {self.cause}. This does not mean that there is no soliton"


class Interval(NamedTuple):
    lower: Decimal
    upper: Decimal


class Reading(NamedTuple):
    """A code is read from the lobes above |ψ| = `level`. Its first well runs from x = `start` to `end`."""

    level: Decimal
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Proof:
    """A theorem that the checker has verified. Every bound is rounded outwards.

    `distance` bounds sup|ψ_true − ψ| over the whole line, where ψ is the computed profile. No other solution
    stays within `uniqueness` of ψ_true. `norm` holds ∫ψ_true²: over `period` wells for a periodic state, and
    None for a wall. For all codes there is no norm, `symbols` is the alphabet, and the two distances hold for
    every sequence, with the profile that the certificate pieces together for it.

    With a `reading`, the code is proved too. `statement` is the theorem in words, and `latex` in LaTeX.
    """

    kind: Kind
    equation: Equation
    distance: Decimal
    uniqueness: Decimal
    norm: Interval | None
    period: int | None
    symbols: Code | None
    certificate: Certificate = field(repr=False)
    reading: Reading | None = None
    statement: str = field(default="", repr=False)
    latex: str = field(default="", repr=False)

    @property
    def code(self) -> Code | None:
        """That of one state, if it is proved."""
        return tuple(self.certificate["code"]) if self.reading and not self.symbols else None

    @property
    def proved(self) -> bool:
        """Always true: a proof that fails raises an error."""
        return True

    @property
    def left_out(self) -> str:
        """What a reader might think is proved, but is not."""
        if self.symbols:
            return "that there are no other bounded solutions" + ", or what a symbol means" * (
                not self.reading
            )
        return "the code, " * (not self.reading) + "the stability and the energy"

    def document(self) -> dict[str, object]:
        """The theorem as plain keys and values."""
        keys: dict[str, object] = {"omega": self.equation.omega, "A": self.equation.A}
        # The key `period` counts a periodic state's wells.
        keys |= {"lattice_period" if k == "period" else k: v for k, v in self.equation.stored.items()}
        keys |= {"claim": self.kind, "proved": True, "distance": self.distance, "uniqueness": self.uniqueness}
        if self.symbols:
            keys["symbols"] = list(self.symbols)
        else:
            keys["norm"] = self.norm._asdict() if self.norm else None
        if self.period:
            keys["period"] = self.period
        keys |= {"code_proved": bool(self.reading)} | ({"code": list(self.code)} if self.code else {})
        return keys | {"statement": self.statement, "latex": self.latex}

    def _repr_html_(self) -> str:
        return html_table(
            f"Proved: {HEADLINES[self.kind]}",
            {
                "equation": self.equation,
                "symbols": self.symbols,
                "code": self.code,
                "distance, at most": f"{self.distance:e}",
                "unique within": f"{self.uniqueness:e}",
                "norm": self.norm and f"from {self.norm.lower:g} to {self.norm.upper:g}",
                "period, in wells": self.period,
            },
        )
