"""A program in a real pseudo-terminal, and the screen that its bytes make."""

import fcntl
import os
import pty
import re
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path

import pyte

GAPSOL = [sys.executable, "-m", "gapsol_tui"]
UP, DOWN, RIGHT, LEFT = (f"\x1b[{letter}" for letter in "ABCD")
LIMIT = 60
"""Seconds after which a wait is a hang. Twice as many are given before the first key, to compile."""

_UNKNOWN_TO_PYTE = re.compile(rb"\x1b\[[<>]\d*u|\x1b\[\?\d+\$p")


class PtyUser:
    """Without `controlling`, the kernel sends no SIGHUP when the terminal goes."""

    def __init__(self, command, size=(120, 36), controlling=True, cwd=None, **variables):
        self.master, self._slave = pty.openpty()
        self.screen = pyte.Screen(*size)
        self._stream, self._fed = pyte.ByteStream(self.screen), 0
        self._limit = 2 * LIMIT
        self.chunks = []
        """Each piece of output, with the time at which it came."""
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        merged = os.environ | {"TERM": "xterm-256color", "COLORTERM": None} | variables
        self.started = time.perf_counter()
        self.process = subprocess.Popen(
            command,
            stdin=self._slave,
            stdout=self._slave,
            stderr=self._slave,
            cwd=cwd,
            env={name: value for name, value in merged.items() if value is not None},
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.drop()

    @property
    def output(self):
        return b"".join(chunk for _, chunk in self.chunks)

    @property
    def text(self):
        """As pyte's `display`, which takes far longer, since it measures every character."""
        rows, columns = (
            map(self.screen.buffer.__getitem__, range(self.screen.lines)),
            range(self.screen.columns),
        )
        return "\n".join("".join([row[x].data for x in columns]) for row in rows)

    @property
    def echoes(self):
        return bool(termios.tcgetattr(self._slave)[3] & termios.ECHO)

    def send(self, keys):
        self._limit = LIMIT
        os.write(self.master, keys if isinstance(keys, bytes) else keys.encode())

    def place(self, text):
        """Wait for `text`, and return the column and row at which the screen first has it."""
        self.until(text)
        return next((row.index(text), y) for y, row in enumerate(self.text.split("\n")) if text in row)

    def resize(self, width, height):
        self.screen.resize(height, width)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", height, width, 0, 0))

    def listen(self, seconds, quiet=None):
        """Collect output for that long, or until none has come for `quiet` seconds."""
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0:
            if select.select([self.master], [], [], min(left, quiet or left))[0]:
                self.chunks.append((time.perf_counter(), os.read(self.master, 1 << 16)))
            elif quiet:
                return

    def until(self, wanted):
        """Wait for text, or for a test of the screen's text. Returns when the bytes that showed it came."""
        holds = wanted if callable(wanted) else lambda text: wanted in text
        end = time.perf_counter() + self._limit
        while not holds(self.text):
            while self._fed == len(self.chunks):
                alive = self.process.poll() is None
                self.listen(0.02)
                if time.perf_counter() > end or not (alive or self._fed < len(self.chunks)):
                    raise AssertionError(f"{wanted!r} never came. The screen:\n{self.text}")
            self._stream.feed(_UNKNOWN_TO_PYTE.sub(b"", self.chunks[self._fed][1]))
            self._fed += 1
        return self.chunks[self._fed - 1][0]

    def catch_up(self):
        """Wait for a lull, and put all the output on the screen."""
        self.listen(LIMIT, quiet=0.5)
        self.until(lambda _: self._fed == len(self.chunks))

    def status(self):
        """Wait for the end, while still reading."""
        end = time.perf_counter() + 30
        while self.process.poll() is None and time.perf_counter() < end:
            self.listen(0.01)
        self.listen(0.05)
        return self.process.returncode

    def drop(self):
        """The link goes."""
        for descriptor in filter(None, (self.master, self._slave)):
            os.close(descriptor)
        self.master = self._slave = None


def _fields(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def family(pid):
    """A process and all its descendants."""
    parents = {}
    for entry in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            parents[int(entry.name)] = int(_fields(entry.name)[1])
    found = [pid]
    for member in found:
        found += [child for child, parent in parents.items() if parent == member]
    return found


def alive(pid):
    try:
        return _fields(pid)[0] != "Z"
    except OSError:
        return False


def cpu_seconds(pids):
    return sum(int(tick) for pid in pids for tick in _fields(pid)[11:13]) / os.sysconf("SC_CLK_TCK")


def time_to_end(pids, limit=30):
    """The seconds until all have ended. One that outlives the limit is killed, and fails the test."""
    start = time.perf_counter()
    while left := [pid for pid in pids if alive(pid)]:
        if time.perf_counter() > start + limit:
            for pid in left:
                os.kill(pid, signal.SIGKILL)
            raise AssertionError(f"{len(left)} of {len(pids)} processes were left")
        time.sleep(0.005)
    return time.perf_counter() - start
