"""Attraction, and cells that differ."""

import math

import pytest

from gapsol_tui.explorer import fields, gaps
from gapsol_tui.explorer.outlining import symbol_outline
from gapsol_tui.explorer.presets import PRESETS
from gapsol_tui.explorer.solving import explore as explore_job
from gapsol_tui.explorer.state import Outline, Place, Problem
from gapsol_tui.explorer.stored.bookmarks import add_bookmark, bookmarks
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.plots.sampling import sample_profile
from gapsol_tui.text import naming
from solver import linear, solve
from solver.model import Equation, Settings

DEFECT = Equation(**PRESETS["defect"].texts)
TWO_WELLS = Equation("4.58", -2, harmonics=[-10])


def starting(equation, node):
    return Saved(Place(Problem(equation, node, Settings())))


@pytest.mark.parametrize(
    ("terms", "written"),
    [
        ({"g": -1}, "ψ'' + (1 + 3 cos 2x)ψ + ψ³ = 0"),
        ({"g": -2, "saturation": 3}, "ψ'' + (1 + 3 cos 2x)ψ + 2ψ³/(1 + 3ψ²) = 0"),
        ({"g": 0, "quintic": -2}, "ψ'' + (1 + 3 cos 2x)ψ + 2ψ⁵ = 0"),
        ({"g": [0, -1], "W": "x^2"}, "ψ'' + (1 + 3 cos 2x - W(x))ψ - (-1 cos 2x)ψ³ = 0"),
    ],
)
def test_the_equation_is_written_with_its_signs(terms, written):
    assert naming.formula(Equation(1, -3, **terms)) == written


def test_the_code_follows_the_sign_of_g():
    start = Problem(Equation(1, -3), (1, 0, -1), Settings())
    focusing = fields.read(fields.written(start) | {"g": "-1"}, start)
    assert focusing.node == (2, 0, -2)
    assert fields.read(fields.written(focusing) | {"g": "1"}, focusing) == start


def test_the_gauge_below_the_first_band_points_where_it_was_clicked():
    equation = Equation(-20, U="-30 cos(2 pi x)", period=1, g=-1)
    gap = linear.find_gap(equation)
    places = [gaps.share_of(gap, equation.at(gaps.across(gap, equation, k, 40))) for k in range(40)]
    assert [math.floor(40 * place) for place in places] == list(range(40))


def test_symbols_are_listed_as_their_strips_would_be():
    problem = Problem(DEFECT.at(first_cell=0), (1, 2, 0), Settings())
    *_, strips = (step for step in explore_job(problem, problem.node, None) if isinstance(step, Outline))
    *_, symbols = symbol_outline(problem, problem.node)
    assert strips.root and [level.L for level in strips.levels] == [1, 2, 1, 1]
    assert [level.symbols for level in symbols.levels] == [level.symbols for level in strips.levels]


def test_the_plot_names_each_of_several_wells_in_a_period():
    profile = sample_profile(solve(TWO_WELLS, "1", at=2), 80)
    assert [cell.number for cell in profile.cells] == [0, 1, 2, 3, 4]
    peak = max(zip(profile.psi.y, profile.psi.x, strict=True))[1]
    assert min(profile.cells, key=lambda cell: abs(cell.x - peak)).number == 2


async def test_an_endless_alphabet_is_walked_past_a_code_with_no_soliton(explore):
    async with explore(saved=starting(Equation(-2, -3, g=-1), (1, -3)), size=(120, 40)) as user:
        assert "more…" in user.read(user.workspace.strips) and "1,4" not in user.read()
        await user.press("down")
        assert user.state.problem.node == (1, 4) and "turns back in a fold" in user.prose(user.workspace.tabs)
        await user.press("left", "}")
        assert user.state.current.problem.equation.omega > -2 and "gap 0" in user.read(user.app.headline)
        assert "built from its cells' states" in user.read(user.workspace.brackets)


async def test_a_code_moves_along_the_lattice_and_a_bookmark_keeps_its_cell(explore):
    async with explore(saved=starting(DEFECT, (1,))) as user:
        assert "1:±1–2" in user.read() and "in cell 1" in user.heading()
        await user.press("down", "right", "up")
        moved = user.state.current
        assert len(moved.problem.node) == 2 and moved.problem.node[0] == 0 and "in cell 2" in user.heading()
        assert float(moved.soliton.norm) == pytest.approx(solve(DEFECT, "1", at=2).norm, rel=1e-9)
        await user.press("shift+left", "shift+left")
        assert "in cell 0" in user.heading() and "Codes from cell -1" in user.read()
        add_bookmark(user.state.place)
        assert list(bookmarks().values()) == [user.state.place]
        await user.press("5")
        assert "no state repeats" in user.read()
        await user.press("1", "p", *"2.8", "enter")
        assert "✗ ω" in user.read() and "in a band of the potential" in user.prose(user.workspace.parameters)
