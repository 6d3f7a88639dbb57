from gapsol_tui.explorer import ahead
from gapsol_tui.explorer.session import Session


async def walk(user, until, keys):
    """The screen after each key, and how many of them left something to wait for."""
    link, screens, waits = user.app.session.link, [], 0
    for key in keys:
        await until(lambda: not link.running(ahead.CHANNEL))
        user.app.workspace.strips.action_go(key) if len(key) > 1 else await user.type(key)
        waits += len(key) > 1 and not link.idle
        await user.settle()
        screens.append(user.read())
    return screens, waits


async def test_a_key_finds_its_plot_ready_and_shows_what_a_solve_would(explore, until, monkeypatch):
    keys = ["up", "P", "down", "y", "down", "}", "down", "deeper", "+", "up", "back"]
    async with explore(4, -10, (2, -1)) as user:
        screens, _ = await walk(user, until, keys)
    async with explore(4, -10, (2, -1)) as user:
        assert (await walk(user, until, ["up", "down", "down", "deeper", "up", "back"]))[1] == 0
    monkeypatch.setattr(Session, "expect", lambda *_: None)
    async with explore(4, -10, (2, -1)) as user:
        assert await walk(user, until, keys) == (screens, 7)
