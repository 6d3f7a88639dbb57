"""Eigenfunctions on the whole line, by inverse iteration on the equations of multiple shooting.

With Ω = i·conj λ they solve L₊s = Ωd and L₋d = Ωs, where s = u + v and d = u − v. The unknowns are
(s, s', d, d') at the nodes. Beyond the last nodes, u and v are the Bloch solutions that decay outwards.
"""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike
from scipy.linalg import eigh, solve_banded

from solver.analyses.stability.evans import Evans, make_evans
from solver.analyses.stability.operators import Operators, along
from solver.analyses.stability.transfer import Complexes
from solver.errors import InputError
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import true_profile

_BANDS = 5
_PARTS = np.array([[1, 1], [1, -1]]) / 2
"""Takes (s, d) to (u, v)."""
_FARTHEST = 1e-6
"""How far from an eigenvalue, over 1 + |λ|, a number may be and still stand for it."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Eigenfunctions. `series` is [degree, segment, function, u or v], and `multipliers` [end, u or v]."""

    line: Operators
    series: Complexes
    multipliers: Complexes
    periods: tuple[float, ...]
    """The lengths over which each end loses those."""
    krein: tuple[int, ...]
    """The sign of ∫ |u|² − |v|² of each."""
    distance: float
    """Roughly how far Ω was from the farthest of their eigenvalues."""

    def __call__(self, x: Array) -> Complexes:
        """[function, u or v, point]."""
        nodes = self.line.x
        beyond = np.maximum((nodes[0] - x, x - nodes[-1]), 0)
        before, after = np.ceil(beyond / np.array(self.periods)[:, None])
        x = x + before * self.periods[0] - after * self.periods[1]
        segment = np.clip(np.searchsorted(nodes, x) - 1, 0, len(nodes) - 2)
        offset, values = (x - nodes[segment])[:, None, None], np.zeros((), complex)
        for term in self.series[::-1]:
            values = values * offset + term[segment]
        left, right = 1 / self.multipliers[..., None]
        return values.transpose(1, 2, 0) * left**before * right**after


def shapes(evans: Evans, line: Operators, omega: complex, count: int = 1) -> Shapes:
    """The `count` eigenfunctions whose eigenvalues are nearest to Ω. Each has a definite signature."""
    (left, right), multipliers = evans.tails(omega)
    basis, lengths = _fundamental(line, omega), line.lengths
    system = _shooting(basis, lengths, left, right)
    states = np.random.default_rng(0).standard_normal((len(lengths) + 1, 4, count)).astype(complex)
    for _ in range(3):
        # A change in Ω kicks s' by d and d' by s along each segment.
        kicks = np.zeros((len(lengths), 4, count), complex)
        kicks[:, 1::2] = states[:-1, 2::-2] * lengths[:, None, None]
        forcing = np.pad(kicks.reshape(-1, count), ((2, 2), (0, 0)))
        flat, gain = np.linalg.qr(solve_banded((_BANDS, _BANDS), system, forcing))
        states = flat.reshape(-1, 4, count)
    series = np.einsum("knpc,ncf->knfp", basis, states[:-1]) @ _PARTS

    points, weights = leggauss(8)
    offsets = np.outer((points + 1) / 2, lengths)
    values = polyval(offsets[..., None, None], series[:, None], tensor=False)
    # The first and the last period stand for the tails beyond them too.
    shares = np.ones((len(lengths), 2))
    first, last = (len(end.widths) for end in evans.beyond)
    shares[:first], shares[-last:] = 1 / np.maximum(1 - np.abs(multipliers) ** -2, 1e-16)
    weighted = values.conj() * (np.outer(weights, lengths)[..., None] * shares)[:, :, None]
    u, v = (weighted[..., p].reshape(-1, count).T @ values[..., p].reshape(-1, count) for p in range(2))
    signs, mixing = eigh(u - v, u + v)
    series = np.einsum("knfp,fg->kngp", series, mixing)
    return Shapes(
        line,
        series / _peaks(series, lengths, not omega.real)[:, None],
        multipliers,
        tuple(float(end.widths.sum()) for end in evans.beyond),
        tuple(1 if sign > 0 else -1 for sign in signs),
        float(1 / np.abs(np.linalg.eigvals(gain)).min()),
    )


