"""The spectrum of a periodic state at one Bloch phase, by Hill's method on spectral elements.

The elements are the solver's segments, so a jump in a coefficient costs no accuracy. The periodic and the
antiperiodic low eigenfunctions of L₊ and L₋ together span all that is needed at any phase, in far fewer
functions than there are nodes. The phase is then a constraint on their values at the two ends.
"""

import cmath
import math
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre
from scipy.linalg import eigh

from solver.analyses.stability.operators import Operators
from solver.analyses.stability.transfer import Complexes
from solver.model.records import Progress
from solver.runtime.arrays import Array

_DEPENDENT = 1e-9
"""Combinations smaller than this are dropped. An eigenvalue feels the square of it."""
_REAL = 1e-12
"""The relative imaginary part that rounding may give to a real eigenvalue."""


@dataclass(frozen=True, eq=False)
class Hill:
    """L₊ and L₋ in an orthonormal basis, whose values at the period's start and end are `ends`."""

    plus: Array
    minus: Array
    ends: Array
    coupling: float
    """No Re λ exceeds it."""
    reach: float
    """No eigenvalue that grows, or has a negative signature, has a greater Im λ."""

    def _constraint(self, phase: float) -> Complexes:
        return self.ends[1] - cmath.exp(1j * phase) * self.ends[0]

    def squares(self, phase: float) -> tuple[Complexes, Complexes]:
        """The −λ² of positive and of negative signature, each rising. A complex pair gives one to each.

        They come from (L₋L₊ + shift)⁻¹, for which the product, with its large rounding, is never formed.
        """
        size, row, shift = len(self.plus), self._constraint(phase), self.reach**2
        ties, one = np.kron(np.eye(2), row), np.eye(size)
        pencil = np.block([[self.plus, -one], [shift * one, self.minus]])
        system = np.block([[pencil, ties.conj().T], [ties, np.zeros((2, 2))]])
        inverses, vectors = np.linalg.eig(np.linalg.solve(system, np.eye(len(system), size, -size))[:size])
        low = inverses.real * shift > 0.05
        squares, vectors = 1 / inverses[low] - shift, vectors[:, low]
        real = np.abs(squares.imag) < _REAL * shift
        squares[real] = squares[real].real
        positive = np.where(real, (vectors.conj() * (self.plus @ vectors)).sum(axis=0).real, squares.imag) > 0
        return np.sort(squares[positive]), np.sort(squares[~positive])

    def negative(self, phase: float) -> int:
        """The number of negative eigenvalues of L₊."""
        allowed = np.linalg.svd(self._constraint(phase)[None])[2][1:]
        return int((np.linalg.eigvalsh(allowed @ self.plus @ allowed.conj().T) < 0).sum())


def make_hill(line: Operators, rate: float, degree: int) -> Generator[Progress, None, Hill]:
    """With polynomials of that `degree` on each segment. A higher one also takes more eigenfunctions."""
    fractions, weights, derivative = _lobatto(degree)
    lengths, potentials = line.lengths[:, None], line.potentials(fractions)
    nodes = degree * np.arange(len(lengths))[:, None] + np.arange(degree + 1)
    masses, blocks = lengths * weights, np.sqrt(weights / lengths)[:, :, None] * derivative
    sums = [np.bincount(nodes.ravel(), (masses * each).ravel()) for each in (1, *potentials)]
    mass, *terms = np.array(sums, float)
    coupling = 1.05 * float(np.abs(potentials[0] - potentials[1]).max()) / 2

    last, samples, lowest = len(mass) - 1, list[Array](), 0.0
    for term in terms:
        for sign in 1, -1:
            yield Progress("choosing a basis", len(samples) / 4)
            matrix = np.diag(term)
            np.add.at(matrix, (nodes[:, :, None], nodes[:, None]), blocks.transpose(0, 2, 1) @ blocks)
            # The last node is the first again, times the sign.
            matrix[0] += sign * matrix[last]
            matrix[:, 0] += sign * matrix[:, last]
            root = np.sqrt(np.bincount(np.arange(last + 1) % last, mass))[:, None]
            levels, functions = eigh(
                matrix[:last, :last] / root / root.T, subset_by_value=(-math.inf, (0.6 * degree * rate) ** 2)
            )
            samples.append(np.vstack((functions / root, sign * functions[0] / root[0])))
            lowest = min(lowest, levels[0])
    scale = np.sqrt(mass)[:, None]
    basis, sizes, _ = np.linalg.svd(scale * np.hstack(samples), full_matrices=False)
    basis = basis[:, sizes > _DEPENDENT] / scale

    def form(term: Array) -> Array:
        slopes = (blocks @ basis[nodes]).reshape(nodes.size, -1)
        return slopes.T @ slopes + basis.T @ (term[:, None] * basis)

    # In a basis that is ordered by energy, the rounding of the large entries misses the small eigenvalues.
    basis = basis @ np.linalg.eigh(form(terms[1]))[1]
    return Hill(form(terms[0]), form(terms[1]), basis[[0, -1]], coupling, max(coupling - lowest, rate**2 / 2))


def _lobatto(degree: int) -> tuple[Array, Array, Array]:
    """Gauss-Lobatto points of [0, 1], their weights, and the matrix that differentiates."""
    legendre = Legendre.basis(degree)
    inner = legendre.deriv().roots()
    points = np.array([-1, *(inner - legendre.deriv()(inner) / legendre.deriv(2)(inner)), 1])
    values = legendre(points)
    derivative = np.outer(values, 1 / values) / (points[:, None] - points + np.eye(degree + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    return (points + 1) / 2, 1 / (degree * (degree + 1) * values**2), 2 * derivative
