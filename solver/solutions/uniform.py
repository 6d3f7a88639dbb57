"""The soliton of an equation in which nothing depends on x, from the first integral ψ'² = κ²ψ² + ∫F du."""

import numpy as np

from solver.errors import NoSuchStateError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code
from solver.orbit.newton import relax
from solver.orbit.profile import Profile
from solver.solutions.joining import empty_wells

_SQUARES = np.geomspace(1e-16, 1e16, 3201)
_T = np.linspace(0, 40, 4001)


def uniform_soliton(lattice: Lattice, code: Code) -> Profile | None:
    """It is centred on the first well. None if Newton's method does not converge."""
    if code not in ((1,), (-1,)):
        raise NoSuchStateError(
            "with U and g constant, nothing holds two humps apart: the only codes are 1 and -1"
        )
    terms, decay = lattice.model.terms, float(lattice.model.potential(1)[0])
    squares = _SQUARES
    for _ in range(5):
        if not (turned := decay + terms.energy(terms.g, squares) / squares < 0).any():
            raise NoSuchStateError(
                f"at {lattice.equation.place()} the attraction is too weak to turn ψ back, at any height:"
                " take ω nearer to U"
            )
        first = max(int(turned.argmax()), 1)
        squares = np.linspace(squares[first - 1], squares[first], 1001)
    peak, middles = np.sqrt(squares[0]), (_T[1:] + _T[:-1]) / 2
    # With ψ = peak·sech t, x is a smooth function of t.
    u = (peak / np.cosh(middles)) ** 2
    distance = np.append(
        0, np.cumsum(np.diff(_T) * np.tanh(middles) / np.sqrt(decay + terms.energy(terms.g, u) / u))
    )
    lattice = make_lattice(lattice.equation, 0, 1.05 * float(peak))
    K = empty_wells(lattice) + int(np.interp(2, _T, distance))
    x = (lattice.x(-K, 2 * K + 2) - lattice.x(1)) / lattice.grid.medium.length
    psi = np.sign(code[0]) * peak / np.cosh(np.interp(np.abs(x), distance, _T))
    slope = -np.sign(x) * psi * np.sqrt(np.maximum(decay + terms.energy(terms.g, psi**2) / psi**2, 0))
    chain = relax(lattice.model, np.column_stack((psi, slope)), lattice.direction, lattice.end_row, 1)
    return (
        Profile(lattice, chain, K + 1, K)
        if chain and abs(np.abs(chain.nodes[:, 0]).max() / peak - 1) < 1e-3
        else None
    )
