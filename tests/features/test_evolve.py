import re
from decimal import Decimal

import numpy as np

from gapsol_tui.explorer.state import Problem
from gapsol_tui.features.evolve.job import run_in_time
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.view import EvolveView
from solver.model import Equation, Settings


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
        assert int(time) > 30 and view.command()[-4:-1] == ["--time", time, "--samples"]


def test_a_longer_run_goes_on_and_gives_the_numbers_of_its_command():
    source = Problem(Equation(1, -3), (1, -1), Settings())

    def run(time):
        news = list(run_in_time(source, EvolveOptions(time=time, absorb=True, noise=0.01), False))
        last = [each for each in news if each][-1]
        return len(news), last

    run(2)
    steps, longer = run(2.5)
    again, anew = run(2.5)
    assert steps < again / 3 and longer.options == anew.options and longer.options.samples == 250
    assert longer.status == anew.status and longer.status.absorbed > 0
    assert longer.rows[-1] == anew.rows[-1] and longer.rows[-1].t == 2.5


def test_a_kicked_run_reports_its_centre_and_goes_on_from_its_file(gapsol):
    free = "evolve --omega -1 -A 0 --g -1 --time 0.2 --samples 2"
    found = gapsol(f"{free} --kick 2.5 --noise 0 --json -o run.npz").json
    assert abs(float(found["centre"]["value"][-1]) - np.pi - 1) < 1e-6
    assert "from x = 4.14159 to 5.14159" in gapsol(f"{free} --initial run.npz").out
    assert "missing.npz" in gapsol(f"{free} --initial missing.npz").refusal(2)
