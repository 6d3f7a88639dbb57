"""What gapsol 0.1.0 saved of each view comes back, and the view's command line reproduces it."""

import json
import shlex
from pathlib import Path

from gapsol_tui.explorer.stored.saved import last_saved

STORED = Path(__file__).parents[1] / "files" / "stored"
SWEEP = str(STORED / "sweep1.jsonl")
VIEWS = {
    "Soliton": {"log": True},
    "Gallery": {"figure": 9, "gap": 1, "cursor": 3},
    "States": {"left": [1, -1], "right": [0], "periodic": False},
    "Sweep": {"file": SWEEP, "map": False, "filter": "unstable", "sort": "N", "descending": True},
}


def saved(views, folder, monkeypatch):
    state = json.loads((STORED / "explorer1" / "state.json").read_text())
    state["place"]["view"], state["pins"], state["views"] = "Soliton", [], views
    (folder / "state.json").write_text(json.dumps(state))
    monkeypatch.setenv("GAPSOL_STATE", str(folder))
    return last_saved()


async def copied(user):
    await user.press("C", "enter")
    return user.app.clipboard.removeprefix("gapsol ")


async def test_saved_choices_come_back_and_give_the_command(explore, gapsol, tmp_path, monkeypatch):
    async with explore(saved=saved(VIEWS, tmp_path, monkeypatch)) as user:
        await user.press("plus")
        soliton = await copied(user)
        assert "--g 1,0.2 --code 1,-1 -M 3 --digits 20 --window" in soliton and soliton.endswith("--log")

        await user.press("4")
        assert "Figure 9" in user.read() and "▶(d) 2,-1" in user.read()
        assert await copied(user) == "gallery --figure 9"

        await user.press("5")
        assert "wall (1,-1) 1,-1,0 (0)  " in user.read()
        wall = await copied(user)
        await user.press("w")
        assert "periodic (1,-1,0)  a period" in user.read()
        assert (await copied(user)).endswith("--code 1,-1,0 --digits 20 --periodic")

        await user.press("9")
        assert "3 of 9 cases: unstable" in user.read() and "norm↓" in user.read()
        assert shlex.split(await copied(user)) == ["sweep", "-o", SWEEP, "--where", "unstable"]
    assert "Soliton 1,-1 at ω = 0.7, A = -4, g = 1,0.2" in gapsol(soliton).out
    assert "Wall (1,-1) 1,-1,0 (0) at" in gapsol(wall).out


async def test_damaged_choices_give_way_and_the_gallery_turns_its_pages(explore, tmp_path, monkeypatch):
    views = {
        "Gallery": {"figure": 10, "gap": 1, "cursor": 99},
        "States": {"left": ["?"], "periodic": False},
        "Sweep": VIEWS["Sweep"] | {"filter": "N>>", "sort": "none"},
    }
    async with explore(saved=saved(views, tmp_path, monkeypatch), size=(80, 24)) as user:
        await user.press("5")
        assert "periodic (1,-1,0)  a period" in user.read()
        await user.press("9", "s")
        assert "sweep1.jsonl  9 cases" in user.read()
        await user.press("4")
        assert "page 1 at ω = 0.7" in user.read() and "1,0,-1" in user.read()
        await user.press("greater_than_sign")
        assert "page 2" in user.read() and "▶1,1,1,1" in user.read()
        assert (await copied(user)).endswith("--skip 8")
        await user.press("f", "f", "right", "right", "right", "enter")
        assert all(f"│ {field} " in user.prose() for field in ("code 2,-1", "ω 4", "A -10"))
        assert "norm 19.84445563" in user.prose()
