"""The equation's line, its gauge, the hints and the help."""

from textual import events

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import History, Place, Problem, Result
from gapsol_tui.explorer.stored.config import Config
from solver.model import Equation, Settings


async def point(user, kind, x, y):
    user.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False))
    await user.settle()


async def test_the_wheel_and_the_gauge_change_the_equation(explore):
    async with explore() as user:
        line = user.read().split("\n")[1]
        assert line.split()[:11] == ["ψ''", "+", "(ω", "−", "A", "cos", "2x)ψ", "−", "ψ³", "=", "0"]
        await point(user, events.MouseScrollUp, line.index("ω = 1"), 1)
        await point(user, events.MouseScrollDown, line.index("A = -3"), 1)
        await point(user, events.MouseScrollUp, 5, user.workspace.parameters.content_region.y)
        assert user.state.current.problem.equation == Equation("1.2", "-3.1")
        line = user.read().split("\n")[1]
        await point(user, events.MouseDown, line.index("●"), 1)
        for x in range(line.index("├") + 12, line.index("├") + 6, -2):
            await point(user, events.MouseMove, x, 3)
            assert user.read().split("\n")[1].index("●") == x
        await point(user, events.MouseUp, x, 3)
        assert user.state.current.soliton and len(str(user.state.problem.equation.omega)) <= 5


class Recorder:
    """A link whose solves end when the test says so."""

    def __init__(self):
        self.solves = []

    def submit(self, channel, job, on_item, on_end):
        self.solves.append((job.args[0], on_item, on_end))

    def running(self, channel):
        return channel == "solve"

    def cancel(self, channel):
        pass


async def test_a_held_key_shows_each_solve_and_then_asks_only_for_the_newest(monkeypatch):
    monkeypatch.setattr("gapsol_tui.explorer.session._GLIDE_SECONDS", 1000)
    start, *run = (Problem(Equation(omega / 10, -3), (1,), Settings()) for omega in range(10))
    link = Recorder()
    session = Session(Place(start), History(), (), link)
    for problem in run:
        session.glide(problem, "omega")
    ((first, take, finish),) = link.solves
    take(Result(first, None, ()))
    assert session.state.result.problem == run[0] and not session.state.current
    finish(None)
    assert [solve[0] for solve in link.solves] == [run[0], run[-1]]
    assert session.history.back == (Place(start),)


async def test_a_field_has_a_hint_and_help_that_keeps_the_edit(explore):
    async with explore(size=(80, 24)) as user:
        await user.press("p", "down", "down", "7")
        assert "Empty wells before" in user.read().split("\n")[-2]
        await user.press("f1")
        assert user.read(user.app.overlay).startswith("Empty wells before")
        await user.press("escape", "enter", "?")
        assert user.state.problem.settings.M == 7
        assert user.read(user.app.overlay).startswith("Soliton")
        await user.press("tab")
        assert user.read(user.app.overlay).startswith("The equation")
        await user.press("escape", "5", "b", "f1")
        assert user.read(user.app.overlay).startswith("States")


async def test_hints_name_the_keys_of_config_toml(explore):
    keys = {("keys", "bookmark"): ["f1"], ("keys", "bands", "adopt"): ["f7"]}
    keys["keys", "travel ("] = ["f8"]
    async with explore(config=Config(keys=keys)) as user:
        await user.press("down", "f8", "'")
        assert user.state.problem.code == (1,)
        assert "Press f1 to make one" in user.read()
        await user.type("3")
        await user.pilot.pause()
        assert "f7 goes there" in user.read() and "Parameters" not in user.read()
