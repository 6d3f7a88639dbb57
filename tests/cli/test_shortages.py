"""Too little memory, and a package that is missing."""

import subprocess
import sys
from pathlib import Path
from queue import SimpleQueue

import pytest

import solver
from gapsol_tui.explorer.worker.__main__ import _turn
from gapsol_tui.explorer.worker.protocol import Request
from solver.runtime import install_hint, shortage

ROOT = Path(solver.__file__).parents[1]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
@pytest.mark.parametrize("limit", ["-v 100000", "-v 350000", "-v 400000", "-d 100000"])
def test_a_low_limit_is_named_in_one_line(limit):
    command = ["bash", "-c", f'ulimit {limit}; exec "$0" -m gapsol_tui stability', sys.executable]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout) == (3, "") and "Traceback" not in done.stderr
    assert "not enough memory" in done.stderr and f"ulimit {limit[:2]}" in done.stderr.splitlines()[-1]


def test_a_library_that_fails_to_load_means_a_shortage_only_under_a_limit(monkeypatch):
    error = OSError("Could not find/load shared object file")
    error.__context__ = OSError("libllvmlite.so: failed to map segment from shared object")
    monkeypatch.setattr("solver.runtime.memory.memory_limit", lambda: None)
    assert shortage(error) is None and "more memory" in shortage(MemoryError())
    monkeypatch.setattr("solver.runtime.memory.memory_limit", lambda: (600, "v"))
    assert "600 MB" in shortage(error) and shortage(ImportError("No module named 'h5py'")) is None


def test_the_worker_does_not_call_a_shortage_a_fault():
    steps = (bytearray(size) for size in [1 << 60])
    ended = _turn(Request(0, "solve", None), steps, SimpleQueue(), print)
    assert ended.failure.message.startswith("there is not enough memory")


@pytest.mark.parametrize(
    ("files", "command"),
    [
        ({"pyvenv.cfg": "home = /usr/bin\n"}, "'/my env/python' -m pip install h5py"),
        ({"pyvenv.cfg": "home = /usr/bin\nuv = 0.9.0\n"}, "uv pip install --python '/my env/python' h5py"),
        (
            {"pyvenv.cfg": "home = /usr/bin\nuv = 0.9.0\n", "pipx_metadata.json": "{}"},
            "pipx inject tool h5py",
        ),
    ],
)
def test_the_hint_suits_the_installer(files, command, tmp_path, monkeypatch):
    (prefix := tmp_path / "tool").mkdir()
    for name, text in files.items():
        (prefix / name).write_text(text)
    monkeypatch.setattr(sys, "prefix", str(prefix))
    monkeypatch.setattr(sys, "executable", "/my env/python")
    assert install_hint("h5py") == f"run `{command}`"
