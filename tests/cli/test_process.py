"""What only a real process shows: imports, signals, pipes and encodings."""

import os
import signal
import subprocess
import sys

import pytest

GAPSOL = [sys.executable, "-m", "gapsol_tui"]


def run(command, **options):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(command, text=True, timeout=300, **options)


def complaints(stderr):
    """Standard error without the progress lines that a busy machine adds."""
    return [line for line in stderr.splitlines() if not line.endswith(" s]")]


@pytest.mark.parametrize(
    ("line", "status"),
    [("--help", 0), ("--version", 0), ("solve --help", 0), ("solve --omega 3", 2), ("", 2)],
)
def test_help_and_refusals_load_neither_numba_nor_textual(line, status):
    result = run([sys.executable, "-X", "importtime", "-m", "gapsol_tui", *line.split()])
    modules = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == status
    assert "gapsol_tui.cli" in modules
    assert not modules & {"numba", "textual", "plotext", "scipy"}


@pytest.mark.parametrize("line", ["--help", "solve --json"])
def test_a_closed_pipe_ends_quietly(line):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        result = run([*GAPSOL, *line.split()], stdout=pipe, env=os.environ | {"PYTHONUNBUFFERED": ""})
    assert (result.returncode, complaints(result.stderr)) == (141, [])


def test_ctrl_c_ends_a_solve_quietly():
    script = """
import signal
from gapsol_tui.cli import main, progress
signal.signal(signal.SIGINT, signal.default_int_handler)
progress.QUIET_SECONDS = 0
main(["solve", "--digits", "500", "--code", "1,-1," * 100])
"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr.readline().endswith(" s]\n")
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == -signal.SIGINT
            assert complaints(process.stderr.read()) == []
        finally:
            process.kill()


def test_an_ascii_terminal_gets_ascii():
    result = run([*GAPSOL, "solve"], env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (result.returncode, complaints(result.stderr)) == (0, [])
    assert "Soliton 1 at omega = 1, A = -3" in result.stdout
    assert "\\u" not in result.stdout
