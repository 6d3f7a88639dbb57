from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.saved import Saved
from solver import Equation
from solver.model.settings import Settings
from solver.solutions.states import solve_periodic


async def test_other_equations_and_states_in_a_small_window(explore):
    async with explore(size=(80, 24)) as user:
        app = user.app
        assert "2 Islands  3 Bands" in user.read(app.tab_bar) and "6 Branch  7 8 9 !" in user.read(
            app.tab_bar
        )
        assert "M maximise" in user.read(app.key_line)

        await user.press("p", "up", "space", *["up"] * 4, *".1", "up", *"1,x", "enter")
        assert "✗ g" in user.read(app.workspace.parameters)
        await user.press(*"1,.4", "up", *".5", "enter", "p", "2", "enter")
        assert "take μ in gap 1" in user.prose(app.workspace.parameters)
        await user.press(*"4.1", "enter", "down", "up", "d", "d")
        equation = Equation("1.1", -3, harmonics=[0.5], g=[1, 0.4], quintic=0.1)
        assert user.state.current.problem.equation == equation
        assert "harmonics 0.5 g 1,0.4 quintic 0.1" in user.prose(app.workspace.parameters)
        assert "in gap 1" in user.heading()

        await user.press("5", "c", *"1,0", "enter")
        assert "periodic (1,0)" in user.prose(app.workspace.tabs)
        assert f"norm {solve_periodic(equation, [1, 0], digits=10).shown('norm')}" in user.prose(
            app.workspace.tabs
        )
        await user.press("b", "x", "enter")
        assert "cannot read 'x' in the left block" in user.prose(app.workspace.tabs)
        await user.press("2", "enter")
        assert "not in the alphabet" in user.prose(app.workspace.tabs)
        await user.press("b", *"1,-1", "tab", "0", "enter", "minus", "greater_than_sign")
        assert user.prose(app.workspace.tabs).startswith("wall (1,-1) 1,0 (0) ")
        assert app.workspace.strips.active
        await user.press("w")
        assert user.prose(app.workspace.tabs).startswith("periodic (1,0)")

        await user.press("1", "c", *"1,0", "enter", "p", "up", "space", *["up"] * 4, "backspace", "enter")
        assert user.state.problem.equation == Equation("1.1", -3, harmonics=[0.5], g=[1, 0.4])
        assert user.state.problem.code == (1,) and "ω 1.1 A -3 " in user.prose(app.workspace.parameters)


async def test_the_tree_and_the_gallery_have_the_symbols_of_a_double_well(explore):
    start = Saved(Place(Problem(Equation(-24, -50, harmonics=[40]), (1,), Settings())))
    async with explore(saved=start) as user:
        assert all(f" {symbol} " in user.read() for symbol in ("1a", "1b", "-1a", "-1b"))
        await user.press("up")
        assert "5.967387774" in user.read()
        await user.press("4")
        assert "2,1a" in user.read()
