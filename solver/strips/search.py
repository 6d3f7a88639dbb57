"""Algorithm 1 of the paper by anchored strips, from the bracket 0×M down; and the tree of all the strips."""

import math
from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import gmpy2
import numpy as np
from gmpy2 import mpfr

from solver.errors import NoSolutionError
from solver.linear.floquet import Lattice, make_lattice
from solver.linear.symbols import check_alphabet
from solver.model.codes import Code, Symbol, number
from solver.model.equation import Equation
from solver.model.records import Bracket, Child
from solver.model.settings import DEFAULT_PSI_INF, MAX_PERIODS, Settings
from solver.numbers.decimals import Real
from solver.numbers.multiprecision import UNBOUNDED, unbounded
from solver.numbers.parsing import Number
from solver.orbit.accuracy import Cutoff, make_cutoff, typical_wells, within_limit
from solver.orbit.cell import check_code
from solver.orbit.newton import relax
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.strips.strip import Strip, root_strip


class Descent(NamedTuple):
    """What a search leaves: the soliton, and brackets whose offsets are from its ε."""

    profile: Profile
    brackets: list[Bracket]


def search(
    lattice: Lattice,
    cutoff: Cutoff | None,
    code: Code,
    M: int | None,
    K: int | None,
    psi_inf: float,
    digits: int,
) -> Generator[Bracket, None, Descent]:
    """Yield each bracket as it is found. An M or K of None is the least that gives `digits`."""
    steps, cutoff = lattice.model.steps, cutoff or make_cutoff(lattice)
    strip = root_strip(lattice, M, psi_inf) if M else _automatic_root(lattice, cutoff, code, psi_inf, digits)
    M = strip.depth
    path, length = (0,) * M + code, M + len(code)
    settled: list[Array] = [np.zeros((strip.start * steps, 2))]
    brackets, moves, peak = [], [], 0.0
    while True:
        if strip.depth > len(path):
            path += (0,) * (length + (K or strip.depth - length) - len(path))
        brackets.append(strip.bracket(path))
        moves.append(strip.move)
        yield brackets[-1]
        peak = max(peak, *map(abs, strip.nodes[-2 * steps :, 0].tolist()))
        if K is None and strip.depth >= length:
            K = _automatic_end(lattice, cutoff, strip.nodes[-1], strip.depth - length, peak, digits)
        if K is not None and strip.depth == length + K:
            break
        strip = strip.descend(brackets[-1].chosen)
        settled.append(strip.settled)

    # Phase 4. The last anchor meets the end condition, but what lies before its window has not followed
    # the later moves. Nodes too small to be nonlinear start from zero, and so come out to full accuracy.
    lattice = lattice.between(1 - M, len(code) + K + 1)
    tangent, guess = lattice.direction, np.concatenate([*settled, strip.nodes])
    guess[np.abs(guess).sum(axis=1) < 1e-9 * peak] = 0
    guess[0] = tangent * (guess[0] @ tangent)
    chain = relax(lattice.model, guess, tangent, lattice.end_row)
    if chain is None:
        raise NoSolutionError("Newton's method did not converge on the last anchor: try other M and K")
    check_code(lattice, chain, M, code)
    return Descent(Profile(lattice, chain, M, K), _from_soliton(brackets, moves, path))


def _automatic_root(lattice: Lattice, cutoff: Cutoff, code: Code, psi_inf: float, digits: int) -> Strip:
    """The root for the least M that gives `digits`. A trial root shows how large ε and the peak will be."""
    trial = root_strip(
        lattice, within_limit(typical_wells(lattice, cutoff, min(digits, 12)), lattice), psi_inf
    )
    first = trial.child(code[0])
    epsilon = trial.length(max(abs(first.start), abs(first.end)))
    tallest = trial.child(max(code, key=lambda symbol: abs(number(symbol))))
    peak = 0.9 * np.abs(trial.guess(tallest)[:, 0]).max()
    M = within_limit(trial.depth + cutoff.wells_short(epsilon, peak, digits), lattice)
    return trial if trial.depth == M else root_strip(lattice, M, psi_inf)


def _automatic_end(
    lattice: Lattice, cutoff: Cutoff, end: Array, zeros: int, peak: float, digits: int
) -> int | None:
    """K, from the anchor's state after so many zeros, or None while the tail is too large to tell."""
    amplitude = math.hypot(*end)
    short = cutoff.wells_short(amplitude, peak, digits)
    if short > 0 and amplitude > 1e-5 * peak and zeros < MAX_PERIODS:
        return None
    return within_limit(zeros + max(short, 0), lattice)


def _from_soliton(brackets: list[Bracket], moves: list[mpfr], path: Code) -> list[Bracket]:
    """Measure the offsets from the last anchor: subtract from each all the later moves, smallest first."""
    later, result = unbounded(0), []
    for bracket, move in zip(reversed(brackets), reversed(moves), strict=True):
        left, right = UNBOUNDED.sub(bracket.left_offset, later), UNBOUNDED.sub(bracket.right_offset, later)
        result.append(_moved(bracket, path, bracket.left, bracket.right, left, right, bracket.end_error))
        later = UNBOUNDED.add(later, move)
    return result[::-1]


def _moved(
    old: Bracket, path: Code, left: mpfr, right: mpfr, left_offset: mpfr, right_offset: mpfr, end_error: mpfr
) -> Bracket:
    """`dataclasses.replace` would take a twentieth of a search's time."""
    ends = left, right, left_offset, right_offset
    return Bracket(path, old.depth, old.s, *ends, old.width, end_error, old.offset_error, old.children)


def around(brackets: Iterable[Bracket], epsilon: mpfr, rounding: Real) -> tuple[Bracket, ...]:
    """The brackets with their ends at ε + offset, to all the digits that ε and the offsets have."""
    exact = gmpy2.context(precision=epsilon.precision + 16)
    error = UNBOUNDED.mul(UNBOUNDED.abs(epsilon), rounding)
    return tuple(
        _moved(
            bracket,
            bracket.path,
            exact.add(epsilon, bracket.left_offset),
            exact.add(epsilon, bracket.right_offset),
            bracket.left_offset,
            bracket.right_offset,
            UNBOUNDED.add(error, bracket.offset_error),
        )
        for bracket in brackets
    )


@dataclass
class _Node:
    strip: Strip
    opened: dict[Symbol, "_Node"] = field(default_factory=dict)


class StripTree:
    """The strips inside 0×M. A word here is the symbols after those M zeros, so `()` is the root.

    Expanding a node is one level of the search that `solve` runs, and is done once.
    """

    def __init__(self, equation: Equation, M: int, psi_inf: Number = DEFAULT_PSI_INF) -> None:
        settings = Settings(M=M, psi_inf=psi_inf)
        lattice = make_lattice(equation, wells=(1 - M, 12))
        self.equation, self.M, self.L = equation, M, lattice.L
        self._root = _Node(root_strip(lattice, M, float(settings.psi_inf)))

    def bracket(self, word: Iterable[Symbol]) -> Bracket:
        """The bracket of a word. Its offsets are from the strip's own anchor."""
        symbols, node = tuple(word), self._root
        check_alphabet(symbols, self.equation)
        for symbol in symbols:
            if symbol not in node.opened:
                node.opened[symbol] = _Node(node.strip.descend(symbol))
            node = node.opened[symbol]
        return node.strip.bracket((0,) * self.M + symbols)

    def children(self, word: Iterable[Symbol]) -> tuple[Child, ...]:
        """The strips inside a word's, in their order along the unstable manifold."""
        return self.bracket(word).children
