"""Good manners on a machine that is shared."""

import ctypes
import os
import re
import signal
import sys
import threading
import time
from contextlib import suppress

from solver.runtime.cgroups import cpu_quotas

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_SLURM_COUNTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE")
_PR_SET_PDEATHSIG = 1


def one_blas_thread() -> None:
    """For each library whose count the user has not set. It holds here too, if NumPy is not loaded yet."""
    # OpenBLAS and MKL both fall back on OpenMP's count, so that one is a choice for all.
    if not os.environ.get("OMP_NUM_THREADS"):
        os.environ.update({name: "1" for name in _THREAD_COUNTS if not os.environ.get(name)})


def cpu_count() -> int:
    """The CPUs that this job may use: what Slurm gave it, within its affinity mask and its cgroup's quota."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    allowed = min([allowed, *cpu_quotas()])
    for name in _SLURM_COUNTS:
        if re.fullmatch("[1-9][0-9]{0,5}", value := os.environ.get(name, "").strip()):
            return min(int(value), allowed)
    return allowed


def die_with(parent: int) -> None:
    """End this process when its parent ends, even by SIGKILL; on Linux, with the thread that started it."""
    if sys.platform == "linux":
        # A thread cannot act while a compiler or a kernel holds the interpreter's lock.
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, name="parent", daemon=True).start()


def child_command(module: str, *arguments: str) -> tuple[list[str], dict[str, str]]:
    """The command and environment that run one of our modules, with this process's id as first argument."""
    return [sys.executable, "-m", module, str(os.getpid()), *arguments], {**os.environ, **child_paths()}


def child_paths() -> dict[str, str]:
    """With these variables a child imports from where this process does, and not from the user's folder."""
    return {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "PYTHONSAFEPATH": "1"}
