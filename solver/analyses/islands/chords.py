"""Chords across U⁻, the pieces of them that go on living, and the parts of U⁺ ∩ U⁻ that these make.

At a cell's centre U⁻ is a thin spiral, but on the barrier before it, it is a plump diamond. So the
chords are straight lines there: ψ = a(u + s), ψ' = b(u − s), with s fixed. The zeros of an orbit are simple,
so between two that collapse with different signs, or after different numbers of zeros, there is one that
lives. Bisection therefore finds pieces of any thinness.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analyses.islands.meaning import refuse_without_islands
from solver.errors import NoAlphabetError
from solver.flow.coefficients import Model
from solver.flow.orbits import carry, collapses
from solver.linear.floquet import MIRROR, Lattice, make_lattice
from solver.model.codes import Code, Symbol
from solver.model.equation import Equation
from solver.orbit.cell import cell_states
from solver.runtime.arrays import Array
from solver.strips.scan import may_hide_siblings

_CHORDS, _SAMPLES = 49, 49
_OUTSIDE = 1e9
"""In place of a fate: the orbit collapses backwards, and so is not in U⁻."""


def island_lattice(equation: Equation) -> Lattice:
    """Raises `NoSolutionError` where islands have no meaning, and `BandError` if ω is in no gap."""
    refuse_without_islands(equation)
    lattice = make_lattice(equation)
    if not equation.alike:
        raise NoAlphabetError(
            f"islands need cells that are all alike, but at {equation.place()} a period has"
            f" {equation.cells.count} wells, each a cell of its own. Solitons can still be solved"
        )
    return lattice


def fates(model: Model, node: int, states: Array, deadline: float) -> Array:
    """0 for each orbit that lives for the distance `deadline`, or else its last sign × (3 + its half turns).

    Unlike the number of zeros, the half turns do not jump where the starting ψ passes 0. So neighbours'
    fates differ by more than 1 just if an orbit between them lives, or one of them alone does.
    """
    ceiling = 1e6 * max(model.amplitude, 1)
    late, sign, zeros = collapses(model, node, np.ascontiguousarray(states), deadline, ceiling, 0.3)
    psi, dpsi = states.T
    begun = np.arctan2(np.abs(psi) * model.rate, np.where(psi > 0, dpsi, -dpsi)) / math.pi
    return np.where(late < 0, sign * (3 + zeros - begun), 0.0)


def _same(a: float, b: float) -> bool:
    return abs(a - b) <= 1


class Piece(NamedTuple):
    """An interval of u on a chord, with the fates of the orbits just outside it."""

    chord: int
    low: float
    high: float
    before: float
    after: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def whole(self) -> bool:
        """Whether both its ends collapse forwards, so that it runs from one side α to another."""
        return _OUTSIDE not in (self.before, self.after)


def _barriers_middle(model: Model, well: float) -> int:
    """The node, before a cell's centre, with as much linear growth since the last well as to the next."""
    widths = model.widths(3 * model.steps, -2 * model.steps)
    x, heights = np.cumsum(widths) - 2 * math.pi, model.potential(len(widths), -2 * model.steps)
    growth = np.cumsum(np.sqrt(np.maximum(heights, 1e-6)) * widths)
    half = np.interp([well - math.pi, well], x, growth).mean()
    return min(int(np.abs(growth - half).argmin()) + 1 - 2 * model.steps, 0)


