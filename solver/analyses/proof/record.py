"""What has been proved. These records need neither flint nor numba, and they pickle."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from solver.errors import InputError, NoSolutionError
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.model.notebook import html_table
from solver.numbers.parsing import EXACT, Number, parse_number, quoted

Kind = Literal["soliton", "periodic", "wall", "all codes"]
Certificate = dict[str, Any]
"""The keys and values of a certificate's file, as docs/formats.md describes them."""
Range = tuple[Number, Number] | str | None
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

    def __init__(self, cause: str, denial: str = "there is no soliton") -> None:
        super().__init__(cause, denial)
        self.cause, self.denial = cause, denial

    def __str__(self) -> str:
        return f"not proved: {self.cause}. This does not mean that {self.denial}"


class Interval(NamedTuple):
    lower: Decimal
    upper: Decimal

    @property
    def middle(self) -> Decimal:
        return EXACT.divide(EXACT.add(*self), 2) if self.lower < self.upper else self.lower

    def __str__(self) -> str:
        return f"[{self.lower:g}, {self.upper:g}]"


def parse_range(value: Range, field: str, default: Number = 0) -> Interval:
    """From a pair, from LOW:HIGH, or from one number."""
    given: Any = value.split(":") if isinstance(value, str) else default if value is None else value
    ends = list(given) if isinstance(given, Iterable) else [given]
    if not 0 < len(ends) <= 2:
        raise InputError(f"an interval has two ends, like 0.95:1.05, not {quoted(value)}", field)
    return Interval(*sorted(parse_number(end, field).decimal for end in (ends[0], ends[-1])))


class Region(NamedTuple):
    """The theorem holds for every ω and A in these intervals. It was proved in so many `boxes`."""

    omega: Interval
    A: Interval
    boxes: int

    @property
    def ranges(self) -> dict[str, Interval]:
        """Those that are more than a point, and ω if neither is."""
        wide = {name: ends for name, ends in (("ω", self.omega), ("A", self.A)) if ends.lower < ends.upper}
        return wide or {"ω": self.omega}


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
    A real `eigenvalue` of the soliton lies in that interval. With a `region`, the theorem holds all over it,
    and `equation` is that of its centre.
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
    eigenvalue: Interval | None = None
    region: Region | None = None
    statement: str = field(default="", repr=False)
    latex: str = field(default="", repr=False)

    @property
    def code(self) -> Code | None:
        """That of one state, if it is proved."""
        return tuple(self.certificate["code"]) if self.reading and not self.symbols else None

    @property
    def complete(self) -> bool:
        """Whether the solutions of all codes are proved to be the only bounded ones."""
        return bool(self.certificate.get("complete"))

    @property
    def proved(self) -> bool:
        """Always true: a proof that fails raises an error."""
        return True

    @property
    def left_out(self) -> str:
        """What a reader might think is proved, but is not."""
        if self.symbols:
            rest = "the stability" if self.complete else "that there are no other bounded solutions"
            return rest + ", or what a symbol means" * (not self.reading)
        rest = "the other eigenvalues" if self.eigenvalue else "the stability"
        return f"{'the code, ' * (not self.reading)}{rest} and the energy"

    def document(self) -> dict[str, object]:
        """The theorem as plain keys and values."""
        keys: dict[str, object] = {"omega": self.equation.omega, "A": self.equation.A}
        if self.region:
            keys = {
                "omega": self.region.omega._asdict(),
                "A": self.region.A._asdict(),
                "boxes": self.region.boxes,
            }
        # The key `period` counts a periodic state's wells.
        keys |= {"lattice_period" if k == "period" else k: v for k, v in self.equation.stored.items()}
        keys |= {"claim": self.kind, "proved": True, "distance": self.distance, "uniqueness": self.uniqueness}
        if self.symbols:
            keys |= {"symbols": list(self.symbols), "complete": self.complete}
        else:
            keys["norm"] = self.norm._asdict() if self.norm else None
        if self.period:
            keys["period"] = self.period
        if self.eigenvalue:
            keys["eigenvalue"] = self.eigenvalue._asdict()
        keys |= {"code_proved": bool(self.reading)} | ({"code": list(self.code)} if self.code else {})
        return keys | {"statement": self.statement, "latex": self.latex}

    def _repr_html_(self) -> str:
        return html_table(
            f"Proved: {HEADLINES[self.kind]}",
            {
                "equation": self.equation,
                "symbols": self.symbols,
                "code": self.code,
                "for every": self.region and ", ".join(f"{k} in {v}" for k, v in self.region.ranges.items()),
                "a real eigenvalue in": self.eigenvalue and str(self.eigenvalue),
                "distance, at most": f"{self.distance:e}",
                "unique within": f"{self.uniqueness:e}",
                "norm": self.norm and f"from {self.norm.lower:g} to {self.norm.upper:g}",
                "period, in wells": self.period,
            },
        )
