import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Failure
from tests.explorer import sample_jobs as jobs


async def test_jobs_share_the_worker_and_only_the_newest_on_a_channel_is_heard(until):
    items, other, ends = [], [], []
    with Link() as link:
        link.attach(lambda: None, ends.append)
        link.submit("a", partial(jobs.count, "old"), items.append, ends.append)
        link.submit("b", partial(jobs.count, "other"), other.append, ends.append)
        await until(lambda: items and other)
        items.clear()
        for label in range(50):
            link.submit("a", partial(jobs.count, label, 2), items.append, ends.append)
        await until(lambda: ends)
        link.submit("b", jobs.refuse, items.append, ends.append)
        await until(lambda: link.idle)
    assert items == [(49, 0), (49, 1)]
    assert ends == [None, Failure("too deep", "A")]


async def test_a_stuck_worker_is_replaced_and_a_fatal_job_is_given_up(until):
    items, ends, deaths = [], [], []
    with Link(patience=0.1) as link:
        link.attach(lambda: None, deaths.append)
        link.submit("a", jobs.hang, items.append, ends.append)
        await until(lambda: items)
        link.submit("a", partial(jobs.count, "next", 1), items.append, ends.append)
        await until(lambda: link.idle)
        assert (items, ends, deaths) == (["hanging", ("next", 0)], [None], [])

        link.submit("a", jobs.crash, items.append, ends.append)
        await until(lambda: link.idle)
    assert "exit status 7" in ends[-1].message
    assert deaths == ["exit status 7"] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
async def test_the_worker_dies_with_its_parent_which_never_loads_the_numerics(until):
    script = (
        "import os, sys, gapsol_tui.explorer.shell.app, gapsol_tui.explorer.worker.process as p\n"
        "print(p.WorkerProcess().pid, *{'numba', 'numpy', 'scipy'} & set(sys.modules), flush=True)\n"
        "os.kill(os.getpid(), 9)"
    )
    pid, *loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True
    ).stdout.split()

    def gone():
        try:
            return ") Z" in Path(f"/proc/{pid}/stat").read_text()
        except OSError:
            return True

    await until(gone)
    assert not loaded
