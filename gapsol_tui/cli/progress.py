"""Signs of life on standard error: none for a quick run, one line on a terminal, a few lines in a log."""

import os
import sys
import threading
import time
from typing import Self

from gapsol_tui.cli import streams
from solver.model import Progress

QUIET_SECONDS = 3.0
LOG_SECONDS = 30.0
"""The time between lines in a log."""
_TICK_SECONDS = 0.25
_CLEAR = "\r\x1b[K"


class ProgressLine:
    """While its `with` block runs, shows whatever `progress` holds.

    A thread does the drawing, because compiling the kernels yields nothing for many seconds.
    """

    def __init__(self, progress: Progress, at_once: bool = False) -> None:
        """With `at_once`, a terminal is not kept waiting for the first line."""
        self.progress = progress
        self._rewrites = sys.stderr.isatty() and os.getenv("TERM") != "dumb"
        self._due = 0.0 if at_once and self._rewrites else QUIET_SECONDS
        self._drawn = ""
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._follow, name="progress", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._thread.join()
        if self._drawn:
            streams.aside(_CLEAR)

    def show(self, elapsed: float) -> None:
        """Draw, if that is due this many seconds into the run."""
        if elapsed < self._due:
            return
        progress = self.progress
        done = "" if progress.fraction is None else f", {int(100 * progress.fraction)}%"
        line = f"gapsol: {progress.stage}{done} [{int(elapsed)} s]"
        if not self._rewrites:
            self._due = elapsed + LOG_SECONDS
            streams.aside(f"{line}\n")
        elif line != self._drawn:
            self._drawn = line
            streams.aside(_CLEAR + line[: _columns() - 1])  # A line that wraps cannot be rewritten.

    def _follow(self) -> None:
        start = time.monotonic()
        while not self._finished.wait(_TICK_SECONDS):
            self.show(time.monotonic() - start)


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except OSError:
        return 80
