"""The CPU quotas of Linux's control groups, by which containers and login nodes limit a user."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_PROC = Path("/proc/self")
_QUOTA_FILES = {"cgroup2": ("cpu.max",), "cgroup": ("cpu.cfs_quota_us", "cpu.cfs_period_us")}


def cpu_quotas() -> Iterator[int]:
    """In CPUs, rounded up: that of this process's group, and that of each group above it, since all hold."""
    for folder, kind in _groups():
        # No limit is written "max" in version 2, and -1 in version 1.
        with suppress(OSError, ValueError):
            text = " ".join((folder / name).read_text() for name in _QUOTA_FILES[kind])
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:
                yield math.ceil(quota / period)


def _groups() -> Iterator[tuple[Path, str]]:
    ours = {}
    for line in _lines("cgroup"):
        match line.split(":", 2):
            case ["0", "", path]:
                ours["cgroup2"] = Path(path)
            case [_, controllers, path] if "cpu" in controllers.split(","):
                ours["cgroup"] = Path(path)
    for line in _lines("mountinfo"):
        match line.split(" "):
            case [_, _, _, root, mount, *_, "-", kind, _, _] if kind in ours:
                # A container mounts only its own part of the tree. The kernel writes a backslash as \134.
                top = root.replace(r"\134", "\\")
                if ours[kind].is_relative_to(top) and ".." not in ours[kind].parts:
                    group = ours[kind].relative_to(top)
                    yield from ((mount / level, kind) for level in (group, *group.parents))


def _lines(name: str) -> list[str]:
    try:
        return os.fsdecode((_PROC / name).read_bytes()).splitlines()
    except OSError:
        return []
