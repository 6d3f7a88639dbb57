"""The frozen records that a solve yields. They need neither numba nor NumPy, and they pickle.

Lengths along the unstable manifold are `mpfr`, because they leave the range of a double.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.model.codes import Code, Symbol
from solver.numbers.decimals import Real as Real

if TYPE_CHECKING:
    from gmpy2 import mpfr


@dataclass(frozen=True, slots=True)
class Child:
    """One of the strips inside a bracket: there is one for each symbol of the equation.

    `start` and `end` are fractions of the parent's width from its left end; for a very thin child they may
    be equal. `width` is in units of ε, and good to three digits however thin the child is.
    """

    symbol: Symbol
    s: int
    start: float
    end: float
    width: mpfr


@dataclass(frozen=True, slots=True)
class Bracket:
    """The interval of ε whose orbits visit the islands named by `word`.

    Its ends reach |ψ| = ψ∞ one period after the last symbol's well; `s` is the sign of ψ there at the right
    end. `left` and `right` are in error by at most `end_error`. The offsets are end − ε and, like `width`,
    are in error by at most `offset_error`; until the search has finished, they are measured from the
    bracket's own anchor (in the paper's method, its centre) instead of ε. `children` run from left to right.
    """

    path: Code = field(repr=False)
    """Any word that starts with this bracket's. A search's brackets share one, to keep memory linear."""
    depth: int
    s: int
    left: mpfr
    right: mpfr
    left_offset: mpfr
    right_offset: mpfr
    width: mpfr
    end_error: mpfr
    offset_error: mpfr
    children: tuple[Child, ...]

    @property
    def word(self) -> Code:
        """The symbols from the launch on, starting with M zeros."""
        return self.path[: self.depth]

    @property
    def chosen(self) -> Symbol:
        """The symbol of the child that holds the soliton."""
        return self.path[self.depth] if self.depth < len(self.path) else 0


@dataclass(frozen=True, slots=True)
class OrbitPoint:
    """ψ and ψ' at the centre of a well."""

    x: Real
    psi: Real
    dpsi: Real


@dataclass(frozen=True, slots=True)
class ErrorEstimate:
    """Two estimates. Neither is a bound: a proof's `distance` is.

    `truncation`: how far this finite problem's profile is from the true soliton's, relative to its peak.
    `rounding`: the error in solving the finite problem, for ε (relative) and the profile (to its peak).
    """

    truncation: Real
    rounding: Real


@dataclass(frozen=True, slots=True)
class Stage:
    """A part of the way to a soliton that has no brackets, in words, and its relative `errors` in turn."""

    text: str
    errors: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Progress:
    """A sign of life from a long computation, and a point at which it can be dropped."""

    stage: str
    fraction: float | None = None


@dataclass(frozen=True, slots=True)
class Verification:
    """The relative changes on solving again with this M, K and ψ∞.

    `profile` is against the peak, `energy` against |E| + |ω|N, and `widths` the largest over the brackets,
    if there are any. Changes below `resolution` (`width_resolution` for the widths) may be rounding.
    """

    M: int
    K: int
    psi_inf: float
    norm: Real
    energy: Real
    epsilon: Real
    profile: Real
    widths: Real | None
    resolution: Real
    width_resolution: Real | None
