"""The user's folder, platform and variables."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import solver

ROOT = Path(solver.__file__).parents[1]


@pytest.mark.parametrize("path", ["{root}", ":{root}"])
def test_no_process_runs_a_module_in_the_users_folder(tmp_path, path):
    for name in "solver", "signal", "numpy", "multiprocessing", "argparse", "lazy_loader":
        (tmp_path / f"{name}.py").write_text(f"open('{name}.ran', 'w')")
    line = "sweep --omega 1 --jobs 2 -o -" if path == "{root}" else "bands -o -"
    done = subprocess.run(
        [sys.executable, "-m", "gapsol_tui", *line.split()],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path.format(root=ROOT)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.stdout.startswith("# format: 1\n"), done.stderr
    assert not list(tmp_path.glob("*.ran"))


def test_windows_is_told_of_wsl():
    script = """
import ctypes, runpy, shutil, subprocess, sys
sys.modules.update(dict.fromkeys(["fcntl", "termios", "tty", "pwd", "resource"]))
sys.platform = "win32"
runpy.run_module("gapsol_tui", run_name="__main__")
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2 and "WSL" in done.stderr and done.stderr.count("\n") == 1


def test_a_disabled_compiler_is_named(gapsol, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert "unset NUMBA_DISABLE_JIT" in gapsol("solve").refusal()
    assert gapsol("--help").status == 0
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "0")
    assert gapsol("codes").status == 0


def test_the_citation_has_this_version():
    assert f"\nversion: {solver.__version__}\n" in (ROOT / "CITATION.cff").read_text()
