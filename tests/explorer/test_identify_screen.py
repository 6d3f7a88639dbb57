from pathlib import Path

from gapsol_tui.explorer.identify import IdentifyScreen
from solver.equation import Equation

STORED = Path(__file__).parents[1] / "files" / "stored"


async def test_a_failure_stays_in_place_and_a_success_opens_the_tree(explore):
    async with explore(size=(80, 24)) as user:
        await user.app.push_screen(screen := IdentifyScreen(user.app.session))
        await user.press(*"[b]q", "enter")
        assert "cannot read '[b]q': no such file" in user.prose()
        assert user.state.problem.code == (1,)

        screen.query_one("#file").value = str(STORED / "format1.csv")
        await user.press("enter")
        assert screen not in user.app.screen_stack
        problem = user.state.current.problem
        assert (problem.equation, problem.node) == (Equation("0.7", "-4.1", g=[1, "0.2"]), (1, -1))
        assert any("Distance 3.1e-6" in note.message for note in user.app._notifications)

        await user.app.push_screen(IdentifyScreen(user.app.session))
        await user.press("escape")
        assert len(user.app.screen_stack) == 1
