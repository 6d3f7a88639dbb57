"""The states of one cell, which give an equation its symbols, and an orbit's code and Morse index.

A cell runs from one barrier's top to the next. Its states solve the full equation inside, and join the
growing Bloch solution on the left and the decaying one on the right. They are found by shooting across the
cell, which shares nothing with the search through the strips, so each can check the other.
"""

import math
from contextlib import suppress
from functools import lru_cache, partial
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import CodeMismatchError, NoAlphabetError
from solver.flow.coefficients import Model
from solver.flow.grid import Grid
from solver.flow.orbits import carry
from solver.linear.floquet import MIRROR, Lattice, make_lattice, own_lattice
from solver.model.codes import FIRST_SYMMETRIC_LETTER, Code, Symbol, negated, nodes_of, number
from solver.model.equation import Equation
from solver.orbit.growing import Grown, grown_states
from solver.orbit.newton import Chain, first_half, linearise
from solver.runtime.arrays import Array

_PAIR_LETTERS, _, _LATER_LETTERS = ascii_lowercase.partition(FIRST_SYMMETRIC_LETTER)
_UNRESOLVED = "the cell's states are too many, or too close to one another"
_FIRST_FEW = 3
_CUTS = np.arange(1, 6) / 6
_SMOOTH, _SHARP, _TRUSTED = 0.4, 1e-5, 1e-3
"""How far apart, in amplitudes, two neighbouring orbits may be: anywhere; round a state; and where the state
is taken from them."""


class CellStates(NamedTuple):
    """The symbols in the order of their strips, and a row of ψ for each at the nodes of the cell."""

    symbols: Code
    psi: Array


def alphabet(equation: Equation, well: int = 1) -> Code:
    """The equation's symbols in the order of their islands, such as (-1, 0, 1).

    Where cells differ, they are those of a code's `well`-th symbol. With attraction they have no end, and
    those up to L + 3 are given. Raises `InputError` if ω is in no gap.
    """
    return cell_states(make_lattice(equation), (), well).symbols


