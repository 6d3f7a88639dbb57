"""Workers forked from one that has loaded its kernels. Each is new, but none waits for numba."""

import multiprocessing
import os
import sys
import threading
from pathlib import Path
from unittest import mock

from gapsol_tui.explorer.worker import __main__ as worker

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.explorer.preloaded"])


class Forked:
    """As much of `subprocess.Popen` as a `WorkerProcess` uses."""

    def __init__(self, _command, env, **_):
        (requests, to_worker), (from_worker, replies) = _CONTEXT.Pipe(False), _CONTEXT.Pipe(False)
        self._process = _CONTEXT.Process(target=_work, args=(requests, replies, env), daemon=True)
        # The server starts with the first worker, and must not take that test's own cache.
        with mock.patch.dict(os.environ, _SERVER, clear=True), requests, replies, to_worker, from_worker:
            self._process.start()
            self.stdin = os.fdopen(os.dup(to_worker.fileno()), "wb")
            self.stdout = os.fdopen(os.dup(from_worker.fileno()), "rb")
        self.pid, self.returncode, self._waiting = self._process.pid, None, threading.Lock()

    def kill(self):
        self._process.kill()

    def wait(self):
        with self._waiting:
            self._process.join()
            self.returncode = self._process.exitcode


_SERVER = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}


def _work(requests, replies, environment):
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(replies.fileno(), 1)
    with open(requests.fileno(), closefd=False) as sys.stdin:
        sys.argv[1:] = [str(os.getppid())]
        worker.main()
