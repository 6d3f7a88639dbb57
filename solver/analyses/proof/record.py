"""What has been proved. These records need neither flint nor numba, and they pickle."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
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
"""No more than the checker verifies, which knows neither a state's code nor its stability."""
_ENDLESS = " With attraction the alphabet has no end, and nothing is claimed of its other symbols."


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


@dataclass(frozen=True, eq=False)
class Proof:
    """A theorem that the checker has verified. Every bound is rounded outwards.

    `distance` bounds sup|ψ_true − ψ| over the whole line, where ψ is the computed profile. No other solution
    stays within `uniqueness` of ψ_true. `norm` holds ∫ψ_true²: over `period` wells for a periodic state, and
    None for a wall. For all codes there is no norm, `symbols` is the alphabet, and the two distances hold for
    every sequence, with the profile that the certificate pieces together for it.
    """

    kind: Kind
    equation: Equation
    distance: Decimal
    uniqueness: Decimal
    norm: Interval | None
    period: int | None
    symbols: Code | None
    certificate: Certificate = field(repr=False)

    @property
    def proved(self) -> bool:
        """Always true: a proof that fails raises an error."""
        return True

    @property
    def statement(self) -> str:
        """The theorem, in words."""
        if self.equation.is_cosine_sum:
            equation, d = f"The equation {_formula(self.equation)}", "π"
        else:
            equation, d = (
                f"{_setting(self.equation, self.certificate)} Then the equation {_general(self.equation)}",
                "d",
            )
        unique = f"no other solution stays within {self.uniqueness:e} of this one"
        if self.symbols:
            return (
                f"{equation} has a bounded solution for every two-sided sequence of the {len(self.symbols)}"
                f" symbols {', '.join(map(str, self.symbols))}. For all real x, that solution lies within"
                f" {self.distance:e} of the profile that the certificate pieces together for the sequence,"
                f" one period for each symbol; {unique}. Distinct sequences have distinct solutions. If a"
                " sequence has finitely many nonzero symbols, and at least one, its solution is a soliton:"
                f" it is nonzero and decays exponentially as x → ±∞.{_ENDLESS * self.equation.attracts}"
            )
        solution = {
            "soliton": "decays exponentially as x → ±∞",
            "periodic": f"has period {self.period if self.period != 1 else ''}{d}",
            "wall": "tends to a periodic solution (which may be zero) at each end",
        }[self.kind]
        norm = ""
        if self.norm:
            over = " over that period" if self.period else ""
            norm = f", and its norm ∫ψ² dx{over} lies in [{self.norm.lower:g}, {self.norm.upper:g}]"
        return (
            f"{equation} has a nonzero solution that {solution} and, for all real x, lies within"
            f" {self.distance:e} of the profile in the certificate; {unique}{norm}."
        )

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
        return keys | {"statement": self.statement}

    def _repr_html_(self) -> str:
        return html_table(
            f"Proved: {HEADLINES[self.kind]}",
            {
                "equation": self.equation,
                "symbols": self.symbols,
                "distance, at most": f"{self.distance:e}",
                "unique within": f"{self.uniqueness:e}",
                "norm": self.norm and f"from {self.norm.lower:g} to {self.norm.upper:g}",
                "period, in wells": self.period,
            },
        )


def _general(equation: Equation) -> str:
    W, below = " − W(x)" * bool(equation.W), "/(1 + sψ²)" * bool(equation.saturation.decimal)
    return f"aψ'' + (ω − U(x){W})ψ − g(x)ψ³{below} − qψ⁵ = 0"


def _setting(equation: Equation, certificate: Certificate) -> str:
    """The exact terms of `_general`. Whether a formula has its period is not checked, so it is repeated."""
    U = equation.U or _cosines(["A", *map(repr, equation.harmonics)], 1)
    g = _cosines(list(map(repr, equation.g)), 0) if isinstance(equation.g, tuple) else equation.g
    values = {"ω": equation.omega, "a": equation.kinetic, "q": equation.quintic, "d": equation.period}
    values |= {"s": equation.saturation} if equation.saturation.decimal else {}
    names = [*([("A", equation.A)] if equation.uses_A else []), *equation.parameters]
    given, own = (", ".join(f"{k} = {v!r}" for k, v in pairs) for pairs in (values.items(), names))
    share = Fraction(certificate["nodes"][0], 1 << certificate["bits"] + NODE_BITS)
    start = f"= {share}·d" if share.denominator < 1000 else f"≈ {float(share):.10g}·d is the first node"
    return (
        f"Let {given}. Let U(x) = {U} and g(x) = {g}{f' (in these formulas, {own})' if own else ''} for"
        f" x₀ ≤ x < x₀ + d, where x₀ {start if share else '= 0'}, and let both repeat with the period d."
    ) + (f" Let W(x) = {equation.W} for all x{' (with the same values)' * bool(own)}." if equation.W else "")


def _cosines(amplitudes: list[str], first: int) -> str:
    return " + ".join(f"{c} cos {2 * k}x" if k else c for k, c in enumerate(amplitudes, first))


def _formula(equation: Equation) -> str:
    """The equation with the exact decimals of its parameters."""
    lattice = ["A cos 2x", *(f"A{k} cos {2 * k}x" for k in range(2, len(equation.harmonics) + 2))]
    values = {"ω": equation.omega, "A": equation.A} | {
        f"A{k}": value for k, value in enumerate(equation.harmonics, start=2)
    }
    cubic = "ψ³"
    if "g" in equation.extra_terms and isinstance(equation.g, tuple):
        cubic = f"({' + '.join(f'g{k} cos {2 * k}x' if k else 'g0' for k in range(len(equation.g)))})ψ³"
        values |= {f"g{k}": value for k, value in enumerate(equation.g)}
    if equation.quintic.decimal:
        cubic += " − qψ⁵"
        values["q"] = equation.quintic
    given = ", ".join(f"{name} = {value!r}" for name, value in values.items())
    return f"ψ'' + (ω − {' − '.join(lattice)})ψ − {cubic} = 0 with {given}"
