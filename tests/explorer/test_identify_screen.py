from pathlib import Path

from solver.model.equation import Equation

STORED = Path(__file__).parents[1] / "files" / "stored"


async def test_a_failure_stays_in_place_and_a_success_opens_the_tree(explore, monkeypatch):
    monkeypatch.chdir(STORED)
    async with explore(size=(80, 24)) as user:
        await user.press("I", *"[b]q", "enter")
        assert "cannot read '[b]q': no such file" in user.prose()
        assert user.state.problem.code == (1,)

        await user.press("ctrl+u", "f", "tab", "c", "tab", "enter")
        problem = user.state.current.problem
        assert (problem.equation, problem.node) == (Equation("0.7", "-4.1", g=[1, "0.2"]), (1, -1))
        assert "Distance 3.1e-6" in user.prose() and not user.app.session.focus.dialog
