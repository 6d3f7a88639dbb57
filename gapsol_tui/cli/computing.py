"""Running the solver for a command: with progress, and with a Ctrl+C that works at once."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Self, TypeVar

from gapsol_tui.cli import streams
from gapsol_tui.cli.options import Request
from gapsol_tui.text.backgrounds import Backgrounds
from solver import linear, solutions, warming
from solver.model import Bracket, Progress
from solver.runtime import watching_compiles

T = TypeVar("T")

QUIET_SECONDS = 3.0
LOG_SECONDS = 30.0
"""The time between lines in a log."""
_TICK_SECONDS = 0.25
_BAR = 30
_CLEAR = "\r\x1b[K"


class ProgressLine:
    """Shows `progress` on standard error while its `with` block runs.

    A quick run gets nothing, a terminal one line, and a log a few lines.
    A thread does the drawing, because compiling the kernels yields nothing for many seconds.
    """

    def __init__(self, progress: Progress, at_once: bool = False) -> None:
        """With `at_once`, a terminal is not kept waiting for the first line."""
        self.progress = progress
        self._rewrites = sys.stderr.isatty() and os.getenv("TERM") != "dumb"
        self._due = 0.0 if at_once and self._rewrites else QUIET_SECONDS
        self._drawn = ""
        self._compiling: Progress | None = None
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

    def compiled(self, share: float | None) -> None:
        """A compile is shown in place of `progress`, with a bar on a terminal, until `share` is None."""
        self._compiling = None if share is None else Progress("compiling the solver", share)

    def show(self, elapsed: float) -> None:
        """Draw, if that is due this many seconds into the run."""
        if elapsed < self._due:
            return
        compiling = self._compiling
        progress = compiling or self.progress
        done = "" if progress.fraction is None else f", {int(100 * progress.fraction)}%"
        line = f"gapsol: {progress.stage}{done} [{int(elapsed)} s]"
        if compiling and self._rewrites:
            line += f" [{'#' * round(_BAR * (progress.fraction or 0)):.<{_BAR}}]"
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


@contextmanager
def computing(kernels: bool = True, at_once: bool = False) -> Iterator[ProgressLine]:
    """A block with the `kernels` ready. Ctrl+C ends the process there, so it must write no files."""
    line = ProgressLine(Progress("loading the solver"), at_once)
    with _abrupt_interrupt(), line, watching_compiles(line.compiled):
        if kernels:
            warming.ready_to_solve()
        line.progress = Progress("solving")
        yield line


def computed(
    steps: Callable[[], Iterable[Progress | Bracket | T]], prefix: str = "", kernels: bool = True
) -> T:
    """The last answer of `steps()`. Its progress is shown on the way, each stage after `prefix`.

    `steps` is a function, so that the solver is loaded under the progress line too.
    """
    with computing(kernels) as line:
        for step in steps():
            if isinstance(step, Progress):
                line.progress = Progress(prefix + step.stage, step.fraction)
            elif isinstance(step, Bracket):
                line.progress = Progress(f"{prefix}narrowing the brackets, well {step.depth:,}")
    assert not isinstance(step, Progress | Bracket)
    return step


def solved(problem: Request) -> solutions.Soliton:
    """The final soliton of a solve."""
    # The solver checks this too, but a slip should not have to wait for the compiler.
    linear.check_alphabet(problem.code, problem.equation)
    return computed(lambda: solutions.solve_steps(*problem))


def solved_state(problem: Request, backgrounds: Backgrounds) -> solutions.BoundedState:
    equation, code, settings = problem
    left, right = backgrounds.round(code)
    for name, word in ("code", code), ("left", left), ("right", right):
        linear.check_alphabet(word, equation, name)
    digits = settings.digits
    assert digits
    return computed(
        lambda: solutions.state_steps(equation, code, left, right, digits, periodic=backgrounds.periodic)
    )


@contextmanager
def _abrupt_interrupt() -> Iterator[None]:
    """Leave Ctrl+C to the operating system.

    A KeyboardInterrupt waits for a compiled kernel to return, and the compiler's callbacks can swallow it.
    """
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
