"""A command run in a process of its own, so that an export is exactly what its command line gives."""

import asyncio
import contextvars
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from gapsol_tui.cli import computing, main
from solver.runtime import child_command, die_with


class Export:
    """Starts at once. The callbacks run on the event loop; `on_end` gets the command's complaint, if any.

    By then, `remarks` are its messages and, if it was given a `width`, `report` is what it printed.
    """

    def __init__(
        self,
        arguments: list[str],
        on_progress: Callable[[str], object],
        on_end: Callable[[str | None], object],
        width: int = 0,
    ) -> None:
        command, environment = child_command(__name__, *arguments)
        self._loop, self._cancelled = asyncio.get_running_loop(), False
        self._context = contextvars.copy_context()
        self.report, self.remarks = "", list[str]()
        self._output = tempfile.TemporaryFile() if width else None  # noqa: SIM115
        self._child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=self._output or subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env=environment | {"GAPSOL_MARKER": "braille", "COLUMNS": str(width)},
            start_new_session=True,
        )
        threading.Thread(target=self._follow, args=(on_progress, on_end), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled = True
        self._child.kill()

    def _follow(self, on_progress: Callable[[str], object], on_end: Callable[[str | None], object]) -> None:
        assert self._child.stderr
        last = ""
        with self._child.stderr as pipe:
            for line in pipe:
                if line.startswith(b"  "):  # A formula and its caret follow the complaint.
                    continue
                last = line.decode(errors="replace").strip().removeprefix("gapsol: ")
                if last.endswith(" s]"):
                    self._post(partial(on_progress, last))
                elif self._output:
                    self.remarks.append(last)
        status = self._child.wait()
        if self._output:
            with self._output as file:
                file.seek(0)
                self.report = file.read().decode(errors="replace")
        self._post(
            partial(
                on_end, (last if status > 0 else f"it was killed by signal {-status}") if status else None
            )
        )

    def _post(self, call: Callable[[], object]) -> None:
        # The event loop has closed if the explorer is leaving.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(lambda: self._cancelled or call(), context=self._context)


if __name__ == "__main__":
    die_with(int(sys.argv[1]))
    computing.LOG_SECONDS = 1
    sys.exit(main(sys.argv[2:]))
