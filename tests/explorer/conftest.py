import asyncio
from contextlib import asynccontextmanager

import pytest
from textual import events
from textual.keys import _character_to_key, key_to_character

from gapsol_tui.explorer.shell.app import Explorer
from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.config import Config
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Rank
from solver.model.equation import Equation
from solver.model.settings import Settings
from tests.explorer.forked import Forked

LIMIT = 300
"""Seconds after which a wait is a hang. The first worker may have to compile."""


async def wait_until(condition):
    async with asyncio.timeout(LIMIT):
        while not condition():
            await asyncio.sleep(0.02)  # A condition may draw the whole screen.


class Foreground(Link):
    """It starts no verdicts or proofs, which would keep a second core busy."""

    def submit(self, channel, job, on_item, on_end, rank=Rank.ASKED):
        if rank is not Rank.BACKGROUND:
            super().submit(channel, job, on_item, on_end, rank)


class User:
    """Presses keys and reads the screen."""

    def __init__(self, pilot):
        self.pilot, self.app, self.workspace = pilot, pilot.app, pilot.app.workspace

    @property
    def state(self):
        return self.app.session.state

    async def settle(self):
        await self.pilot.pause(0)
        await wait_until(lambda: self.app.session.link.idle)
        await self.pilot.pause(0.02)
        await wait_until(lambda: self.app.session.link.idle)
        await self.pilot.pause(0)

    async def type(self, *keys):
        """Keys with no wait after them. The pilot's own would wait until nothing is being drawn."""
        for key in keys:
            name = _character_to_key(key) if len(key) == 1 else key
            self.app.post_message(events.Key(name, key if len(key) == 1 else key_to_character(name)))
            await asyncio.sleep(0)

    async def press(self, *keys):
        await self.type(*keys)
        await self.settle()

    def read(self, pane=None):
        strips = self.app.screen._compositor.render_strips()
        x, y, width, height = (pane or self.app.screen).content_region
        return "\n".join(strip.crop(x, x + width).text.rstrip() for strip in strips[y : y + height])

    def heading(self):
        """The result card, with its title."""
        region, rows = self.workspace.tabs.region, self.app.screen._compositor.render_strips()
        card = self.prose(self.workspace.tabs.card) if self.workspace.tabs.card.display else ""
        return f"{rows[region.y].crop(region.x, region.right).text} {card}"

    def prose(self, pane=None):
        return " ".join(self.read(pane).split())


@pytest.fixture
def until():
    return wait_until


@pytest.fixture
def explore(monkeypatch):
    monkeypatch.setattr("gapsol_tui.explorer.worker.process.Popen", Forked)

    @asynccontextmanager
    async def start(
        omega=1,
        A=-3,
        code=(1,),
        size=(120, 36),
        settled=True,
        saved=None,
        look=None,
        config=None,
        background=False,
        **settings,
    ):
        with (Link if background else Foreground)() as link:
            app = Explorer(
                saved or Saved(Place(Problem(Equation(omega, A), code, Settings(**settings)))),
                link,
                look,
                config=config or Config(animate=False),
            )
            async with app.run_test(size=size) as pilot:
                user = User(pilot)
                if settled:
                    await user.settle()
                yield user

    return start
