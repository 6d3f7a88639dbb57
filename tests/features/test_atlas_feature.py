"""The atlas as a command and as a view."""

import csv
from decimal import Decimal
from pathlib import Path

from matplotlib.figure import Figure


def test_an_atlas_goes_on_from_a_cut_file_and_has_one_line_for_each_code(gapsol):
    command = "atlas --max-length 3 --jobs 1 --file atlas.jsonl"
    whole = gapsol(f"{command} --json").json["fates"]
    lines = Path("atlas.jsonl").read_text().splitlines(keepends=True)
    assert len(lines) == len(whole) == 8
    assert (whole[1]["omega"], whole[1]["partner"]) == (Decimal("-0.662105125"), [-1, 1, 1, -1])
    Path("atlas.jsonl").write_text("".join(lines[:-1]) + lines[-1][:99])
    text = gapsol(f"{command} --latex -o atlas.csv").out
    assert r"$\{1,0,1\}$ & fold & $-0.575906836$ & $\{1,-1,1\}$ & $0$ \\" in text
    rows = csv.DictReader(line for line in Path("atlas.csv").read_text().splitlines() if line[0] != "#")
    assert [Decimal(row["omega"]) for row in rows] == [fate["omega"] for fate in whole]
    assert "atlas = " in gapsol(f"{command} --stability").err


def test_maps_of_two_parameters_have_a_panel_for_each_code(gapsol, monkeypatch):
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    gapsol("atlas -A -3:-3.2:2 --code 1,1 --jobs 1 -o map.svg")
    (curve,) = (line for line in figures[0].axes[0].lines if line.get_label() == "fold curve")
    assert (curve.get_ydata()[-1], round(curve.get_xdata()[0], 8)) == (-3.2, -0.66210512)
    gapsol("sweep --omega 1:3:3 -A -3:-4:2 --max-length 2 --jobs 1 -o two.jsonl --export two.svg")
    tiles = {each.get_label(): len(each.get_paths()) for each in figures[1].axes[0].collections}
    assert len(figures[1].axes) == 3 and tiles == {"solved": 4, "failed": 2}
    three = "sweep --omega 0:1:2 -A -3:-4:2 --at 1:2 -o three.jsonl --export three.svg"
    assert "two values" in gapsol(three).err and not Path("three.jsonl").exists()


async def test_a_row_of_the_view_opens_its_soliton_at_the_cursor(explore, until):
    async with explore() as user:
        await user.type("exclamation_mark", "minus")
        await until(lambda: "F fold" in user.read())
        assert "1,1   fold  -0.662105125  -1,1,1,-1" in user.read()
        assert user.workspace.tabs.front.command()[-2:] == ["--max-length", "2"]
        await user.press("down", "left", "enter")
        problem = user.state.problem
        assert (user.state.front, problem.code) == ("Soliton", (1, 1)) and 0 < problem.equation.omega < 1
