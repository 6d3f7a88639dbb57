"""What is drawn in the plane (ψ, ψ'), in the user's units: sets as masks, and curves as rows of points."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.analyses.islands.chords import Census, Piece, fates
from solver.flow.orbits import carry
from solver.linear.floquet import MIRROR, Lattice
from solver.model.codes import Code
from solver.orbit.cell import cell_states
from solver.runtime.arrays import Array

Mask = NDArray[np.bool_]


class Cover(NamedTuple):
    """The cells of a grid that meet a set, and those of them that meet its boundary."""

    body: Mask
    edge: Mask


def survivors(lattice: Lattice, psi: Array, dpsi: Array, periods: int) -> Cover:
    """The points that live for so many periods, or backwards if that is negative: 1 is U⁺, and −1 is U⁻.

    `psi` and `dpsi` are the cells' borders, and a row has one ψ'. A set that passes between a cell's
    corners shows in their fates, however thin it is.
    """
    states = np.stack(np.meshgrid(psi, dpsi * lattice.grid.medium.length), axis=-1).reshape(-1, 2)
    model, states = (lattice.model, states) if periods > 0 else (lattice.backwards, states * MIRROR)
    fate = fates(model, 0, states, abs(periods * math.pi + lattice.well_offset)).reshape(len(dpsi), len(psi))
    corners = np.stack((fate[1:, 1:], fate[1:, :-1], fate[:-1, 1:], fate[:-1, :-1]))
    edge = np.ptp(corners, axis=0) > 1
    return Cover(edge | (corners[0] == 0), edge)


def outline(found: Census, pieces: list[Piece]) -> Array:
    """The two long sides of an island or an h-strip, with a row of NaN between them."""
    whole = [piece for piece in pieces if piece.whole]
    if not whole:
        return np.empty((0, 2))
    return np.concatenate((found.points(whole, 0), [[math.nan] * 2], found.points(whole, 1)))


def h_strip(found: Census, word: Code) -> Array:
    """The `outline` of the points of island word[0] that go on to the other symbols; empty if it has none."""
    if not word or any(symbol not in found.symbols for symbol in word):
        return np.empty((0, 2))
    island = found.parts[found.symbols.index(word[0])]
    return outline(found, found.chords.strip(island, word[1:], cell_states(found.lattice).symbols))


def extent(found: Census, parts: list[list[Piece]]) -> Array:
    """The least and the greatest ψ and ψ' of some islands, as two rows."""
    pieces = [piece for part in parts for piece in part]
    points = np.concatenate([found.points(pieces, fraction) for fraction in (0, 1)])
    return np.stack((np.nanmin(points, axis=0), np.nanmax(points, axis=0)))


def unstable_manifold(lattice: Lattice) -> Array:
    """The curve that leaves the origin both ways, as far as its first collapse."""
    model = lattice.model
    periods = min(math.ceil(7 / lattice.decay) + 1, 300)
    unit = np.array([1, model.rate]) * model.amplitude

    def landed(logs: Array) -> Array:
        states = np.outer(model.amplitude * np.exp(logs), lattice.direction)
        return carry(model, -periods * model.steps, states, np.zeros(1), 30 * model.bound)[0]

    least = -periods * lattice.decay - 7
    logs = np.linspace(least, least + 12, 120)
    points = landed(logs)
    for _ in range(14):
        lost = np.flatnonzero(np.isnan(points[:, 0]))
        end = lost[0] + 1 if len(lost) else len(logs)
        logs, points = logs[:end], points[:end]
        long = np.flatnonzero(~(np.abs(np.diff(points, axis=0) / unit).max(axis=1) < 0.04))
        if not len(long) or len(logs) > 3000:
            break
        new = (logs[long] + logs[long + 1]) / 2
        logs, points = np.insert(logs, long + 1, new), np.insert(points, long + 1, landed(new), axis=0)
    return np.concatenate((-points[::-1], points)) / (1, lattice.grid.medium.length)