class Chords:
    """Lines that cover the diamond, with u and s from −1 to 1, in the lattice or its mirror image."""

    def __init__(self, lattice: Lattice, *, mirrored: bool = False) -> None:
        turn = -1 if mirrored else 1
        self.model, self.backwards = (lattice.model, lattice.backwards)[::turn]
        model, well, self.s = self.model, turn * lattice.well_offset, np.linspace(-1, 1, _CHORDS)
        self.node = -(model.steps // 2) if lattice.even else _barriers_middle(model, well)
        self.distance = float(model.widths(-self.node, self.node).sum()) + well
        """From the chords' node to the middle of the well."""
        ladder = model.amplitude * model.rate * np.geomspace(1e-18, 30, 800)
        self.scale = (
            np.array([ladder[self._inside(np.outer(ladder, axis))].max() for axis in np.eye(2)]) * 0.6
        )
        along = np.linspace(-1, 1, 200)
        rim = np.concatenate([np.stack((along + 1, side * (along - 1)), axis=1) for side in (1, -1)])
        while self._inside(rim * self.scale).any():
            self.scale *= 1.15

    def _inside(self, states: Array) -> NDArray[np.bool_]:
        return (fates(self.model, self.node, states, self.distance) == 0) & self._lives_backwards(states)

    def _lives_backwards(self, states: Array) -> NDArray[np.bool_]:
        return np.equal(fates(self.backwards, -self.node, states * MIRROR, math.pi - self.distance), 0)

    def _states(self, chord: NDArray[np.int64], u: Array) -> Array:
        s = self.s[chord]
        return np.stack((u + s, u - s), axis=1) * self.scale

    def points(self, pieces: list[Piece], fraction: float) -> Array:
        """ψ and ψ' at the cell's centre, in the solver's units, so far along each piece."""
        chord = np.array([piece.chord for piece in pieces], dtype=int)
        u = np.array([piece.low + fraction * (piece.high - piece.low) for piece in pieces])
        return carry(self.model, self.node, self._states(chord, u), np.zeros(1), 1e6 * self.model.bound)[0]

    def _fates(self, chord: NDArray[np.int64], u: Array, periods: int) -> Array:
        states, fate = self._states(chord, u), np.full(len(u), _OUTSIDE)
        inside = self._lives_backwards(states)
        fate[inside] = fates(self.model, self.node, states[inside], self.distance + periods * math.pi)
        return fate

    def islands(self) -> list[Piece]:
        """The pieces of U⁺ ∩ U⁻."""
        return self.split([Piece(k, -1, 1, _OUTSIDE, _OUTSIDE) for k in range(len(self.s))], 1)

    def split(self, parents: list[Piece], periods: int) -> list[Piece]:
        """In order, the parts of pieces (one a chord) that live for so many periods past the well."""
        chord = np.repeat([piece.chord for piece in parents], _SAMPLES)
        u = np.concatenate([np.linspace(piece.low, piece.high, _SAMPLES) for piece in parents])
        fate = self._fates(chord, u, periods)
        for _ in range(60):
            gaps, living = np.diff(u), fate == 0
            # An end is sharp enough once it is known to a small part of its piece's width.
            run = np.cumsum(np.append(0, (living[1:] != living[:-1]) | (np.diff(chord) != 0)))
            width = np.bincount(run[1:], np.where(np.diff(run), 0, gaps))[run] * living
            least = np.maximum(2e-3 * np.maximum(width[1:], width[:-1]), 1e-13)
            least[((fate[1:] == _OUTSIDE) | (fate[:-1] == _OUTSIDE)) & (least < 1e-4)] = 1e-4
            ends = (np.abs(np.diff(fate)) > 1) & (gaps > least)
            # Two living neighbours may lie in different islands, so the inside of a piece is sampled too.
            inner = living[1:] & living[:-1] & (gaps > np.maximum(width[1:] / 10, 1e-13))
            beside = may_hide_siblings(u + 4 * chord, fate) & (fate[1:] != _OUTSIDE)
            cut = np.flatnonzero((ends | inner | beside) & (np.diff(chord) == 0))
            if not len(cut):
                break
            new = u[cut] + gaps[cut] / 2
            fate = np.insert(fate, cut + 1, self._fates(chord[cut], new, periods))
            u, chord = np.insert(u, cut + 1, new), np.insert(chord, cut + 1, chord[cut])
        dead = np.flatnonzero(fate)
        left, right = dead[:-1], dead[1:]
        whole = (fate[left] != _OUTSIDE) & (fate[right] != _OUTSIDE)
        unseen = whole & (np.abs(fate[left] - fate[right]) > 1)
        kept = (chord[left] == chord[right]) & ((right > left + 1) | unseen)
        columns = chord[left], u[left], u[right], fate[left], fate[right]
        return list(map(Piece, *(column[kept].tolist() for column in columns)))

    def strip(self, island: list[Piece], symbols: Code, alphabet: Code) -> list[Piece]:
        """The h-strip of an island whose orbits go on to `symbols`, for as long as doubles resolve it."""
        pieces = [piece for piece in island if piece.whole]
        for periods, symbol in enumerate(symbols, start=2):
            if not pieces or min(piece.high - piece.low for piece in pieces) < 1e-7:
                break
            found, parents, pieces = self.split(pieces, periods), pieces, []
            for parent in parents:
                children = [piece for piece in found if piece.chord == parent.chord]
                if len(children) == len(alphabet):
                    pieces.append(children[:: 1 if parent.after > 0 else -1][alphabet.index(symbol)])
        return pieces


def components(pieces: list[Piece]) -> list[list[Piece]]:
    """Join the pieces of neighbouring chords that overlap, or are the nearest between the same fates."""
    owner = list(range(len(pieces)))
    rows: dict[int, list[int]] = {}
    for k, piece in enumerate(pieces):
        rows.setdefault(piece.chord, []).append(k)

    def root(k: int) -> int:
        while owner[k] != k:
            owner[k] = owner[owner[k]]
            k = owner[k]
        return k

    def nearest(piece: Piece, among: list[int]) -> int:
        return min(among, key=lambda j: abs(pieces[j].middle - piece.middle))

    for k, piece in enumerate(pieces):
        own = [j for j in rows[piece.chord] if _twins(piece, pieces[j])]
        for step in (-1, 1):
            row = rows.get(piece.chord + step, [])
            joined = [j for j in row if pieces[j].low < piece.high and piece.low < pieces[j].high]
            twins = [j for j in row if _twins(piece, pieces[j])] if len(own) > 1 else []
            if len(twins) == len(own) > 1:
                # Islands from one pitchfork have the same fates, and keep their order from chord to chord.
                joined = [twins[own.index(k)]]
            elif alike := [j for j in joined if _alike(piece, pieces[j])]:
                joined = [j for j in joined if j in alike or _share_a_side(piece, pieces[j])]
            elif alike := [j for j in row if _alike(piece, pieces[j])]:
                # Where an island ends, the nearest belongs to another island, and has a nearer one itself.
                j = nearest(piece, alike)
                back = nearest(pieces[j], [i for i in rows[piece.chord] if _alike(pieces[i], pieces[j])])
                joined = [j] if back == k else []
            else:
                joined = [j for j in joined if _share_a_side(piece, pieces[j])]
            for j in joined:
                owner[root(j)] = root(k)
    groups: dict[int, list[Piece]] = {}
    for k, piece in enumerate(pieces):
        groups.setdefault(root(k), []).append(piece)
    return list(groups.values())


def _twins(a: Piece, b: Piece) -> bool:
    return _same(a.before, b.before) and _same(a.after, b.after) and a.whole and b.whole


def _alike(a: Piece, b: Piece) -> bool:
    """Whether their ends have the same fates, as far as those are known."""
    if _OUTSIDE in (a.before, b.before):
        return _OUTSIDE not in (a.after, b.after) and _same(a.after, b.after)
    return _same(a.before, b.before) and (_OUTSIDE in (a.after, b.after) or _same(a.after, b.after))


def _share_a_side(a: Piece, b: Piece) -> bool:
    """False for two thin neighbours that overlap only because they run aslant."""
    return _same(a.before, b.before) or _same(a.after, b.after) or not (a.whole and b.whole)


class Census(NamedTuple):
    """`parts` are in their order along U⁻, from the end that collapses downwards."""

    lattice: Lattice
    chords: Chords
    parts: list[list[Piece]]

    @property
    def symbols(self) -> list[Symbol | None]:
        """The parts have symbols only if there are as many as the cell has states."""
        symbols = cell_states(self.lattice).symbols
        return list(symbols) if len(self.parts) == len(symbols) else [None] * len(self.parts)

    def points(self, pieces: list[Piece], fraction: float) -> Array:
        """Rows of ψ and ψ' at the cell's centre, in the user's units, so far along each piece."""
        return self.chords.points(pieces, fraction) / (1, self.lattice.grid.medium.length)

    def centre(self, part: list[Piece]) -> tuple[float, float]:
        """A point inside a part."""
        psi, dpsi = self.points([_central(part)], 0.5)[0].tolist()
        return psi, dpsi


def _central(part: list[Piece]) -> Piece:
    middle = (part[0].chord + part[-1].chord) / 2
    return min(part, key=lambda piece: (abs(piece.chord - middle), piece.low - piece.high))


@lru_cache(maxsize=4)
def census(equation: Equation) -> Census:
    """The connected parts of U⁺ ∩ U⁻. Raises `BandError` if ω is in no gap."""
    lattice = island_lattice(equation)
    chords = Chords(lattice)
    return Census(lattice, chords, ordered_parts(chords))


def ordered_parts(chords: Chords) -> list[list[Piece]]:
    """The parts that the chords cross, in the order of `Census`."""
    parts, middle = components(chords.islands()), len(chords.s) // 2
    parts.sort(key=lambda part: min(part, key=lambda piece: abs(piece.chord - middle)).middle)
    if max(parts[-1], key=lambda piece: (piece.whole, -abs(piece.chord - middle), piece.high)).after < 0:
        parts.reverse()
    return parts
