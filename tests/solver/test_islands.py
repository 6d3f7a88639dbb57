import numpy as np
import pytest
from scipy import ndimage

from solver import Equation, solve
from solver.analyses.islands import shapes
from solver.analyses.islands.chords import census
from solver.analyses.islands.evidence import coding_evidence, looks_coded
from solver.analyses.islands.survey import find_islands
from solver.errors import BandError
from solver.flow.orbits import carry
from solver.linear.bands import spectrum
from solver.model.steps import finished


def flood_filled(equation, psi, dpsi):
    """The parts of U⁺ ∩ U⁻ on a plain grid, without chords or fates."""
    states = np.stack(np.meshgrid(np.linspace(-psi, psi, 401), np.linspace(-dpsi, dpsi, 401)), axis=-1)
    lattice = census(equation).lattice
    ends = carry(lattice.model, 0, states.reshape(-1, 2), np.array([1.0 * lattice.model.steps]), 1e3)
    forward = np.isfinite(ends[0, :, 0]).reshape(401, 401)
    labels, _ = ndimage.label(forward & forward[::-1], np.ones((3, 3)))
    return int((np.bincount(labels.ravel())[1:] > 8).sum())


@pytest.mark.parametrize(("omega", "A", "count"), [(1, -3, 3), (1, -1, 1), (0, -3, 1), (4.28, -3, 3)])
def test_the_count_is_that_of_a_flood_fill(omega, A, count):
    equation = Equation(omega, A)
    assert coding_evidence(equation).count == flood_filled(equation, 2.8, 3.8) == count


@pytest.mark.parametrize(
    "equation",
    [
        Equation(4, -10),
        Equation(1, 3),
        Equation(20, -50),
        Equation(-160, -200),
        Equation(1, -3, harmonics=[0.3], g=[1, 0.4], quintic=0.1),
    ],
)
def test_each_island_holds_its_fixed_point(equation):
    found, measured = find_islands(equation), census(equation)
    L, model = found.evidence.L, measured.lattice.model
    assert found.coded
    assert finished(looks_coded(equation))
    assert [island.symbol for island in found.islands] == list(range(-L, L + 1))
    centres = np.array([measured.centre(part) for part in measured.parts])
    for k, island in enumerate(found.islands):
        point = np.array([float(island.fixed_point.psi), float(island.fixed_point.dpsi)])
        assert np.argmin(np.hypot(*(centres - point).T)) == k
        # A solution of period π is as even or odd about the barrier as about the well.
        if abs(equation.A) <= 10:
            top = carry(model, 0, point[None], np.array([model.steps / 2]), 1e3)[0, 0]
            assert abs(top[0 if point[1] else 1]) < 1e-7


def test_the_fixed_point_of_the_first_gap():
    # From 16th-order finite differences at two resolutions.
    assert float(find_islands(Equation(1, -3)).islands[2].fixed_point.psi) == pytest.approx(
        1.6335504847, abs=2e-9
    )


def test_merged_islands_are_not_coded_although_the_strips_form_a_tree():
    equation = Equation(0, -3)
    assert [finding.holds for finding in coding_evidence(equation).findings] == [False, None, True, True]
    assert not finished(looks_coded(equation))


def test_close_neighbours_are_kept_apart_across_a_gap():
    gap = spectrum(-3).gaps[2]
    counts = {len(census(Equation(round(gap.lower + f * gap.width, 5), -3)).parts) for f in (0.002, 0.1, 0.3)}
    assert counts == {5}


def test_a_failure_is_named():
    found = find_islands(Equation(1, -1))
    assert not found.coded
    assert not finished(looks_coded(found.equation))
    verdicts = {finding.hypothesis: finding.holds for finding in found.evidence.findings}
    assert verdicts == {"1": False, "+": None, "2": False, "3": None}
    assert [(island.symbol, island.fixed_point) for island in found.islands] == [(None, None)]
    with pytest.raises(BandError):
        find_islands(Equation(-5, -3))


@pytest.mark.parametrize(("omega", "A", "word"), [(1, -3, (1, -1)), (1, -3, (-1, 0, 1)), (4, -10, (1, 2))])
def test_a_soliton_lies_on_its_own_strip_and_no_other(omega, A, word):
    equation = Equation(omega, A)
    found, point = census(equation), solve(equation, word).orbit[1]

    def distance(symbols):
        points = shapes.h_strip(found, symbols) - (point.psi, point.dpsi)
        start, step = points[:-1], np.diff(points, axis=0)
        along = np.clip(-(start * step).sum(axis=1) / (step * step).sum(axis=1), 0, 1)
        return np.nanmin(np.hypot(*(start + along[:, None] * step).T))

    assert min(found.symbols, key=lambda symbol: distance((*word[:-1], symbol))) == word[-1]


def test_a_set_far_thinner_than_the_grid_shows_in_every_row():
    lattice = census(Equation(-160, -200)).lattice
    cover = shapes.survivors(lattice, np.linspace(-7, 7, 40), np.linspace(-5, 5, 20), 1)
    assert (cover.body.sum(axis=1) >= 3).all()
    assert cover.body.mean() < 0.2


def test_the_islands_of_a_ratchet_are_the_same_in_any_frame():
    def points(equation):
        found, measured = find_islands(equation), census(equation)
        assert found.coded
        fixed = np.array([[i.fixed_point.psi, i.fixed_point.dpsi] for i in found.islands], dtype=float)
        for point, part in zip(fixed, measured.parts, strict=True):
            low, high = shapes.extent(measured, [part])
            assert (low < point).all() and (point < high).all()
            psi, dpsi = point[:, None] * [1 - 1e-9, 1 + 1e-9]
            assert all(shapes.survivors(measured.lattice, psi, dpsi, n).body.all() for n in (-3, 3))
        return fixed

    plain = points(Equation(1, U="-3*cos(2*x) + sin(4*x)"))
    assert plain[2].all()
    assert points(Equation(51, U="50 - 3*cos(2*x - 2) - sin(4*x - 4)")) == pytest.approx(plain * [1, -1])
    rescaled = Equation(2, U="-6*cos(2e6*x) + 2*sin(4e6*x)", g=2, period="1e-6*pi", kinetic=2e-12)
    assert points(rescaled) == pytest.approx(plain * [1, 1e6])


@pytest.mark.parametrize("U", ["12*mod(x, pi)", "12*mod(-x, pi)"])
def test_a_sawtooth_has_five_islands_in_gap_2_whichever_way_it_leans(U):
    gap = spectrum(Equation(0, U=U)).gaps[1]
    evidence = coding_evidence(Equation(gap.lower + 0.6 * gap.width, U=U))
    assert evidence.count == 5 and evidence.coded
    assert solve(Equation(gap.lower + 0.6 * gap.width, U=U), [2, -1, 1]).route == "strips"
