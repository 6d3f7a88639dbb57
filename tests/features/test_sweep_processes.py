"""Sweeps in real processes: killed, starved of disk, and on a cluster."""

import json
import os
import resource
import signal
import subprocess
import sys
from collections import Counter

import pytest

from tests.features.cluster import cluster, wait_for
from tests.terminal.pty_user import GAPSOL, PtyUser, family, time_to_end

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they read /proc")

SWEEP = [*GAPSOL, "sweep", "-A", "-3", "--max-length", "3", "--omega"]
OMEGAS = 50
CASES = 8 * OMEGAS
"""About twice as many as are solved before the last interruption."""


def count(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def started(path, *options, more=8, **how):
    """The sweep, once it has added some lines."""
    before, pipes = count(path), {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [*SWEEP, f"0:1.8:{OMEGAS}", "-o", path, *options]
    process = subprocess.Popen(command, start_new_session=True, **pipes, **how)
    wait_for(lambda: count(path) > before + more or process.poll() is not None)
    return process


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The file after every kind of interruption, and a last run that loses a worker."""
    path = tmp_path_factory.mktemp("sweep") / "out.jsonl"
    for number, status in (signal.SIGKILL, -9), (signal.SIGTERM, 143), (signal.SIGINT, 130):
        process = started(
            path, "--jobs", "2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        )
        processes, kept = family(process.pid), path.read_bytes()
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        time_to_end(processes)
        assert "Traceback" not in process.communicate()[1] and process.returncode == status
        assert path.read_bytes().startswith(kept) and count(path) < CASES

    room = path.stat().st_size + 10_000
    full = started(
        path, "--jobs", "1", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    )
    assert "file too large" in full.communicate()[1] and full.returncode == 2
    assert path.read_bytes().endswith(b"}\n") and path.stat().st_size > room - 1000

    with path.open("a") as file:
        file.write('{"format": 1, "kind": "sweep", "omega": 1.8, "A": -3, "co')
    kept, process = count(path), started(path, "--jobs", "2", "--json", more=20)
    os.kill(max(family(process.pid)), signal.SIGKILL)
    summary = json.loads(process.communicate()[0])
    assert (summary["kept"], summary["outcomes"]) == (kept, {"ok": CASES})
    return path


def test_after_all_that_each_case_is_there_once(whole):
    records = [json.loads(line) for line in whole.read_text().splitlines()]
    assert len(records) == len({(record["omega"], tuple(record["code"])) for record in records}) == CASES
    assert set(Counter(record["omega"] for record in records).values()) == {8}


def test_dask_gives_the_same_lines_though_a_worker_is_killed_and_then_the_scheduler(whole, tmp_path):
    with cluster(tmp_path) as (file, address, scheduler, workers):
        process = started(path := tmp_path / "dask.jsonl", "--scheduler-file", file, more=CASES // 4)
        assert count(path) < CASES
        workers[0].kill()
        assert f"{CASES} new" in process.communicate()[0]
        assert sorted(path.read_text().splitlines()) == sorted(whole.read_text().splitlines())

        process = started(tmp_path / "cut.jsonl", "--scheduler", address)
        scheduler.kill()
        complaint = process.communicate()[1]
        assert process.returncode == 3 and "run this again" in complaint and "Traceback" not in complaint


def test_a_terminal_gets_a_bar_with_the_time_left(tmp_path):
    with PtyUser([*SWEEP, "0:1.8:200", "--jobs", "1", "-o", "bar.jsonl"], cwd=tmp_path) as user:
        user.until(" left")
        assert "of 1,600" in user.text and b"\n" not in user.output
