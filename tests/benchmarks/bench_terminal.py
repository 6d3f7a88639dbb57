"""The explorer through a pseudo-terminal: launch, keys, bytes, idleness and leaving."""

import compileall
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial

import gapsol_tui
import solver
from tests.benchmarks.measure import Row, seconds
from tests.terminal.pty_user import DOWN, GAPSOL, LEFT, RIGHT, UP, PtyUser, cpu_seconds, family, time_to_end

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("first frame")
Empty().run()
"""
PLAIN_APP = """
import math, plotext
from rich.text import Text
from textual.app import App
from textual.widgets import Static
class Waves(App):
    phase = 0
    def compose(self):
        yield Static("no curve yet")
    def on_key(self):
        self.phase += 1
        figure = plotext.figure
        figure.clear()
        figure.plot_size(78, 18)
        values = [math.cos(k / 10 + self.phase) for k in range(310)]
        figure.draw(figure.signal(values, marker="braille").lines())
        self.query_one(Static).update(Text.from_ansi(f"{figure.build().string()}curve {self.phase} drawn"))
Waves().run()
"""
"""A curve of the Soliton view's size, and nothing else."""
STEM = "1,2,-2,2,-1,1,2,-2,2"
DEEP = [*GAPSOL, "--omega", "4", "-A", "-10", "--code", f"{STEM},-1"]
ROUNDS = 9


def launch(command, *signs):
    """The seconds to each sign. The output is read first and parsed afterwards, which takes a core."""
    with PtyUser(command) as user:
        while signs[-1].encode() not in user.output:
            user.listen(0.02)
        user.listen(0.1)
        return [user.until(sign) - user.started for sign in signs]


def launches():
    bare = partial(subprocess.run, [sys.executable, "-c", "import numba, scipy.linalg"])
    launch(GAPSOL, "1 at ω")
    rounds = [
        (
            *launch(GAPSOL, "Parameters", "1 at ω"),
            *launch([sys.executable, "-c", EMPTY_APP], "first frame"),
            seconds(bare),
        )
        for _ in range(ROUNDS)
    ]
    frame, soliton, empty, imports = map(statistics.median, zip(*rounds, strict=True))
    yield Row("launch to first frame", frame, "an empty Textual app", empty, 1.5)
    yield Row("launch to first soliton", soliton, "`import numba, scipy.linalg`", imports, 2)


def new_code(user, symbol):
    """The time at which the plot of the stem with that last symbol is on the screen."""
    return user.until(f"code {STEM}{f',{symbol}' if symbol else ''} at")


def plain_redraw(plain, count):
    start = time.perf_counter()
    plain.send("x")
    plain.listen(0.3)
    return plain.until(f"curve {count} drawn") - start


def fresh_solve(user):
    """The seconds to a plot that cannot have been made ahead."""
    start = time.perf_counter()
    user.send("}" + DOWN * 3)
    user.listen(0.6)
    took = new_code(user, 2) - start
    user.send(UP * 3)
    new_code(user, -1)
    return took


def keys():
    """Each walk is at another ω, so that the worker remembers none of its solitons."""
    times, plains, sizes, held, rested = [], [], [], [], []
    with PtyUser(DEEP) as user, PtyUser([sys.executable, "-c", PLAIN_APP]) as plain:
        plain.until("no curve yet")
        new_code(user, -1)
        for _ in range(5):
            for key, symbol in (DOWN, 0), (DOWN, 1), (DOWN, 2):
                user.listen(1, quiet=0.2)
                first, start = len(user.chunks), time.perf_counter()
                user.send(key)
                user.listen(0.4)
                times.append(new_code(user, symbol) - start)
                sizes.append(sum(len(chunk) for _, chunk in user.chunks[first:]) / 1000)
                plains.append(plain_redraw(plain, len(times)))
            user.send(UP * 3 + "}")
            user.listen(0.5)
            new_code(user, -1)
        work, key_time = "arrow key to the new plot, ten symbols deep", statistics.median(times)
        yield Row(work, key_time, "a plain Textual and plotext redraw", statistics.median(plains))
        yield Row(work, key_time, "allowed", 0.1)
        yield Row("bytes sent for that key at 120×36, at most", max(sizes), "allowed", 30, unit="kB")

        for _ in range(5):
            for key in [LEFT] * 9 + [RIGHT] * 9 + [DOWN, DOWN, UP, UP] * 10:
                user.send(key)
                user.listen(1 / 30)
            held.append(fresh_solve(user))
            user.listen(1)
            rested.append(fresh_solve(user))
        work = "from the end of 2 s of keys at 30 a second to a plot at a new ω"
        yield Row(work, statistics.median(held), "the same from rest", statistics.median(rested), 2)


def idleness():
    with PtyUser(GAPSOL) as user:
        user.until(lambda text: text.count("1e-6") >= 3 and "real…" not in text and "proved" in text)
        user.listen(2)
        processes, first = family(user.process.pid), len(user.output)
        before = cpu_seconds(processes)
        user.listen(20)
        yield Row(
            "idle, share of a core", (cpu_seconds(processes) - before) / 20 * 100, "allowed", 1, unit="%"
        )
        yield Row("idle, output in 20 s", len(user.output) - first, "allowed", 0, unit="B")


def leaving():
    ways = {f"on {s.name}": s for s in (signal.SIGHUP, signal.SIGTERM, signal.SIGKILL)} | {
        "when the link drops": None
    }
    for name, number in ways.items():
        with PtyUser([*GAPSOL, "--digits", "400"], controlling=False) as user:
            user.until("code 1 at")
            user.listen(1)
            processes = family(user.process.pid)
            user.process.send_signal(number) if number else user.drop()
            yield Row(f"all gone {name}, in a 400-digit solve", time_to_end(processes), "allowed", 2)


def rows():
    # pip compiles a package as it installs it, as it did Textual; a checkout may have no bytecode yet.
    for package in gapsol_tui, solver:
        compileall.compile_dir(package.__path__[0], quiet=2)
    with tempfile.TemporaryDirectory() as state:
        os.environ |= {"GAPSOL_STATE": state, "GAPSOL_MARKER": "braille"}
        for part in launches, keys, idleness, leaving:
            yield from part()
