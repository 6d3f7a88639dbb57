"""The form for any equation, and the files that keep one."""

import json
import math
import subprocess
import sys

import pytest

from gapsol_tui.explorer.nudging import nudged
from gapsol_tui.explorer.presets import PRESETS
from gapsol_tui.explorer.state import History, Place, Problem
from gapsol_tui.explorer.stored.bookmarks import add_bookmark, bookmarks
from gapsol_tui.explorer.stored.saved import Saved, last_saved, save
from solver import linear, solve
from solver.model import Equation, Settings


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_opens_on_a_soliton_with_its_brackets_or_its_stages(name):
    soliton = solve(Equation(**PRESETS[name].texts), (1,))
    assert soliton.stages if soliton.equation.attracts else soliton.brackets


async def test_a_formula_is_marked_mended_and_solved_and_the_cosine_comes_back(explore):
    async with explore(omega=5, A=-10, code=(2, -1), size=(80, 24)) as user:
        await user.press("~", *"-3 cos 2x + b sin 4x", "enter")
        rows = user.read(user.app.overlay).split("\n")
        caret = next(k for k, row in enumerate(rows) if row.strip() == "^")
        assert rows[caret - 1][rows[caret].index("^")] == "b" and "the field set" in rows[caret + 1]
        await user.press("down", "down", *"b=0.5")
        assert "ω = 5 is in no gap here" in user.read()
        await user.press("5", "enter")
        problem = user.state.current.problem
        assert problem.equation == Equation(
            problem.equation.omega, U="-3 cos 2x + b sin 4x", parameters="b=0.55"
        )
        assert problem.code == (1, -1) and "b = 0.55" in user.read(user.app.headline)
        await user.press("~", "up", "right", "enter")
        assert user.state.current.problem.equation == Equation(1, -3)


async def test_a_table_is_read_with_its_period_and_kept_through_edits(explore, tmp_path):
    rows = [(k / 100, round(-8 * math.cos(math.pi * k / 100), 9)) for k in range(201)]
    (tmp_path / "u.csv").write_text("x,U\n" + "".join(f"{x},{U}\n" for x, U in rows))
    async with explore() as user:
        await user.press("~", "up", "up", "up", *str(tmp_path / "u.csv"), "enter")
        table = Equation(1, U=list(zip(*rows, strict=True)))
        assert user.state.current.problem.equation == table and table.medium.d == 2
        await user.press("~", "down", "down", "down", "2", "enter")
        await user.press("p", "3", "enter")
        assert user.state.current.problem.equation == table.at(3)
        assert "U = a table of 201 rows" in user.read(user.app.headline)


@pytest.mark.parametrize(
    ("equation", "version"),
    [
        (Equation(1, -3, harmonics=[1]), 1),
        (Equation(1, -3, kinetic="0.5"), 2),
        (Equation(1, -3, g="1 + 0.1 sin 2x"), 2),
        (Equation(1, U="b cos(2 pi x)", period=1, parameters="b=-20"), 2),
        (Equation(1, U=([0, 1, 2, 3, 4], [-2, 0, 2, 0, -2])), 2),
    ],
)
def test_only_what_an_older_release_would_misread_takes_format_2(equation, version, tmp_path, monkeypatch):
    monkeypatch.setenv("GAPSOL_STATE", str(tmp_path))
    place, plain = (Place(Problem(each, (1,), Settings())) for each in (equation, Equation(1, -3)))
    add_bookmark(place)
    save(saved := Saved(plain, History((place,))))
    assert list(bookmarks().values()) == [place] and last_saved() == saved
    documents = [json.loads(path.read_text()) for path in (*bookmarks(), tmp_path / "state.json")]
    assert [document["format"] for document in documents] == [version, version]
    assert (set(documents[0]["equation"]) == {"omega", "A", "harmonics", "g", "quintic"}) == (version == 1)


def test_a_parameter_is_nudged_on_its_own_scale_without_finding_bands():
    start = Equation(1, U="b cos 2x", parameters="b=-0.001")
    moved = nudged(start, "b", 1, False)
    assert moved == start.at(b="-0.00099") and nudged(moved, "b", -1, False) == start
    assert not linear.has_spectrum(moved)


def test_drawing_a_formula_loads_no_numba():
    script = (
        "import sys, gapsol_tui.explorer.shell.app\n"
        "from gapsol_tui.plots.lattice import Equation, landscape, lattice_plot\n"
        "lattice_plot(landscape(Equation(-5, U='-10*(cos(2x) > 0)')), 60, 12)\n"
        "print({'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
