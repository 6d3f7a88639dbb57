"""Running the solver for a command: with progress, and with a Ctrl+C that works at once."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from gapsol_tui.cli.options import Problem
from gapsol_tui.cli.progress import ProgressLine
from solver import solutions
from solver.linear import find_gap
from solver.model import Bracket, Progress, check_alphabet

T = TypeVar("T")


@contextmanager
def computing() -> Iterator[ProgressLine]:
    """A block in which the kernels are ready. Ctrl+C ends the process there, so it must write no files."""
    with _abrupt_interrupt(), ProgressLine(Progress("loading the solver")) as line:
        line.progress = Progress("preparing kernels (the first run compiles them, about 20 s)")
        solutions.warm_up()
        line.progress = Progress("solving")
        yield line


def computed(steps: Callable[[], Iterable[Progress | Bracket | T]], prefix: str = "") -> T:
    """The last answer of `steps()`. Its progress is shown on the way, each stage after `prefix`.

    `steps` is a function, so that the solver is loaded under the progress line too.
    """
    with computing() as line:
        for step in steps():
            if isinstance(step, Progress):
                line.progress = Progress(prefix + step.stage, step.fraction)
            elif isinstance(step, Bracket):
                line.progress = Progress(f"{prefix}narrowing the brackets, well {step.depth:,}")
    assert not isinstance(step, Progress | Bracket)
    return step


def solved(problem: Problem) -> solutions.Soliton:
    """The final soliton of a solve."""
    # The solver checks this too, but a slip should not have to wait for the compiler.
    check_alphabet(problem.code, find_gap(problem.equation).index)
    return computed(lambda: solutions.solve_steps(*problem))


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
