"""A real Dask scheduler and its workers, each a process, on loopback."""

import json
import os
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
def running(part, folder, *options, first=None):
    """A Dask process. `first` is a folder that it searches for modules before any other."""
    command = [sys.executable, "-m", f"distributed.cli.dask_{part}", *options, "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "scheduler.json"]
    path = os.pathsep.join(filter(None, [first and str(first), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path}
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=folder, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(folder, first=None):
    return running("worker", folder, "--nthreads", "1", "--no-nanny", "--local-directory", ".", first=first)


@contextmanager
def cluster(folder, workers=2):
    """Yields the scheduler's file, its address, its process and the workers' processes."""
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        scheduler = stack.enter_context(running("scheduler", folder, "--port", "0"))
        crew = [stack.enter_context(worker(folder)) for _ in range(workers)]
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield file, json.loads(file.read_text())["address"], scheduler, crew
