"""Writing a file so that its name holds either all of the new contents or what it held before."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from solver.errors import InputError


class ExistsError(InputError):
    """The file is there already, and overwriting was not allowed."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{str(path)!r} exists: choose another name, or allow overwriting", "output")


def check_writable(path: Path, *, overwrite: bool = False) -> None:
    """Raise now, before any long work, what `atomic_write` would raise for this name."""
    with _explained(path):
        target = _target(path)
        # Only trying tells: permission bits know nothing of read-only mounts or a file server's rules.
        probe = _temporary(target)
        probe.touch(exist_ok=False)
        probe.unlink()
        if target.exists() and not overwrite:
            raise ExistsError(path)


@contextmanager
def atomic_write(path: Path, *, overwrite: bool = False) -> Iterator[BinaryIO]:
    """A new file that takes the name `path` when the block ends well, and vanishes otherwise."""
    with _explained(path):
        target = _target(path)
        temporary = _temporary(target)
        try:
            with temporary.open("xb") as file:
                with suppress(OSError):  # There may be no old file, or no modes on this file system.
                    shutil.copymode(target, temporary)
                yield file
                file.flush()
                os.fsync(file.fileno())
            if overwrite:
                temporary.replace(target)
            elif not _claim(temporary, target):
                raise ExistsError(path)
        finally:
            with suppress(OSError):
                temporary.unlink()


def _target(path: Path) -> Path:
    """The file that `path` leads to, so that a symbolic link is written through and not replaced."""
    target = Path(os.path.realpath(path))
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        if not target.parent.is_dir():
            raise _refusal(path, "its folder does not exist", "create it, or choose another") from None
        return target
    if not stat.S_ISREG(mode):
        raise _refusal(path, "it is not an ordinary file", "choose another name")
    if not os.access(target, os.W_OK):
        raise _refusal(path, "it is read-only", "choose another name")
    return target


def _temporary(target: Path) -> Path:
    return target.with_name(f".gapsol-{secrets.token_hex(6)}.tmp")


def _claim(temporary: Path, target: Path) -> bool:
    """Give the file its name unless that is taken. A link, unlike a rename, fails on a taken name."""
    try:
        os.link(temporary, target)
    except OSError:
        if target.exists():
            return False
        temporary.replace(target)  # This file system has no hard links.
    return True


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _refusal(path, (error.strerror or str(error)).lower(), "choose another place") from error


def _refusal(path: Path, cause: str, remedy: str) -> InputError:
    return InputError(f"cannot write {str(path)!r} ({cause}): {remedy}", "output")
