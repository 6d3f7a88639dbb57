"""Internal modes and eigenfunctions, against dense Fourier matrices on a box."""

import math

import numpy as np
import pytest

from solver import Equation, InputError, eigenfunctions, internal_modes, linear_stability, solve, spectrum


def dense(soliton, margin, each=22):
    """x, L₊ and L₋ on a periodic box."""
    equation, count = soliton.equation, (len(soliton.code) + 2 * margin) * each
    x = equation.well(1 - margin) + (np.arange(count) / each - 0.5) * math.pi
    second = np.fft.ifft((2 * math.pi * np.fft.fftfreq(count, math.pi / each)) ** 2).real
    linear = second[np.subtract.outer(*[np.arange(count)] * 2)]
    linear += np.diag(equation.A * np.cos(2 * x) - equation.omega)
    return x, linear + np.diag(3 * soliton(x) ** 2), linear + np.diag(soliton(x) ** 2)


@pytest.mark.parametrize(
    ("omega", "A", "code", "top", "signs"), [(0, -6, [1, 1, 1], 6, {1}), (4, -10, [2, -1], 8, {1, -1})]
)
def test_the_modes_are_the_dense_eigenvalues_in_the_gaps(omega, A, code, top, signs):
    soliton = solve(Equation(omega, A), code)
    found = internal_modes(soliton)
    x, plus, minus = dense(soliton, 9, 26)
    squares, vectors = np.linalg.eig(minus @ plus)
    nu = np.sqrt(squares.astype(complex))
    free = [
        k
        for k in np.argsort(nu.real)
        if abs(nu[k].imag) < 1e-9 and 1e-3 < nu[k].real < top
        if not any(a - 1e-6 < nu[k].real < b + 1e-6 for a, b in found.bands)
    ]
    modes = [mode for mode in found.modes if mode.im < top]
    assert [mode.im for mode in modes] == pytest.approx(nu[free].real, abs=2e-5)
    assert [mode.krein for mode in modes] == [np.sign((s.conj() @ plus @ s).real) for s in vectors.T[free]]
    assert {mode.krein for mode in modes} == signs
    shapes = eigenfunctions(soliton, [mode.eigenvalue for mode in modes], x).sum(axis=1)
    for ours, theirs in zip(shapes, vectors.T[free], strict=True):
        assert abs(ours @ theirs) / np.linalg.norm(ours) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(("omega", "A", "code"), [(1, -3, [1, -1]), (4, -10, [2, 1, -1])])
def test_an_unstable_eigenfunction_solves_the_equation_of_time(omega, A, code):
    soliton = solve(Equation(omega, A), code)
    eigenvalue = linear_stability(soliton).eigenvalues[0]
    x, plus, minus = dense(soliton, 24, 36)
    ((u, v),) = eigenfunctions(soliton, [eigenvalue], x)
    # i p' = (L₊ Re p + i L₋ Im p), for p = u exp(conj(λ)t) + conj(v) exp(λt), at t = 0.
    p, rate = u + v.conj(), eigenvalue.conjugate() * u + eigenvalue * v.conj()
    assert np.abs(1j * rate - plus @ p.real - 1j * minus @ p.imag)[72:-72].max() < 1e-6
    assert eigenvalue.imag or v == pytest.approx(u.conj(), abs=1e-9)
    assert max(np.abs(u).max(), np.abs(v).max()) == pytest.approx(1, abs=0.02)


def test_far_humps_have_each_mode_twice():
    equation = Equation(-2, -10)
    one = internal_modes(solve(equation, [1])).modes[0]
    soliton = solve(equation, "1,0*14,1")
    found = internal_modes(soliton)
    pair = found.modes[:2]
    assert [(mode.im, mode.krein) for mode in pair] == [(pytest.approx(one.im, abs=pair[0].error), 1)] * 2
    assert "crowd the origin" in found.note
    wells = [equation.well(1) + 0.5, equation.well(16) + 0.5]
    assert abs(np.linalg.det(eigenfunctions(soliton, [mode.eigenvalue for mode in pair], wells)[:, 0])) > 0.01


def test_a_deep_lattice_is_searched_to_the_top():
    """Up there the far solution at ω − Im λ grows by 10²² in a period, beside one that does not."""
    found = internal_modes(solve(Equation(-10, -40), [1]))
    gaps = [gap for gap in spectrum(-40, count=10).gaps if gap.index >= 6]
    assert found.highest > 200
    assert [sum(gap.lower < mode.im - 10 < gap.upper for mode in found.modes) for gap in gaps] == [1] * 5


@pytest.mark.parametrize("eigenvalues", [[0.5j], [2j], [0.7497141262j] * 2, ["a"], [math.nan]])
def test_only_an_eigenvalue_has_an_eigenfunction(eigenvalues):
    with pytest.raises(InputError, match="eigenvalue"):
        eigenfunctions(solve(Equation(1, -3), [1, 1]), eigenvalues, [0.0])


def test_a_search_that_rounding_cuts_short_says_where():
    found = internal_modes(solve(Equation(-74.9977, -100, quintic=0.3), [1]))
    assert found.modes[-1].im < found.highest == found.bands[-1][1]
    assert found.highest > 200 and f"above {found.highest:.6g}" in found.note
