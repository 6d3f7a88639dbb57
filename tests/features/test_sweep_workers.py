"""A Dask worker that does not fit gets no work, whenever it joins."""

import shutil
import subprocess
from pathlib import Path

import pytest

import solver
from solver import Equation, InputError
from solver.model.settings import Settings
from solver.sweep import cluster as dask_cluster
from solver.sweep.cases import Recipe
from solver.sweep.plan import Case
from tests.features.cluster import cluster, running, wait_for, worker
from tests.terminal.pty_user import GAPSOL

RECIPE = Recipe(Equation(1, -3), Settings(), None)


def no_gapsol(folder):
    (folder / "solver.py").write_text("raise ModuleNotFoundError(name='solver')")


def first_release(folder):
    (folder / "solver" / "sweep").mkdir(parents=True)
    (folder / "solver" / "__init__.py").touch()


def edited(folder):
    shutil.copytree(Path(solver.__file__).parent, folder / "solver", ignore=lambda *_: ["__pycache__"])
    with (folder / "solver" / "flow" / "taylor.py").open("a") as source:
        source.write("ORDER = 2\n")


def other_dask(folder):
    (record := folder / "distributed-2024.1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Name: distributed\nVersion: 2024.1.0\n")


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("dask"), workers=0) as (file, *_):
        yield file


@pytest.mark.parametrize(
    ("install", "cause"),
    [
        (no_gapsol, "has no gapsol: install this same gapsol"),
        (first_release, "has another gapsol"),
        (edited, r"has gapsol [\d.]+ \(source \w+\), and this command is"),
        (other_dask, "has distributed 2024.1.0, and this command has .*: install distributed"),
    ],
)
def test_a_late_worker_that_does_not_fit_stops_the_sweep(scheduler, tmp_path, monkeypatch, install, cause):
    monkeypatch.setattr(dask_cluster, "_RECOUNT_SECONDS", 0.05)
    install(tmp_path)
    with (
        dask_cluster.dask_executor(None, str(scheduler)) as executor,
        worker(scheduler.parent, first=tmp_path) as process,
        pytest.raises(InputError, match=f"the Dask worker tcp://127.0.0.1:.* {cause}"),
    ):
        wait_for(lambda: executor.size() or process.poll() is not None, limit=60)


def test_a_scheduler_that_cannot_understand_the_client_ends_the_command(tmp_path):
    # In Dask 2024.8 this call took no argument.
    older = "from distributed import Scheduler as S\nS.identity = lambda self, *, now=S.identity: now(self)"
    (tmp_path / "sitecustomize.py").write_text(older)
    command = [*GAPSOL, "sweep", "--code", "1", "-o", "s.jsonl", "--scheduler-file", "scheduler.json"]
    with running("scheduler", tmp_path, "--port", "0", first=tmp_path):
        ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60, check=False)
    assert ended.returncode == 2 and "another version of Dask" in ended.stderr
    assert not (tmp_path / "s.jsonl").exists()


def test_a_worker_checks_again_with_each_chunk():
    with pytest.raises(InputError, match=r"this command is gapsol 9\.0"):
        dask_cluster._solve_as("gapsol 9.0", RECIPE, [Case(RECIPE.equation.omega, RECIPE.equation.A, (1,))])
