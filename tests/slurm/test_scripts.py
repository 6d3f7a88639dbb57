"""The scripts in docs/slurm, unchanged, on a real Slurm."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from gapsol_tui.cli import main

pytestmark = pytest.mark.slurm

SCRIPTS = Path(__file__).parents[2] / "docs" / "slurm"
SIZES = {"node.sh": "--cpus-per-task=2", "dask.sh": "--ntasks=2"}
OUT = Path("out.jsonl")


def sweep(omegas):
    """Three cases at each ω."""
    return ["--omega", f"0:1.8:{omegas}", "-A", "-3", "--max-length", "2"]


def lines():
    return OUT.read_text().splitlines() if OUT.exists() else []


def submit(slurm, script, *options):
    return slurm.ask("sbatch", "--parsable", SIZES[script], SCRIPTS / script, *options, "-o", OUT)


def ended(slurm, job):
    """The job's last state, once it has left neither a process nor a scheduler's file."""
    slurm.until(lambda: not slurm.busy())
    slurm.until(lambda: not slurm.strays(), limit=100)
    assert not list(Path().glob("dask-*.json"))
    return slurm.state(job)


@pytest.fixture(scope="module")
def expected(daemons, tmp_path_factory):
    """The lines of a small sweep without Slurm."""
    path = tmp_path_factory.mktemp("plain") / OUT
    assert main(["sweep", *sweep(10), "--jobs", "1", "-o", str(path)]) == 0
    found = sorted(path.read_text().splitlines())
    assert len(found) == 30
    return found


@pytest.mark.parametrize("script", SIZES)
def test_a_job_gives_the_lines_of_a_plain_sweep(slurm, script, expected):
    job = submit(slurm, script, *sweep(10))
    assert ended(slurm, job) == "COMPLETED"
    assert sorted(lines()) == expected
    assert "kernels are ready" in Path(f"slurm-{job}.out").read_text()


@pytest.mark.parametrize("script", SIZES)
def test_a_job_whose_sweep_is_refused_fails(slurm, script):
    job = submit(slurm, script, "--omega", "many")
    assert ended(slurm, job) == "FAILED"
    assert "many" in Path(f"slurm-{job}.out").read_text() and not OUT.exists()


@pytest.mark.parametrize("script", SIZES)
def test_a_job_is_cancelled_midway_and_resumed(slurm, script):
    job = submit(slurm, script, *sweep(300))
    slurm.until(lambda: len(lines()) > 10 or not slurm.busy())
    addresses = slurm.listening()
    slurm.ask("scancel", job)
    assert ended(slurm, job) == "CANCELLED"
    assert addresses and all(address.startswith("127.") for address in addresses)
    kept = OUT.read_text().split("\n")[:-1]
    assert 10 <= len(kept) < 900

    job = submit(slurm, script, *sweep(300))
    assert ended(slurm, job) == "COMPLETED"
    assert f"{900 - len(kept)} new" in Path(f"slurm-{job}.out").read_text()
    assert lines()[: len(kept)] == kept
    records = [json.loads(line) for line in lines()]
    assert len(records) == len({(record["omega"], tuple(record["code"])) for record in records}) == 900
    assert {record["status"] for record in records} == {"ok"}


def test_jobqueue_submits_the_workers_and_takes_them_back(slurm, expected):
    command = [sys.executable, SCRIPTS / "jobqueue.py", "--nodes", "2", "--cores", "1", "--memory", "2GB"]
    partition = slurm.ask("sinfo", "--noheader", "--format=%R").split()[0]
    process = slurm.start(
        *command,
        "--account",
        "physics",
        "--partition",
        partition,
        *sweep(10),
        "-o",
        OUT,
        stdout=subprocess.PIPE,
    )
    try:
        slurm.until(lambda: lines() or process.poll() is not None)
        assert all(address.startswith("127.") for address in slurm.listening())
        assert "30 new" in process.communicate(timeout=300)[0] and process.returncode == 0
    finally:
        process.kill()
    assert sorted(lines()) == expected
    slurm.until(lambda: not slurm.busy() and not slurm.strays(), limit=100)
    assert len(slurm.ask("squeue", "--noheader", "--states=all", "--name=dask-worker").splitlines()) == 2
    assert set(slurm.ask("squeue", "--noheader", "--states=all", "--name=dask-worker", "-o%a").split()) == {
        "physics"
    }
