"""The count of real eigenvalues, its links and the words for verdicts, as a user meets them."""

import csv
from decimal import Decimal
from itertools import pairwise

from gapsol_tui.explorer.verdicts import CHANNEL
from gapsol_tui.explorer.worker.link import Link


def test_a_slow_instability_has_its_count_rate_and_link(gapsol):
    command = "stability --omega -2 -A -10 --code 1,0*5,1"
    found = gapsol(f"{command} --json").json
    assert (found["verdict"], found["real_at_least"], found["unstable_links"]) == ("exponential", 1, [[1, 7]])
    assert (found["growth_below"], found["eigenvalues"]) == (None, [])
    assert Decimal("6e-7") < found["growth_rate"] < Decimal("7e-7")
    text = gapsol(command).out
    assert "below the threshold 1e-6" in text and "unstable link at places 1–7" in text


def test_the_plot_marks_each_unstable_link_between_its_symbols(gapsol):
    lines = gapsol("solve --code 1,1,-1").out.splitlines()
    symbols, marks = next((a, b) for a, b in pairwise(lines) if a.split()[:1] == ["ψ"])
    assert marks.count("×") == 1
    assert symbols[: marks.index("×")].split()[-2:] == ["1", "1"]
    assert "× unstable link" in lines
    assert "unstable link" not in gapsol("solve --code 1,1").out


def test_a_sweep_gives_the_count_and_the_threshold(gapsol, tmp_path):
    command = "sweep --max-length 2 --jobs 1 --stability --threshold 1e-4"
    text = gapsol(command).out
    assert text.count("stable to 1e-4") == 2 and "real ≥" in text
    assert len(gapsol(f"{command} --where real>0").out.splitlines()) == 2
    assert "stable to 1e-4" in gapsol(f"{command} -o {tmp_path}/s.jsonl --export {tmp_path}/s.csv").out
    rows = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert sorted(row["real_at_least"] for row in rows) == ["0", "0", "1"]


async def test_the_tree_has_its_counts_before_any_search(explore, until, monkeypatch):
    submit = Link.submit
    monkeypatch.setattr(Link, "submit", lambda link, name, *job: name == CHANNEL or submit(link, name, *job))
    async with explore(code=(1, -1), background=True) as user:
        await until(lambda: user.read(user.workspace.strips).count("…") == 5)
        tree = user.read(user.workspace.strips)
        assert (tree.count("unstable…"), tree.count("0 real…")) == (1, 4)
        assert "× unstable link" in user.read()
