import re
from decimal import Decimal

import numpy as np

from gapsol_tui.features.evolve.view import EvolveView


def test_a_run_in_time_as_json_as_text_and_with_its_density(gapsol):
    found = gapsol("evolve --time 1 --samples 4 --json -o run.npz").json
    assert [point["t"] for point in found["deviation"]] == [Decimal(k) / 4 for k in range(5)]
    assert max(found["norm_drift"], found["energy_drift"]) < 1e-10 and found["trusted"]
    with np.load("run.npz") as saved:
        assert saved["density"].shape == (5, len(saved["x"]))
    assert "UNTRUSTED" in gapsol("evolve --time 1 --points 8").out
    assert "start from noise" in gapsol("evolve --mode").refusal(3)


async def test_the_view_fits_the_rate_and_keeps_a_finished_run(explore, until):
    async with explore(code=(1, -1)) as user:
        await user.press("8")
        assert "rate 0.72" in user.read() and "Re λ 0.72209" in user.read()
        await user.press("1")
        await user.type("8")
        await until(lambda: "seed 0" in user.read())
        assert "rate 0.72" in user.read()


async def test_the_view_runs_on_until_the_map_changes_and_its_command_has_that_time(explore, until):
    async with explore(code=(1, -1)) as user:
        await user.press("8", "minus")
        assert "run on to" not in user.read()
        await user.type("c", "ctrl+u", *"1,0,1", "enter", "0")
        await until(lambda: "run on to" in user.read())
        view = user.app.query_one(EvolveView)
        time = re.search(r"run on to t = (\d+)", user.read())[1]
        assert int(time) > 30 and view.command()[-2:] == ["--time", time]