def _fundamental(line: Operators, omega: complex) -> Complexes:
    """Taylor series after each node: [degree, segment, s or d, start in s, s', d or d']."""
    potentials = line.series.transpose(1, 2, 0)
    series = np.zeros((len(potentials) + 2, len(line.lengths), 2, 4), complex)
    series[0, :, 0, 0] = series[1, :, 0, 1] = series[0, :, 1, 2] = series[1, :, 1, 3] = 1
    for k in range(len(potentials)):
        product = np.einsum("jnp,jnpc->npc", potentials[k::-1], series[: k + 1])
        series[k + 2] = (product - omega * series[k, :, ::-1]) / ((k + 1) * (k + 2))
    return series


def _shooting(basis: Complexes, lengths: Array, left: Complexes, right: Complexes) -> Complexes:
    """In banded form: two conditions on the left, four equations for each segment, two on the right."""
    slopes = basis[1:] * np.arange(1, len(basis))[:, None, None, None]
    ends = [polyval(lengths[:, None, None], series, tensor=False) for series in (basis, slopes)]
    transfer, size = np.stack(ends, axis=2).reshape(-1, 4, 4), 4 * len(lengths)
    system = np.zeros((2 * _BANDS + 1, size + 4), complex)
    system[_BANDS - 2, 4:] = -1
    for row, column in np.ndindex(4, 4):
        system[_BANDS + 2 + row - column, column:size:4] = transfer[:, row, column]
    for part, (of_s, of_d) in enumerate(_PARTS):
        for slope, row, first in (left[part], part, 0), (right[part], part + 2, size):
            for column, entry in enumerate((-slope * of_s, of_s, -slope * of_d, of_d)):
                system[_BANDS + row - column, first + column] = entry
    return system


def _peaks(series: Complexes, lengths: Array, real: bool) -> Complexes:
    """Each function's value where |u| or |v| is largest: the leftmost, if symmetry gives several.

    For a `real` λ it has the phase that makes v = conj u, so that u is the perturbation itself.
    """
    offsets = np.outer(lengths, np.arange(16) / 16)[..., None, None]
    values = np.moveaxis(polyval(offsets, series[:, :, None], tensor=False), 2, 0)
    values = values.reshape(len(values), -1)
    size = np.abs(values)
    functions, top = np.arange(len(values)), (size > (1 - 1e-6) * size.max(axis=1)[:, None]).argmax(axis=1)
    peaks = values[functions, top]
    return peaks * np.sqrt(values[functions, top ^ 1] / peaks) if real else peaks


def eigenfunctions(soliton: Soliton, eigenvalues: Sequence[complex], x: ArrayLike) -> Complexes:
    """u and v of each eigenvalue λ, as [eigenvalue, u or v, point], with a peak of 1.

    The perturbation of ψ is u·exp(conj(λ)t) + conj(v)·exp(λt). An eigenvalue that is listed twice has two.
    `eigenvalues` are in the units of ω, and `x` in those of the period. Raises `InputError` for a value that
    is not finite, or is no eigenvalue of this soliton.
    """
    return last_step(eigenfunction_steps(soliton, eigenvalues, x), np.ndarray)


def eigenfunction_steps(
    soliton: Soliton, eigenvalues: Sequence[complex], x: ArrayLike
) -> Iterator[Progress | Complexes]:
    """Signs of life, and then the result. To cancel, stop iterating."""
    try:
        listed, points = np.array(eigenvalues, complex, ndmin=1), np.array(x, float)
    except (TypeError, ValueError):
        raise InputError("the eigenvalues and x must be numbers, such as `mode.eigenvalue`") from None
    if listed.ndim > 1 or not (np.isfinite(listed).all() and np.isfinite(points).all()):
        raise InputError("give a list of finite eigenvalues, and finite x")
    profile = yield from true_profile(soliton)
    evans = yield from make_evans(profile)
    line, medium = along(evans.line), soliton.equation.medium
    found = yield from _sampled(evans, line, listed, points.ravel() / medium.length, medium.energy)
    yield found.reshape(len(listed), 2, *points.shape)


def _sampled(
    evans: Evans, line: Operators, listed: Complexes, x: Array, energy: float
) -> Generator[Progress, None, Complexes]:
    found = np.empty((len(listed), 2, len(x)), complex)
    for done, value in enumerate(distinct := np.unique(listed)):
        yield Progress("finding eigenfunctions", done / len(distinct))
        group = shapes(evans, line, 1j * value.conjugate() / energy, int((listed == value).sum()))
        farthest = _FARTHEST * (1 + abs(value) / energy)
        if not group.distance < farthest or np.abs(group.multipliers).min() < 1 + 1e-12:
            raise InputError(
                f"λ = {value:.10g} is no eigenvalue of this soliton, or is listed too often", "eigenvalues"
            )
        found[listed == value] = group(x)
    return found
