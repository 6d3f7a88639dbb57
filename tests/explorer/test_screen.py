"""The tabs, the form, the heading and the foot of the screen."""

from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.saved import Saved
from solver import Equation
from solver.model.settings import Settings


async def click(user, text):
    y, row = next((y, row) for y, row in enumerate(user.read().splitlines()) if text in row)
    await user.pilot.click(offset=(row.index(text), y))
    await user.settle()


async def test_a_small_window_has_every_number_and_takes_clicks(explore, until):
    async with explore(4, -10, (2, -1), size=(80, 24), background=True) as user:
        await until(lambda: "unstable" in user.heading() and "proved" in user.heading())
        assert all(
            part in user.heading() for part in ("norm 19.84445563", "energy 3.346038097", "12 true digits")
        )
        assert "in gap 2" in user.heading()

        await until(lambda: "…" not in user.read(user.workspace.strips))
        above = user.read().splitlines()[:-1]
        await user.press("right_parenthesis")
        assert user.read().splitlines() == [*above, " ▶ There is nothing further forward."]
        await user.press("escape")

        await click(user, "Gallery")
        assert "h-strips" not in user.read() and "Brackets" not in user.read()
        await click(user, "Soliton")
        await click(user, "↓ strip")
        assert user.state.problem.node == (2, -2)
        await click(user, "maximise")
        assert "Parameters" not in user.read()
        await click(user, "restore")
        await click(user, "more…")
        await click(user, "○ μ")
        assert "μ 14 V₀ 20" in user.prose(user.workspace.parameters)


async def test_edits_apply_together_and_the_old_code_gives_way(explore):
    start = Saved(Place(Problem(Equation(-24, -50, harmonics=[40]), ("1a",), Settings())))
    async with explore(saved=start) as user:
        await user.press("p", "4", "down", *"-10", *["up"] * 8, "backspace")
        assert user.state.problem == start.place.problem
        await user.press("enter")
        assert user.state.current.problem == Problem(Equation(4, -10), (1,), Settings())
        assert "Code 1a was not found" in user.read()
        await user.press("c", *"2,-1", "enter", "p", "1", "down", *"-3", "enter")
        assert user.state.current.problem == Problem(Equation(1, -3), (1, -1), Settings())
        assert "the code is now 1,-1" in user.read()
