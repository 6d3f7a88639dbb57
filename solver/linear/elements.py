"""Band edges of any lattice, as periodic and antiperiodic eigenvalues on spectral elements."""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre

from solver.errors import InputError
from solver.model.medium import Medium
from solver.runtime.arrays import Array

_DEGREE = 20
_PHASE = 12
"""The radians of the fastest wave that one element holds. The eigenvalue's error is then below 10⁻¹⁶."""
_RESOLVED = 1e-8
_MOST_ELEMENTS = 150
_POINTS, _WEIGHTS = legendre.leggauss(2 * _DEGREE)
_LEGENDRE = legendre.legvander(_POINTS, _DEGREE)
_PROJECTION = (_LEGENDRE * _WEIGHTS[:, None] * (np.arange(_DEGREE + 1) + 0.5)).T
_INNER = (_LEGENDRE[:, 2:] - _LEGENDRE[:, :-2]) / (2 * np.arange(1, _DEGREE) + 1)
_VALUES = np.column_stack(((1 - _POINTS) / 2, _INNER, (1 + _POINTS) / 2))
"""An element's functions: one for each end, and between them the integrals of Legendre's polynomials."""
_SLOPES = np.column_stack((-_LEGENDRE[:, 0] / 2, _LEGENDRE[:, 1:-1], _LEGENDRE[:, 0] / 2))


def band_edges(medium: Medium, count: int) -> Array:
    """The lowest 2·count + 1, in the user's units."""
    lowest = float(medium.survey.U.min())
    fastest = math.hypot(count + 1, math.sqrt(np.ptp(medium.survey.U) / medium.energy))
    ends = np.array(_elements(medium, math.ceil(fastest * math.pi / _PHASE)))
    halves = np.diff(ends)[:, None] * math.pi / 2
    heights = np.array([_sampled(medium, a, b) - lowest for a, b in pairwise(ends)]) / medium.energy
    levels = np.concatenate([_levels(halves, heights, sign, count + 1) for sign in (1, -1)])
    return lowest + medium.energy * np.sort(levels)[: 2 * count + 1]


def _sampled(medium: Medium, low: float, high: float) -> Array:
    return medium.U((low + (high - low) * (_POINTS + 1) / 2) * medium.d)


def _elements(medium: Medium, least: int) -> list[float]:
    """Their ends, as x/d. An element is cut at a break, or else halved, until U is a polynomial on it."""
    shares, values, _ = medium.survey
    breaks = np.array([place.x / medium.d for place in medium.U.breaks(0, medium.d)])
    tolerance = max(
        _RESOLVED * max(float(np.ptp(values)), medium.energy), 1e-14 * np.abs(values).max(), medium.error / 4
    )
    ends, pending = [0.0], np.linspace(1, 0, least + 1)[:-1].tolist()
    while pending:
        low, high = ends[-1], pending[-1]
        inside, within = (
            (low < shares) & (shares < high),
            breaks[(low + 1e-12 < breaks) & (breaks < high - 1e-12)],
        )
        series = _PROJECTION @ _sampled(medium, low, high)
        fitted = legendre.legval(2 * (shares[inside] - low) / (high - low) - 1, series)
        misfit = max(np.abs(fitted - values[inside]).max(initial=0), np.abs(series[-2:]).max())
        if misfit <= tolerance or high - low < 1e-11:
            ends.append(pending.pop())
        else:
            pending.append(float(within[len(within) // 2]) if len(within) else (low + high) / 2)
        if len(ends) > _MOST_ELEMENTS + least:
            raise InputError(
                "U has too many jumps or fine details in a period for its bands to be found", "U"
            )
    return ends


def _levels(halves: Array, heights: Array, sign: int, count: int) -> Array:
    """The lowest eigenvalues with ψ(x + d) = sign·ψ(x)."""
    size = len(halves) * _DEGREE
    masses, stiffness = np.zeros((2, size + 1, size + 1))
    for k, (half, height) in enumerate(zip(halves, heights, strict=True)):
        block = (slice(k * _DEGREE, (k + 1) * _DEGREE + 1),) * 2
        masses[block] += (_VALUES.T * _WEIGHTS * half) @ _VALUES
        stiffness[block] += (_SLOPES.T * _WEIGHTS / half) @ _SLOPES
        stiffness[block] += (_VALUES.T * _WEIGHTS * half * (height + 1)) @ _VALUES
    for matrix in masses, stiffness:
        matrix[0] += sign * matrix[-1]
        matrix[:, 0] += sign * matrix[:, -1]
    # The inverse problem is well conditioned, and Rayleigh's quotient then squares the error that is left.
    inverse = np.linalg.inv(np.linalg.cholesky(stiffness[:-1, :-1]))
    modes = inverse.T @ np.linalg.eigh(inverse @ masses[:-1, :-1] @ inverse.T)[1][:, -count:]
    modes = np.vstack((modes, sign * modes[0]))[np.arange(0, size, _DEGREE)[:, None] + np.arange(_DEGREE + 1)]
    density, slopes = (_VALUES @ modes) ** 2 * halves[..., None], (_SLOPES @ modes) ** 2 / halves[..., None]
    return _WEIGHTS @ (slopes + heights[..., None] * density).sum(axis=0) / (_WEIGHTS @ density.sum(axis=0))
