"""Running the solver for a command: with progress, and with a Ctrl+C that works at once."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from gapsol_tui.cli.options import Problem
from gapsol_tui.cli.progress import ProgressLine
from gapsol_tui.text.backgrounds import Backgrounds
from solver import solutions
from solver.linear import find_gap
from solver.model import Bracket, Progress, Verification, check_alphabet


@contextmanager
def computing() -> Iterator[ProgressLine]:
    """A block in which the kernels are ready. Ctrl+C ends the process there, so it must write no files."""
    with _abrupt_interrupt(), ProgressLine(Progress("loading the solver")) as line:
        line.progress = Progress("preparing kernels (the first run compiles them, about 20 s)")
        solutions.warm_up()
        line.progress = Progress("solving")
        yield line


def solved(problem: Problem) -> solutions.Soliton:
    """The final soliton of a solve, with its progress shown on the way."""
    # The solver checks this too, but a slip should not have to wait for the compiler.
    check_alphabet(problem.code, find_gap(problem.equation).index)
    with computing() as line:
        for step in solutions.solve_steps(*problem):
            if isinstance(step, Progress):
                line.progress = step
            elif isinstance(step, Bracket):
                line.progress = Progress(f"narrowing the brackets, well {step.depth:,}")
    assert isinstance(step, solutions.Soliton)
    return step


def solved_state(problem: Problem, backgrounds: Backgrounds) -> solutions.BoundedState:
    """The same for a periodic state or a wall."""
    equation, code, settings = problem
    (left, right), L = backgrounds.round(code), find_gap(equation).index
    for name, word in ("code", code), ("left", left), ("right", right):
        check_alphabet(word, L, name)
    assert settings.digits
    with computing() as line:
        for step in solutions.state_steps(
            equation, code, left, right, settings.digits, periodic=backgrounds.periodic
        ):
            if isinstance(step, Progress):
                line.progress = step
    assert isinstance(step, solutions.BoundedState)
    return step


def verified(soliton: solutions.Soliton) -> Verification:
    """What moves in a second solve with larger M, K and ψ∞."""
    with computing() as line:
        line.progress = Progress("verifying")
        for step in solutions.verify_steps(soliton):
            if isinstance(step, Progress):
                line.progress = Progress(f"verifying: {step.stage}", step.fraction)
    assert isinstance(step, Verification)
    return step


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
