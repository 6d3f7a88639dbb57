"""A code names another family in each gap, so no map joins two gaps."""

import re

import pytest
from matplotlib.figure import Figure

from gapsol_tui.cli import main


def sweep(path, omegas, A, *more):
    line = f"sweep --omega {omegas} -A {A} --code 1 --jobs 1 -o {path}"
    assert main([*line.split(), *more]) == 0


# At A = −10 the second band is near ω = 2, and at ω = 1 it is near A = −12.
@pytest.mark.parametrize(
    ("omegas", "A", "expected"),
    [
        ("0:6:4", "-10", {"gap 1": [0], "gap 2": [4, 6]}),
        ("1", "-18:-3:2", {"gap 2": [-18], "gap 1": [-3]}),
        ("0:1:2", "-10", {"gap 1": [0, 1]}),
    ],
)
def test_a_figure_has_a_panel_for_each_gap(omegas, A, expected, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
    sweep(tmp_path / "s.jsonl", omegas, A, "--export", str(tmp_path / "s.svg"))
    found = {
        axes.get_title(): [ends[0, 0] for ends in strokes.get_segments()]
        for axes in saved[0].axes
        for strokes in axes.collections
        if strokes.get_label() == "solved"
    }
    assert list(found.items()) == list(expected.items())


async def test_the_explorers_map_parts_two_gaps_even_within_one_cell(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The second band is at ω = −14.491, and thinner than 0.01.
    for omegas in "-25:-5:2", "-14.51:-14.47:2":
        sweep("s.jsonl", omegas, -40)
    async with explore(size=(80, 24)) as user:
        await user.press("O", *"s.jsonl", "enter")
        await until(lambda: "4 cases" in user.read())
        await user.press("m")
        assert re.search(r"1 │ *\. +\.│\. +\.", user.read())
        assert re.search(r"gap 1 +│ +gap 2", user.read())
