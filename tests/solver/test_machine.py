import os

import pytest

from gapsol_tui.explorer.stored.config import config_path
from gapsol_tui.explorer.stored.folder import folders
from solver.runtime import cgroups
from solver.runtime.cache import cache_folders
from solver.runtime.machine import cpu_count, one_blas_thread


@pytest.fixture
def proc(monkeypatch, tmp_path):
    """A machine of six CPUs with no Slurm, whose /proc/self is this empty folder."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    monkeypatch.setattr(cgroups, "_PROC", tmp_path)
    for name in "SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE":
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.mark.parametrize(
    ("slurm", "count"),
    [
        ({}, 6),
        ({"CPUS_PER_TASK": "4", "CPUS_ON_NODE": "5"}, 4),
        ({"CPUS_ON_NODE": "5"}, 5),
        ({"CPUS_PER_TASK": "64"}, 6),
        ({"CPUS_PER_TASK": "0", "CPUS_ON_NODE": "many"}, 6),
    ],
)
def test_the_cpus_are_slurms_within_the_affinity_mask(slurm, count, proc, monkeypatch):
    for name in "CPUS_PER_TASK", "CPUS_ON_NODE":
        monkeypatch.setenv(f"SLURM_{name}", slurm.get(name, ""))
    assert cpu_count() == count


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("root", "group", "quotas", "count"),
    [
        ("/", "/", {"": 2}, 2),
        ("/", "/a/b", {"a/b": 2.5, "a": None}, 3),
        ("/", "/a/b", {"a/b": 0.1}, 1),
        ("/", "/a/b", {"a/b": 4, "a": 2, "": 5}, 2),
        ("/", "/a/b", {"a/b": None, "a": 3, "a/c": 1, "a/b/c": 1}, 3),
        ("/", "/a:b", {"a:b": 4}, 4),
        ("/", "/a", {"a": 64}, 6),
        ("/docker/7", "/docker/7", {"": 2}, 2),
        ("/docker/7", "/docker/7/a", {"": 4, "a": 3}, 3),
        (r"/a\134x2db", r"/a\x2db", {"": 2}, 2),
        ("/docker/7", "/docker/8", {"": 2}, 6),
        ("/", "/../a", {"": 2}, 6),
    ],
)
def test_the_least_quota_of_the_cgroups_holds(version, root, group, quotas, count, proc, monkeypatch):
    mount = proc / "mounted"
    for name, cpus in quotas.items():
        (folder := mount / name).mkdir(parents=True, exist_ok=True)
        quota = cpus and round(cpus * 50_000)
        if version == 2:
            (folder / "cpu.max").write_text(f"{quota or 'max'} 50000\n")
        else:
            (folder / "cpu.cfs_quota_us").write_text(f"{quota or -1}\n")
            (folder / "cpu.cfs_period_us").write_text("50000\n")
    groups, kind = {
        1: (f"4:cpu,cpuacct:{group}\n3:cpuset:/other\n0::/other\n", "cgroup cgroup rw,cpu,cpuacct"),
        2: (f"0::{group}\n", "cgroup2 cgroup2 rw"),
    }[version]
    (proc / "cgroup").write_text(groups)
    (proc / "mountinfo").write_text(
        f"23 1 8:1 / / rw - ext4 /dev/sda1 rw\n\n33 23 0:30 {root} {mount} rw,relatime shared:9 - {kind}\n"
    )
    assert cpu_count() == count
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert cpu_count() == min(count, 3)


@pytest.mark.parametrize(
    ("given", "openblas", "mkl"),
    [
        ({}, "1", "1"),
        ({"MKL_NUM_THREADS": "1"}, "1", "1"),
        ({"MKL_NUM_THREADS": "4", "VECLIB_MAXIMUM_THREADS": "4"}, "1", "4"),
        ({"OPENBLAS_NUM_THREADS": "4"}, "4", "1"),
        ({"OPENBLAS_NUM_THREADS": "", "OMP_NUM_THREADS": ""}, "1", "1"),
        ({"OMP_NUM_THREADS": "4"}, None, None),
    ],
)
def test_a_thread_count_frees_only_the_libraries_that_read_it(given, openblas, mkl, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", variables := dict(given))
        one_blas_thread()
    assert (variables.get("OPENBLAS_NUM_THREADS"), variables.get("MKL_NUM_THREADS")) == (openblas, mkl)


@pytest.mark.parametrize("value", ["", "here", "./here", "~/here", "/there"])
def test_only_an_absolute_xdg_path_replaces_the_default(value, monkeypatch):
    monkeypatch.setenv("HOME", "/home/me")
    for name in "CACHE", "STATE", "CONFIG":
        monkeypatch.delenv(f"GAPSOL_{name}", raising=False)
        monkeypatch.setenv(f"XDG_{name}_HOME", value)
    found = next(cache_folders("kernels")).parent, next(folders()), config_path().parent
    defaults = [f"/home/me/{name}/gapsol" for name in (".cache", ".local/state", ".config")]
    assert list(map(str, found)) == (["/there/gapsol"] * 3 if value == "/there" else defaults)
