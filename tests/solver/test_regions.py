import shutil
from functools import partial
from pathlib import Path

import pytest

from solver.analyses import islands
from solver.analyses.islands.survey import find_islands
from solver.analyses.regions.caching import coded_regions, region_steps
from solver.errors import BandError, NoSolutionError
from solver.linear.bands import locate, spectrum
from solver.model.equation import Equation
from solver.runtime import version
from solver.runtime.cache import cache_folders

EQUATION = Equation(1, -3)


def _folders(tmp_path, kind, writing=False):
    """Regions go to the test's own folder, and kernels stay where they are."""
    return [tmp_path / kind] if kind == "regions" else cache_folders(kind, writing)


@pytest.fixture(autouse=True)
def folder(monkeypatch, tmp_path):
    monkeypatch.setattr("solver.runtime.cache.cache_folders", partial(_folders, tmp_path))
    return tmp_path / "regions"


@pytest.fixture
def asked(monkeypatch):
    """Puts a known border, ω = 0.4, in place of the test, and lists the points tried."""
    points = []

    def above(at):
        yield from ()
        points.append(at.omega)
        return at.omega > 0.4

    monkeypatch.setattr(islands, "looks_coded", above)
    return points


def first_gap(equation=EQUATION):
    return coded_regions(equation, [-3], (-1, 3), 0.01)


def test_the_papers_points_lie_in_their_regions():
    regions = coded_regions(EQUATION, [-3, -10], (-1, 4.5), 0.2)
    for omega, A, gap, coded in [(1, -3, 1, True), (4, -10, 2, True), (-0.7, -3, 1, False)]:
        assert [(s.gap, s.coded) for s in regions if s.A == A and s.lower < omega < s.upper] == [(gap, coded)]


def test_a_border_is_found_to_the_resolution_with_few_samples(asked):
    below, above = first_gap()
    gap = spectrum(-3).gaps[0]
    assert (below.lower, below.coded, above.coded, above.upper) == (gap.lower, False, True, gap.upper)
    assert below.upper == above.lower == pytest.approx(0.4, abs=0.005)
    assert len(asked) < 30


def test_only_the_range_is_mapped(asked):
    (stretch,) = coded_regions(EQUATION, [-3], (1, 1.5), 0.01)
    assert (stretch.lower, stretch.upper, stretch.coded) == (1, 1.5, True)
    assert min(asked) > 0.7


def test_the_cache_is_used_for_its_own_family_only(asked):
    regions, count = first_gap(), len(asked)
    assert first_gap(Equation(4, -10)) == regions and len(asked) == count
    first_gap(Equation(1, -3, quintic=1))
    assert len(asked) == 2 * count


def test_a_change_to_the_integrator_outdates_the_cache(asked, monkeypatch, tmp_path):
    copy = shutil.copytree(
        Path(version.__file__).parents[1], tmp_path / "solver", ignore=lambda *_: ["__pycache__"]
    )
    monkeypatch.setattr(version, "__file__", str(copy / "runtime" / "version.py"))
    monkeypatch.setattr("solver.analyses.regions.caching.source_digest", version.source_digest.__wrapped__)
    regions, count = first_gap(), len(asked)
    with (copy / "flow" / "taylor.py").open("a") as source:
        source.write("ORDER = 2\n")
    assert first_gap() == first_gap() == regions and len(asked) == 2 * count


def test_a_dropped_map_keeps_its_samples(asked):
    steps = region_steps(EQUATION, [-3], (-1, 3), 0.01)
    while len(asked) < 3:
        next(steps)
    steps.close()
    first_gap()
    assert len(asked) == len(set(asked))


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:50],
        lambda text: b"\xff\x00",
        lambda text: b"[1]",
        lambda text: text.replace(b"true", b"false", 1),
        lambda text: text.replace(b'"format": 1', b'"format": 99'),
    ],
)
def test_a_damaged_cache_is_computed_again(asked, folder, damage):
    regions, count = first_gap(), len(asked)
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert first_gap() == first_gap() == regions and len(asked) == 2 * count


def test_a_cache_that_cannot_be_written_is_no_error(asked, folder):
    folder.write_text("a file in the folder's place")
    assert [stretch.coded for stretch in first_gap()] == [False, True]


def test_omega_is_located_among_the_bands():
    places = [locate(Equation(omega, -3)) for omega in (-5, -0.8, 3, 90.5)]
    assert places == ["below the first band", "in band 1", "in band 2", "in band 10"]
    assert locate(EQUATION).index == 1
    assert locate(Equation(1, 0)).startswith("at the edge")
    ninth = spectrum(-200, (), 9).gaps[-1]
    with pytest.raises(BandError, match="gap 9"):
        locate(Equation(ninth.lower + ninth.width / 2, -200))


def test_a_formula_in_other_units_has_the_cosines_regions_and_a_cache_of_its_own(folder):
    plain = coded_regions(EQUATION, [-3], (-1, 3), 0.4)
    scaled = coded_regions(Equation(1, -3, U="4*A*cos(4*x - 1)", period="pi/2"), [-3], (-4, 12), 1.6)
    assert [s.coded for s in scaled] == [s.coded for s in plain] == [False, True]
    assert [s.upper for s in scaled] == pytest.approx([4 * s.upper for s in plain])
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    ("terms", "cause"),
    [({"g": -1}, "collapse"), ({"saturation": 0.1}, "collapse"), ({"W": "sech(x)"}, "alike")],
)
def test_islands_and_regions_are_refused_where_they_have_no_meaning(terms, cause):
    equation = Equation(1, -3, **terms)
    with pytest.raises(NoSolutionError, match=cause):
        find_islands(equation)
    with pytest.raises(NoSolutionError, match=cause):
        coded_regions(equation, [-3], (0, 2))


def test_two_wells_in_a_period_get_no_verdict():
    equation = Equation(4.58, -2, harmonics=[-10])
    with pytest.raises(NoSolutionError, match="2 wells"):
        find_islands(equation)
    assert {stretch.coded for stretch in coded_regions(equation, [-2], (4, 5), 2)} == {None}
