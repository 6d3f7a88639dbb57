"""A real Dask scheduler and its workers, each a process, on loopback."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager


def wait_for(condition, limit=300):
    end = time.monotonic() + limit
    while not condition():
        assert time.monotonic() < end
        time.sleep(0.01)


@contextmanager
def cluster(folder, workers=2):
    """Yields the scheduler's file, its address, its process and the workers' processes."""
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", str(file)]
    with ExitStack() as stack:

        def start(part, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *common, *options]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=folder))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        crew = [
            start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", ".") for _ in range(workers)
        ]
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield file, json.loads(file.read_text())["address"], scheduler, crew
