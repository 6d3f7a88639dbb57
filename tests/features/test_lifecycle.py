"""What all the views with a job do alike."""

import json
from pathlib import Path

from textual import events

from gapsol_tui.explorer.stored.saved import last_saved

STOPPED = "Stopped. Press space to start again."
VIEWS = {
    "2": "3 islands, looks coded",
    "3": "gap 1, coded",
    "6": "gap's edge",
    "7t": "stable: no eigenvalue with Re λ > 1e-7",
    "8--": "drift",
}
"""The keys that give a view some work, and what it shows when that bears fruit."""


async def stop_at_once(user):
    """Space and x in one burst, so that no job can end between them."""
    user.app.post_message(events.Key("space", " "))
    await user.press("x")


async def copied_command(user):
    await user.press("C", "enter")
    return user.app.clipboard


async def test_x_stops_and_space_starts_again(explore, regions, until):
    async with explore() as user:
        for keys, done in VIEWS.items():
            await user.type(*keys)
            await until(lambda done=done: done in user.read())
            await stop_at_once(user)
            assert STOPPED in user.read(), keys
            await user.type("space")
            await until(lambda done=done: done in user.read() and STOPPED not in user.read())
        await user.settle()
        await user.press("x")
        assert "drift" in user.read() and STOPPED not in user.read()


async def test_a_job_that_was_left_is_taken_up_again(explore, until):
    async with explore(code=(1, -1)) as user:
        await user.type("8")
        await until(lambda: "x stops" in user.read())
        await user.press("1")
        await user.press("8")
        assert "rate 0.72" in user.read()


async def test_choices_of_format_1_come_back_and_go_into_the_command(
    explore, until, gapsol, monkeypatch, tmp_path
):
    stored = json.loads((Path(__file__).parents[1] / "files/stored/explorer1/state.json").read_text())
    stored["pins"], stored["views"] = (
        [],
        {
            "Islands": {"layers": ["m", "s", "w"]},
            "Bands": {},
            "Branch": {"parameter": "A", "stability": True},
            "Stability": {"threshold": 1e-7, "box": True},
            "Evolve": {"time": 3.75, "noise": 0.01, "seed": 2, "mode": False, "absorb": True},
        },
    )
    (tmp_path / "state.json").write_text(json.dumps(stored))
    monkeypatch.setenv("GAPSOL_STATE", str(tmp_path))
    problem = "--omega 0.7 -A -4 --g 1,0.2 --code 1,-1"
    async with explore(saved=last_saved()) as user:
        assert await copied_command(user) == f"gapsol stability {problem} --threshold 1e-07 --box"
        await user.press("2", "z", "+", "<")
        islands = await copied_command(user)
        assert islands == f"gapsol islands {problem},0 --layers mws --island --frame -0.125,0,0.5"
        await user.press("8")
        evolve, screen = await copied_command(user), user.read()
        assert evolve.endswith("--time 3.75 --noise 0.01 --seed 2 --absorb --samples 375")
        await user.type("6")
        await until(lambda: "norm against" in user.read())
        await user.press("x")
        branch = await copied_command(user)
        assert branch == f"gapsol branch {problem} --to -200 --to 200 --vary A --stability"
    assert "h-strips" in gapsol(islands.removeprefix("gapsol")).out
    run = gapsol(evolve.removeprefix("gapsol") + " --json").json
    assert f"absorbed {float(run['norm_absorbed']):.0e}" in screen
