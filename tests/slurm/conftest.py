"""A real Slurm of one node and two CPUs, on loopback, for as long as the tests need it."""

import ipaddress
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath), "/usr/sbin"])
PROGRAMS = "slurmctld", "slurmd", "sbatch", "scancel", "sinfo", "squeue", "srun"


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        # Inside a real job, these variables would speak of another cluster.
        foreign = "SLURM", "SBATCH_", "SCANCEL_", "SINFO_", "SQUEUE_", "SRUN_", "DASK_"
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
        self.environment |= {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": PATH}
        self.environment |= {"NETWORK_INTERFACE": "lo", "DASK_TEMPORARY_DIRECTORY": str(folder)}

    def start(self, *command, **how):
        return subprocess.Popen(command, env=self.environment, stdin=subprocess.DEVNULL, text=True, **how)

    def ask(self, *command):
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=200)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def state(self, job):
        return self.ask("squeue", "--noheader", "--states=all", "--format=%T", "--jobs", job)

    def busy(self):
        return bool(self.ask("squeue", "--noheader"))

    def processes(self):
        """The daemons and all that any job has started, even orphans: each has inherited our SLURM_CONF."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.environ().get("SLURM_CONF") == self.environment["SLURM_CONF"]:
                    found.append(process)
        return found

    def strays(self):
        found = []
        for process in self.processes():
            with suppress(psutil.Error):
                if not process.name().startswith("slurm"):
                    found.append(" ".join(process.cmdline()))
        return found

    def listening(self):
        found = set()
        for process in self.processes():
            with suppress(psutil.Error):
                found |= {link.laddr.ip for link in process.net_connections() if link.status == "LISTEN"}
        return found

    def until(self, condition, limit=300):
        end = time.monotonic() + limit
        while not condition():
            assert time.monotonic() < end, f"waited for {limit} s, with these running: {self.strays()}"
            time.sleep(0.1)

    def kill_all(self):
        while left := self.processes():
            for process in left:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            time.sleep(0.1)


def why_not():
    if os.geteuid():
        return "only root can start this Slurm"
    # Slurm listens at the address of the host's name, and this one would run anybody's job as root.
    with suppress(OSError):
        if ipaddress.ip_address(socket.gethostbyname(socket.gethostname())).is_loopback:
            return None
    return "the host's name is not a loopback address, so other machines could reach this Slurm"


@pytest.fixture(scope="session")
def daemons(tmp_path_factory):
    if missing := [name for name in PROGRAMS if not shutil.which(name, path=PATH)]:
        pytest.skip(f"Slurm is not installed: there is no {missing[0]}")
    if reason := why_not():
        pytest.fail(f"Slurm is installed, but was not started: {reason}")
    slurm = Slurm(folder := tmp_path_factory.mktemp("slurm"))
    for name in "state", "spool":
        (folder / name).mkdir()
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        ports = first.getsockname()[1], second.getsockname()[1]
    template, host = Path(__file__).with_name("slurm.conf").read_text(), socket.gethostname().split(".")[0]
    (folder / "slurm.conf").write_text(template.format(host=host, ports=ports, folder=folder))
    with ExitStack() as stack:
        log, started = stack.enter_context((folder / "log").open("a")), []

        def ready():
            if any(daemon.poll() is not None for daemon in started):
                pytest.fail(f"Slurm is installed, but does not start: {(folder / 'log').read_text()[-500:]}")
            with suppress(AssertionError):
                return slurm.ask("sinfo", "--noheader", "--format=%T") == "idle"

        for name in "slurmctld", "slurmd":
            started.append(stack.enter_context(slurm.start(name, "-D", stdout=log, stderr=log, cwd=folder)))
            stack.callback(slurm.kill_all)
        slurm.until(ready)
        yield slurm


@pytest.fixture
def slurm(daemons, tmp_path, monkeypatch):
    """Jobs run in the test's folder. A test that fails shows their logs, and leaves no job to the next."""
    monkeypatch.chdir(tmp_path)
    yield daemons
    for log in [*tmp_path.glob("slurm-*.out"), daemons.folder / "log"]:
        print(f"{log.name}:\n{log.read_text()}")
    daemons.ask("scancel", "--partition=main")
    daemons.until(lambda: not daemons.busy())
