"""One worker process, with a thread on each pipe so that the explorer never waits for it."""

import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from subprocess import DEVNULL, PIPE, Popen

from gapsol_tui.explorer.worker.protocol import Died, Reply, Request
from solver.runtime import child_command


class WorkerProcess:
    """Starts at once. Its replies wait in the pipe until `listen` is called."""

    def __init__(self) -> None:
        command, environment = child_command("gapsol_tui.explorer.worker")
        self._child = Popen(
            command,
            stdin=PIPE,
            stdout=PIPE,
            stderr=DEVNULL,
            env=environment,
            start_new_session=True,
        )
        self.pid = self._child.pid
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        threading.Thread(target=self._write, daemon=True).start()

    def listen(self, deliver: Callable[[Reply], object]) -> None:
        """Call `deliver`, on another thread, with each reply and at last with `Died`."""
        threading.Thread(target=self._read, args=(deliver,), daemon=True).start()

    def send(self, request: Request) -> None:
        self._outbox.put(pickle.dumps(request))

    def kill(self) -> None:
        self._child.kill()
        self._outbox.put(b"")
        self._child.wait()

    def _write(self) -> None:
        assert self._child.stdin
        with suppress(OSError), self._child.stdin as pipe:
            while message := self._outbox.get():
                pipe.write(message)
                pipe.flush()

    def _read(self, deliver: Callable[[Reply], object]) -> None:
        assert self._child.stdout
        with suppress(Exception), self._child.stdout as pipe:
            while True:
                deliver(pickle.load(pipe))
        self.kill()
        status = self._child.returncode
        # The event loop has closed if the explorer is leaving.
        with suppress(RuntimeError):
            deliver(Died(f"signal {-status}" if status < 0 else f"exit status {status}"))
