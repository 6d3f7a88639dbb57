import os

import pytest

from solver.runtime.machine import cpu_count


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
def test_the_cpus_are_slurms_within_the_affinity_mask(slurm, count, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    for name in "CPUS_PER_TASK", "CPUS_ON_NODE":
        monkeypatch.setenv(f"SLURM_{name}", slurm.get(name, ""))
    assert cpu_count() == count
