"""A seeded monkey. `GAPSOL_MONKEY_SEED=7 GAPSOL_MONKEY_STEPS=5000 pytest THIS_FILE` runs a longer one."""

import asyncio
import os
import random
from pathlib import Path

from textual import events

from gapsol_tui.explorer.shell.app import Explorer
from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.registry import VIEWS
from solver import Equation
from solver.model.settings import Settings

SIZES = [(20, 5), (1, 1), (33, 9), (70, 18), (80, 24), (80, 24), (120, 36), (200, 60)]
NAMED = "up down left right enter escape tab shift+tab backspace delete home end pageup space ctrl+u f1"
PASTED = [
    "[1, -1]",
    "[/b]",
    "1e999",
    "nan",
    "\x1b[31m",
    "4",
    "-10",
    "漢字",
    "1 " * 40,
    "auto",
    "paper",
    "out.csv",
]


def quits(key, dialog):
    return key in ("q", "ctrl+c") or (key == "enter" and "quit" in str(getattr(dialog, "chosen", "")))


def point(user, rng):
    """A click, a drag or a turn of the wheel, anywhere."""
    click = events.MouseDown, events.MouseUp
    drag = events.MouseDown, events.MouseMove, events.MouseUp
    x, y = (rng.randrange(side) for side in user.app.size)
    for kind in rng.choice([click, click, drag, [events.MouseScrollUp], [events.MouseScrollDown]]):
        x = rng.randrange(user.app.size.width) if kind is events.MouseMove else x
        user.app.post_message(kind(None, x, y, 0, 0, 1, False, False, False))


async def test_random_keys_clicks_and_resizes_raise_nothing(explore, monkeypatch, tmp_path, regions):
    monkeypatch.chdir(tmp_path)
    rng, faults = random.Random(int(os.getenv("GAPSOL_MONKEY_SEED", "0"))), []
    receive = Link._receive

    def watching(link, sender, reply):
        if getattr(reply, "failure", None) and "a fault in gapsol" in reply.failure.message:
            faults.append((reply.failure.message, user.state.place))
        receive(link, sender, reply)

    monkeypatch.setattr(Link, "_receive", watching)
    monkeypatch.setattr(Explorer, "action_quit", lambda _: None)  # A click may land on it.
    sweep = {"Sweep": {"file": str(Path(__file__).parents[1] / "files" / "stored" / "sweep1.jsonl")}}
    async with explore(
        saved=Saved(Place(Problem(Equation(1, -3), (1,), Settings())), views=sweep), background=True
    ) as user:
        fronts = set()
        for count in range(int(os.getenv("GAPSOL_MONKEY_STEPS", "1000"))):
            focus, chance = user.app.session.focus, rng.random()
            unseen = [title for title in VIEWS if title not in fronts]
            if unseen and count > 80 * len(fronts) and not (focus.dialog or focus.pane.typing):
                user.app.session.bring(unseen[0])
                fronts.add(user.state.front)
            bound = [key for _, binding in user.app.live_keys() for key in binding.key.split(",")]
            if chance < 0.01:
                await user.pilot.resize_terminal(*rng.choice(SIZES))
            elif chance < 0.03:
                # An export must stay in the test's own folder.
                user.app.post_message(
                    events.Paste(rng.choice(PASTED).replace("/", "" if focus.dialog else "/"))
                )
            elif chance < 0.09:
                point(user, rng)
            elif (focus.dialog or focus.pane.typing) and chance < 0.4:
                await user.type(rng.choice(["escape", *"0123456789-,.e[]q"[: 16 + bool(focus.pane.typing)]]))
            elif not quits(key := rng.choice(bound if chance < 0.9 else NAMED.split()), focus.dialog):
                await user.type(key)
            await asyncio.sleep(0.05 if count % 100 == 0 else 0)
            fronts.add(user.state.front)
            assert user.app.return_code is None
        await user.pilot.pause(0)
    assert fronts == set(VIEWS) and faults == []
