"""What only a real process shows: imports, signals, pipes and encodings."""

import os
import signal
import subprocess
import sys

import pytest

from gapsol_tui.registry import COMMANDS

GAPSOL = [sys.executable, "-m", "gapsol_tui"]


def run(command, **options):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(command, text=True, timeout=300, **options)


def complaints(stderr):
    """Standard error without the progress lines that a busy machine adds."""
    return [line for line in stderr.splitlines() if not line.endswith(" s]")]


def loaded_by(lines, status):
    """The packages that one process has imported after these command lines."""
    script = f"""
import sys
from gapsol_tui.cli import main
for line in {lines!r}:
    assert main(line.split()) == {status}, line
print(*sys.modules)
"""
    result = run([sys.executable, "-c", script])
    assert result.returncode == 0, result.stderr
    return set(result.stdout.splitlines()[-1].split())


def test_help_loads_nothing_heavy():
    loaded = loaded_by(["--help", "--version", *(f"{name} --help" for name in COMMANDS)], 0)
    assert "gapsol_tui.features.sweep.options" in loaded
    assert not loaded & {"numpy", "gmpy2", "rich", "textual", "plotext", "numba", "scipy", "matplotlib"}


def test_bad_input_is_refused_before_numba_loads():
    lines = [
        *(f"{name} --omega 3" for name in ("solve", "gallery", "islands", "stability", "evolve")),
        "",
        "bands -A x",
        "branch --code x",
        "solve --code 2",
        "solve --left 2",
        "solve --with 2",
        "solve --window 2:1",
        "solve -o profile.doc",
        "gallery --figure 7",
        "gallery -o page.doc",
        "codes --symbols 4",
        "identify missing.csv",
        "sweep --omega 0:1:x --dry-run",
        "sweep",
        "sweep --max-length 2 --export table.csv",
        "sweep --code 1 -o lines.csv",
        "sweep --code 1 --jobs 0 -o lines.jsonl",
    ]
    assert not loaded_by(lines, 2) & {"numba", "textual", "plotext", "scipy", "matplotlib"}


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
from gapsol_tui.cli import main
from gapsol_tui.cli import computing
signal.signal(signal.SIGINT, signal.default_int_handler)
computing.QUIET_SECONDS = 0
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


@pytest.mark.parametrize(
    ("variables", "flag", "ascii"),
    [
        ("LC_ALL=C", "", True),
        ("", "", True),
        ("LANG=de_DE.ISO-8859-1", "", True),
        ("LANG=C.UTF-8 PYTHONIOENCODING=ascii", "", True),
        ("LANG=C.UTF-8", "--ascii", True),
        ("LANG=xx_XX.UTF-8", "", False),
        ("LANG=C LC_CTYPE=C.UTF-8", "", False),
        ("LC_ALL=C", "--marker=braille", False),
    ],
)
def test_ascii_is_the_default_outside_utf8(variables, flag, ascii):
    plain = {k: v for k, v in os.environ.items() if not k.startswith(("LANG", "LC_", "GAPSOL_MARKER"))}
    environment = plain | dict(entry.split("=") for entry in variables.split())
    result = run([*GAPSOL, "solve", "--omega", "3", *flag.split()], env=environment, encoding="utf-8")
    assert result.stderr.startswith("gapsol: omega = 3 " if ascii else "gapsol: ω = 3 ")


@pytest.mark.parametrize(("given", "threads"), [({}, "1"), ({"OMP_NUM_THREADS": "2"}, "None")])
def test_one_blas_thread_unless_told_otherwise(given, threads):
    script = """
import os, sys
from gapsol_tui.cli import main
assert "numpy" not in sys.modules
main(["--version"])
print(os.getenv("OPENBLAS_NUM_THREADS"))
"""
    plain = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    assert run([sys.executable, "-c", script], env=plain | given).stdout.split()[-1] == threads
