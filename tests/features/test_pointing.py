"""The mouse in the maps, and what the views do unasked."""

import re

import pytest
from textual import events

from gapsol_tui.features.evolve import plot as evolve
from gapsol_tui.plots.halves import halves


def place(user, text):
    """The column and row at which the screen first shows `text`."""
    return next((line.index(text), y) for y, line in enumerate(user.read().split("\n")) if text in line)


async def point(user, x, y, *kinds):
    for kind in kinds or (events.MouseDown, events.MouseUp):
        user.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False, x, y))
    await user.press()


async def test_the_gallery_gives_verdicts_and_a_clicked_tile_opens(explore, until):
    async with explore(size=(80, 24), background=True) as user:
        await user.press("4")
        await until(lambda: "unstable" in user.read() and "1e-6" in user.read())
        where = place(user, "1,0,1")
        await point(user, *where)
        assert "▶1,0,1" in user.read()
        await point(user, *where)
        assert user.app.session.state.problem.code == (1, 0, 1)


async def test_a_click_on_the_bands_lands_where_it_points(explore, until):
    async with explore() as user:
        await user.type("3")
        await until(lambda: "-10┤" in user.read())
        await user.press("x")
        x, y = place(user, "-10┤")
        await point(user, x + 20, y)
        assert re.search(r"A = -10  ", user.read())
        assert user.read().split("\n")[y][x + 20] == "+"


async def test_a_click_centres_an_island_and_the_wheel_zooms(explore):
    async with explore() as user:
        await user.press("2")
        before = place(user, "D1")
        await point(user, *before)
        centred = place(user, "D1")
        await point(user, *centred)
        assert centred != before and abs(place(user, "D1")[1] - centred[1]) <= 1
        drawn = user.read()
        await point(user, *centred, events.MouseScrollUp)
        assert user.read() != drawn and abs(place(user, "D1")[1] - centred[1]) <= 1


async def test_a_click_on_a_branch_moves_the_cursor_there(explore):
    async with explore() as user:
        await user.press("6")
        x, y = place(user, "2┤")
        await point(user, x + 14, y)
        omega, norm = map(float, re.search(r"\+ ω ≈ (\S+)  norm ≈ (\S+)", user.read()).groups())
        assert omega < 0.5 and norm == pytest.approx(2, abs=0.4)


def test_two_pixels_share_a_cell():
    assert [halves(*pair) for pair in [("", ""), ("red", "red"), ("", "red"), ("red", "blue")]] == [
        (" ", ""),
        (" ", "on red"),
        ("▄", "red"),
        ("▀", "red on blue"),
    ]


@pytest.mark.parametrize(("colours", "glyph"), [(0, "▒"), (16, "▀"), (256, "▀")])
def test_a_busy_map_has_few_changes_of_colour(colours, glyph):
    def row(t):
        density = evolve.Density((0, 1), [(k // 8 * 7 + t) % 11 / 10 * (k % 8 < 4) for k in range(400)])
        return evolve.Row(t, 1, density, density, 1, 0)

    drawing = evolve.density_plot([row(t) for t in range(61)], 60, False, 118, 30, colours)
    assert glyph in drawing.plain and {len(line) for line in drawing.plain.split("\n")} == {118}
    assert not colours or len(drawing.spans) < 1000
