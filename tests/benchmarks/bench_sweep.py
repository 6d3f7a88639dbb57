"""Whole `gapsol sweep` commands, start-up included: more workers, Dask, and more cases."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measure import Row
from tests.features.cluster import cluster
from tests.terminal.pty_user import GAPSOL


def sweep(folder, points, *options):
    """The seconds for eight codes at each point, and the main process's peak memory in MB."""
    (path := folder / "out.jsonl").unlink(missing_ok=True)
    command = [*GAPSOL, "sweep", "--omega", f"0:1.8:{points}", "--max-length", "3", "-o", path, *options]
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = int((status.partition("VmHWM:")[2] or f"{peak}").split()[0])
            time.sleep(0.05)
    assert process.returncode == 0 and path.read_bytes().count(b'"ok"') == 8 * points
    return time.perf_counter() - start, peak / 1000


def rows():
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one, _ = sweep(folder, 1250, "--jobs", "1")
        two, large = sweep(folder, 1250, "--jobs", "2")
        yield Row("10,000 cases on two workers", two, "on one", one, 1 / 1.7)
        with cluster(folder) as (file, *_):
            dask, _ = sweep(folder, 1250, "--scheduler-file", file)
        yield Row("the same on two Dask workers", dask, "the local pool", two, 1.2)
        tenth, small = sweep(folder, 125, "--jobs", "2")
        yield Row("10,000 cases", two, "1,000 cases", tenth, 11)
        yield Row("the main process's memory for 10,000", large, "for 1,000", small, 1.05, unit="MB")
