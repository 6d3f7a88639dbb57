"""`gapsol warm`, and the list of kernels behind it."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gapsol_tui.cli import main
from solver import warming
from solver.warming.kernels import ALL, SOLVING

ROOT = Path(__file__).parents[2]
COMMANDS = """
solve --code 1,-1 --verify
solve --digits 20
solve --method paper -M 2 -K 1
solve --quintic 0.1 --code 1,0,1 -o found.npz
identify found.npz
islands
bands
stability --code 1,1
branch --to 1.1
solve --omega -0.7325 --json
evolve --time 1
sweep --code 1 --stability --jobs 1 -o swept.jsonl
"""
SCRIPT = """
import sys
from gapsol_tui.cli import main
from numba.core.event import install_recorder
with install_recorder("numba:compile") as compiles:
    statuses = {main(line.split()) for line in sys.argv[1:]}
ours = [event.data for _, event in compiles.buffer if "solver" in event.data["dispatcher"].__module__]
sys.exit(f"{statuses} {ours}" if ours or statuses != {0} else 0)
"""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """It holds what `warm` stores, and nothing else."""
    warming.store_all()
    monkeypatch.setenv("GAPSOL_CACHE", str(tmp_path / "cache"))
    assert main(["warm"]) == 0
    return tmp_path / "cache" / "kernels"


def test_every_kernel_is_listed():
    found = {
        ".".join(path.relative_to(ROOT / "solver").with_suffix("").parts) + f":{name}"
        for path in (ROOT / "solver").rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(), re.MULTILINE)
    }
    assert found == set(ALL)


def test_after_warm_no_command_compiles(cache, tmp_path):
    lines = COMMANDS.strip().splitlines()
    run = subprocess.run([sys.executable, "-c", SCRIPT, *lines], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert len(list(cache.iterdir())) == len(ALL)


def test_processes_that_start_together_all_succeed_and_one_compiles(cache):
    (missing,) = cache.glob("orient-*")
    missing.unlink()
    command = [sys.executable, "-c", SCRIPT, "solve --json"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) for _ in range(3)]
    outputs, complaints = zip(*(run.communicate() for run in runs), strict=True)
    assert len(set(outputs)) == 1 and b'"norm": 3.9463306397' in outputs[0]
    assert sum(b"orient" in complaint for complaint in complaints) == 1
    assert missing.exists() and len(list(cache.iterdir())) == len(ALL)


def test_a_child_hands_over_a_kernel_through_the_cache(cache):
    name = "orbit.newton:orient"
    (missing,) = cache.glob("orient-*")
    missing.unlink()
    subprocess.run([sys.executable, "-m", "solver.warming", str(os.getpid()), name], check=True)
    assert name in SOLVING and missing.exists()


def test_warm_says_when_nothing_can_be_stored(cache, capsys):
    shutil.rmtree(cache)
    cache.write_text("a file in the way")
    assert main(["warm"]) == 2
    assert f"cannot store the kernels in {str(cache)!r}" in capsys.readouterr().err