def cell_states(lattice: Lattice, code: Code = (), well: int = 1) -> CellStates:
    """Those of a well's cell. If they have no end: up to the largest number in `code`, or the first few."""
    if shot := _shot_states(lattice):
        return shot
    well, steps = 1 if lattice.grid.alike else well, lattice.model.steps
    states, (left, right) = _grown(lattice, code, well), lattice.borders(well)
    t = (lattice.grid.x(np.arange(steps + 1) + well * steps - steps // 2) - left) / (right - left)
    return _with_negatives(
        list(states), np.array([state(t) for state in states.values()]).reshape(-1, len(t))
    )


def is_shot(lattice: Lattice) -> bool:
    """Whether shooting names the cell's states. Otherwise they are grown from its levels."""
    return _shot_states(lattice) is not None


@lru_cache(maxsize=16)
def _shot_states(lattice: Lattice) -> CellStates | None:
    """A lattice is far quicker to look up than its equation and its grid."""
    return _cell_states(lattice.equation, lattice.grid) if lattice.has_tree else None


def sized_for(lattice: Lattice, code: Code, wells: tuple[int, int]) -> Lattice:
    """The lattice between these wells, with a scale and a grid that suit the code's states."""
    places = {(symbol, 1 if lattice.grid.alike else well) for well, symbol in enumerate(code, 1) if symbol}
    found = (
        _grown(lattice, code, well).get(max(symbol, *negated([symbol]), key=number))
        for symbol, well in places
    )
    return make_lattice(
        lattice.equation, 0, 1.1 * max((state.peak for state in found if state), default=0), wells
    )


def _grown(lattice: Lattice, code: Code, well: int) -> dict[Symbol, Grown]:
    """A branch that meets ω again gives its later states letters."""
    letters = "", *(FIRST_SYMMETRIC_LETTER + _LATER_LETTERS if lattice.even else _PAIR_LETTERS)
    L, borders = lattice.levels(well), lattice.borders(well)
    top = (
        max((abs(number(symbol)) for symbol in code), default=L + _FIRST_FEW)
        if lattice.equation.attracts
        else L
    )
    return {
        f"{size}{letter}" if letter else size: state
        for size in range(1, max(top, L) + 1)
        for letter, state in zip(
            letters, grown_states(lattice.equation, borders, nodes_of(size, L)), strict=False
        )
    }


def _with_negatives(symbols: list[Symbol], psi: Array) -> CellStates:
    zero = np.zeros((1, psi.shape[1]))
    return CellStates((*negated(symbols[::-1]), 0, *symbols), np.concatenate((-psi[::-1], zero, psi)))


@lru_cache(maxsize=256)
def _cell_states(equation: Equation, grid: Grid) -> CellStates | None:
    own = own_lattice(equation)
    lattice = own if own.grid == grid else make_lattice(equation, grid)
    # A state that is seen from one side only shows that the shots were too far apart.
    for smooth in _SMOOTH, _SMOOTH / 20:
        with suppress(NoAlphabetError):
            return _named(lattice, smooth)
    return None


def _named(lattice: Lattice, smooth: float) -> CellStates:
    half = lattice.model.steps // 2
    nodes, psi = other_nodes, other = _shoot_for_states(
        lattice, lattice.model, lattice.left.tail[half], smooth
    )
    if not lattice.even:
        top = lattice.right.tail[half] * MIRROR
        other_nodes, other = _shoot_for_states(lattice, lattice.backwards, top, smooth)
    symbols: list[Symbol] = [0] * len(nodes)
    for count in range(lattice.L):
        members = np.flatnonzero(nodes == count)
        psi[members], partners = _completed(
            lattice, psi[members], (-1) ** count * other[other_nodes == count]
        )
        letters = _letters(lattice, psi[members], partners if lattice.even else None, count)
        for member, letter in zip(members, letters, strict=True):
            symbols[member] = f"{lattice.L - count}{letter}" if letter else lattice.L - count
    return _with_negatives(symbols, psi)


def _shoot_for_states(
    lattice: Lattice, model: Model, top: Array, smooth: float
) -> tuple[NDArray[np.int64], Array]:
    """The number of nodes and ψ of each state whose first lobe is positive, by rising launch.

    The shots start along `top` at the model's left border. ψ is NaN from where doubles lose the state.
    """
    half = model.steps // 2
    end = lattice.right.tail[half] if model is lattice.model else lattice.left.tail[half] * MIRROR
    if top[0] * top[1] < 0 and (lattice.even or top[0] * (top[0] * model.rate + top[1]) < 0):
        raise NoAlphabetError("a band's states sit on the border between two cells")
    size = abs(top[0]) + abs(top[1]) / model.rate
    least = 1e-5 * size / np.abs(lattice.bloch[:, 0] * lattice.multiplier).max()
    launches, start = model.amplitude * np.geomspace(least, 3, 48), top / math.copysign(size, top[0])
    shoot = partial(_shoot, model, start, end * math.copysign(1, end[0]))
    turns, psi = shoot(launches)
    # A plain cosine has no pitchforks, and the second half of each state is the mirror image of the first.
    plain = not lattice.equation.extra_terms
    watched, sharp = (slice(half + 2), _TRUSTED) if plain else (slice(None), _SHARP)
    while True:
        apart, ratio = (
            np.abs(np.diff(psi[:, watched], axis=0)).max(axis=1) / model.amplitude,
            launches[1:] / launches[:-1],
        )
        # Near a pitchfork two more states may lie just beside one that has been seen.
        near_state = np.convolve(np.diff(turns) != 0, np.ones(3), "same") > 0
        cut = np.flatnonzero((apart > np.where(near_state, sharp, smooth)) & (ratio > 1 + 1e-12))
        if not len(cut):
            break
        new = (launches[cut, None] * ratio[cut, None] ** _CUTS).ravel()
        order, (more_turns, more_psi) = np.append(launches, new).argsort(), shoot(new)
        launches, turns = np.append(launches, new)[order], np.append(turns, more_turns)[order]
        psi = np.concatenate((psi, more_psi))[order]
    left = np.flatnonzero(np.diff(turns))
    if np.abs(np.diff(turns)).max() > 1 or turns[0] != lattice.L or turns.max() > lattice.L:
        raise NoAlphabetError(_UNRESOLVED)
    parted = np.logical_or.accumulate(np.abs(psi[left + 1] - psi[left]) > _TRUSTED * model.amplitude, axis=1)
    return np.minimum(turns[left], turns[left + 1]), np.where(parted, math.nan, psi[left])


def _shoot(model: Model, start: Array, decaying: Array, launches: Array) -> tuple[NDArray[np.int64], Array]:
    """For each launch, how often the orbit has turned past the decaying direction, and its clipped ψ."""
    first, limit = -(model.steps // 2), 1.1 * model.bound
    orbits = carry(model, first, np.outer(launches, start), np.arange(first, 1.0 - first), 4 * model.bound)
    psi, (end, slope) = orbits[:, :, 0].T, orbits[-1].T
    last = psi[np.arange(len(psi)), np.isfinite(psi).sum(axis=1) - 1]
    psi = np.clip(np.where(np.isnan(psi), np.copysign(limit, last)[:, None], psi), -limit, limit)
    zeros = np.count_nonzero(np.diff(psi > 0, axis=1), axis=1)
    return zeros + (np.sign(end) * (slope * decaying[0] - end * decaying[1]) < 0), psi


def _completed(lattice: Lattice, psi: Array, other: Array) -> tuple[Array, NDArray[np.int64]]:
    """States of equally many nodes, each ending as one of the `other` shots, from the right; and which."""
    misfits = np.abs(psi[:, None] - other[:, ::-1])
    if len(psi) != len(other) or np.isnan(misfits).all(axis=(1, 2)).any():
        raise NoAlphabetError(_UNRESOLVED)
    misfits = np.nan_to_num(np.fmax.reduce(misfits, axis=2), nan=math.inf)
    partners = misfits.argmin(axis=1)
    if len(set(partners)) < len(psi) or misfits.min(axis=1).max() > 10 * _TRUSTED * lattice.model.amplitude:
        raise NoAlphabetError(_UNRESOLVED)
    rest, half = other[partners, ::-1], lattice.model.steps // 2
    return np.where(
        np.isnan(psi) | ((np.arange(psi.shape[1]) >= half) & ~np.isnan(rest)), rest, psi
    ), partners


def _letters(lattice: Lattice, psi: Array, partners: NDArray[np.int64] | None, nodes: int) -> list[str]:
    """The letter of each state, by rising norm. In an even cell, `partners` are mirror images."""
    if len(psi) == 1:
        return [""]
    half = lattice.model.steps // 2
    density = psi**2 * np.convolve(lattice.model.widths(2 * half, -half), (0.5, 0.5))
    by_norm = np.argsort(density.sum(axis=1)).tolist()
    if partners is None:
        if len(psi) > len(_PAIR_LETTERS):
            raise NoAlphabetError(_UNRESOLVED)
        by_norm.remove(_likest_linear_mode(lattice, psi, nodes))
        return [_PAIR_LETTERS[by_norm.index(k)] if k in by_norm else "" for k in range(len(psi))]
    left_share = density[:, :half].sum(axis=1)
    symmetric = [k for k in by_norm if partners[k] == k]
    lopsided = [k for k in by_norm if (left_share[k], k) > (left_share[partners[k]], partners[k])]
    if not symmetric or 2 * len(lopsided) > len(_PAIR_LETTERS) or len(symmetric) > len(_LATER_LETTERS) + 2:
        raise NoAlphabetError(_UNRESOLVED)
    symmetric.pop(_likest_linear_mode(lattice, psi[symmetric], nodes) if len(symmetric) > 1 else 0)
    letters = dict(zip((j for k in lopsided for j in (k, partners[k])), _PAIR_LETTERS, strict=False))
    letters |= dict(zip(symmetric, FIRST_SYMMETRIC_LETTER + _LATER_LETTERS, strict=False))
    return [letters.get(k, "") for k in range(len(psi))]


def _likest_linear_mode(lattice: Lattice, psi: Array, nodes: int) -> int:
    """Which state has most nearly the shape of the cell's linear mode with so many nodes."""
    model = lattice.model
    h = model.widths(model.steps, first := -(model.steps // 2))
    roots, coupling = np.sqrt((h[1:] + h[:-1]) / 2), np.diag(1 / h[1:-1], 1)
    kinetic = (np.diag(1 / h[1:] + 1 / h[:-1]) - coupling - coupling.T) / np.outer(roots, roots)
    mode = np.linalg.eigh(kinetic + np.diag(model.potential(len(roots), first + 1)))[1][:, nodes]
    shapes = psi[:, 1:-1] * roots
    return int(np.argmax(np.abs(shapes @ mode) / np.linalg.norm(shapes, axis=1)))


def winding(tangents: Array) -> Array:
    """The Prüfer angle of the tangent at each node. It passes a multiple of π, upwards, at each zero."""
    angle = np.arctan2(tangents[:, 0], tangents[:, 1])
    angle[1:] -= 2 * math.pi * np.cumsum(np.rint(np.diff(angle) / (2 * math.pi)))
    return angle


def in_cells(chain: Chain, steps: int) -> Array:
    """A row of ψ for each well of the chain but the first and the last, from border to border."""
    return np.lib.stride_tricks.sliding_window_view(chain.nodes[steps // 2 :, 0], steps + 1)[::steps]


def read_symbols(lattice: Lattice, chain: Chain) -> Code:
    """For each well of the chain but the first and the last, the cell's state that is nearest to ψ."""
    cells = in_cells(chain, lattice.model.steps)
    lobes = (int(np.count_nonzero(np.diff(cells > 0, axis=1), axis=1).max()) + 2,)
    if lattice.grid.alike:
        symbols, states = cell_states(lattice, lobes)
        return tuple(symbols[k] for k in ((states**2).sum(axis=1) - 2 * cells @ states.T).argmin(axis=1))
    read: list[Symbol] = [0] * len(cells)
    for k in occupied(cells):
        symbols, states = cell_states(lattice, lobes, lattice.wells[0] + 1 + k)
        read[k] = symbols[np.linalg.norm(states - cells[k], axis=1).argmin()]
    return tuple(read)


def occupied(cells: Array) -> list[int]:
    """The rows that are not too small to be anything but 0."""
    return np.flatnonzero(np.abs(cells).max(axis=1) > 1e-4 * np.abs(cells).max()).tolist()


def read_turns(lattice: Lattice, chain: Chain) -> tuple[int, ...]:
    """The same wells' symbols, for like cells with no letters, read without the cell's states.

    A symbol's size is the half turns that the tangent loses in its cell, against that of ψ = 0. Its sign is
    that of the first lobe.
    """
    steps, cells = lattice.model.steps, in_cells(chain, lattice.model.steps)
    angles = winding(chain.tangents)[steps // 2 :: steps] - winding(lattice.bloch)[steps // 2]
    # Between two lobes on a barrier the tangent may lag by nearly a half turn, but it never leads by much.
    lost = np.diff(np.floor(lattice.L * np.arange(len(angles)) - angles / math.pi + 0.4))
    tall = np.abs(cells) > np.abs(cells).max(axis=1, keepdims=True) / 2
    return tuple((lost * np.sign(cells[np.arange(len(cells)), tall.argmax(axis=1)])).astype(int).tolist())


def check_code(lattice: Lattice, chain: Chain, M: int, code: Code) -> None:
    """Raise `CodeMismatchError` unless the chain has this code, M wells after its first, and its symmetry."""
    for well, found in enumerate(read_symbols(lattice, chain), start=2 - M):
        if found != (wanted := code[well - 1] if 1 <= well <= len(code) else 0):
            raise CodeMismatchError(
                f"the strips lead to another code: well {well} reads {found}, not {wanted}"
            )
    if parity := lattice.parity(code):
        steps, psi = lattice.model.steps, chain.nodes[:, 0]
        cells = psi[M * steps - steps // 2 :][: len(code) * steps + 1]
        # A given M and K cut the two tails differently, by far less than the size of the tails there.
        cut = np.abs(chain.nodes[[0, -1]]).max()
        if np.abs(cells - parity * cells[::-1]).max() > 1e-6 * np.abs(cells).max() + cut:
            raise CodeMismatchError("the strips lead to a lopsided soliton, but this code is symmetric")


def half_turns(lattice: Lattice, tangents: Array, parity: int = 0) -> int:
    """How often a solution that decays on the left passes the end condition, or a parity's at the centre."""
    angle = winding(first_half(tangents, parity))
    line = math.pi / 2 * (parity > 0) if parity else math.atan2(*lattice.right.direction)
    return math.floor((angle[-1] - line) / math.pi) - math.floor(angle[0] / math.pi)


def morse_index(lattice: Lattice, chain: Chain, parity: int = 0) -> int:
    """The half turns that the tangent loses, over the whole chain, against that of ψ = 0.

    It is Σ|i| for a repulsive soliton. Along a branch it changes only at a fold, where another branch
    crosses, or where ω passes a linear mode. With a `parity`, it counts only the even or the odd modes.
    """
    count, steps = len(chain.growth), lattice.model.steps
    if lattice.grid.alike:
        # Each period adds L half turns, so the first and the last part of one are enough.
        periods, rest = divmod(count // 2 if parity else count, steps)
        free = (
            np.concatenate((lattice.bloch[: rest + 1], lattice.bloch[:rest])) if parity else lattice.bloch[:1]
        )
        turns = half_turns(lattice, free, parity) + periods * lattice.L
    else:
        free = linearise(lattice.model, np.zeros((count + 1, 2)), lattice.direction)[0].tangents
        turns = half_turns(lattice, free, parity)
    return turns - half_turns(lattice, chain.tangents, parity)
