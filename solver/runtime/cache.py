"""Where caches live. Any trouble with one means computing again, and is no error.

A file is written under a name of its own and then renamed, which works on any shared disk. Locks only
save work, and nothing depends on them.
"""

import fcntl
import os
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_PATIENCE_SECONDS = 20.0


def xdg_home(variable: str, default: str) -> Path:
    """A relative path is ignored, as XDG specifies. The result is relative only if the user has no home."""
    chosen = Path(os.environ.get(variable, ""))
    return chosen if chosen.is_absolute() else Path(os.path.expanduser(default))


def cache_folders(kind: str, writing: bool = False) -> Iterator[Path]:
    """The places for one kind of file: the user's cache, then the installation, then a temporary folder."""
    if chosen := os.environ.get("GAPSOL_CACHE"):
        yield Path(chosen) / kind
        return
    home = xdg_home("XDG_CACHE_HOME", "~/.cache")
    if home.is_absolute():
        yield home / "gapsol" / kind
    yield _PACKAGE / "__pycache__" / kind
    if private := private_folder(create=writing):
        yield private / kind


def read_cached(kind: str, name: str) -> Iterator[bytes]:
    """Each stored copy of a file. The caller checks that it is whole."""
    for folder in cache_folders(kind):
        with suppress(OSError):
            yield (folder / name).read_bytes()


def write_cached(kind: str, name: str, contents: bytes) -> Path | None:
    """Store a file in the first folder that takes it, and return that."""
    for folder in cache_folders(kind, writing=True):
        draft = folder / f"{name}.{os.urandom(6).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(contents)
            draft.replace(folder / name)
            return folder
        except OSError:
            _remove(draft)
    return None


@contextmanager
def taking_turns(kind: str, name: str, wait: bool = True) -> Iterator[bool]:
    """A block for making a file. It gets False if another process is making the same, or none can be stored.

    With `wait`, it starts when the other process has finished, or seems to hang.
    """
    with ExitStack() as stack:
        ours = False
        for folder in cache_folders(kind, writing=True):
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                path = folder / f"{name}.lock"
                lock = stack.enter_context(path.open("ab"))
                if ours := _locked(lock.fileno(), _PATIENCE_SECONDS if wait else 0):
                    stack.callback(_remove, path)
                break
        yield ours


def _locked(file: int, patience: float) -> bool:
    end = time.monotonic() + patience
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= end:
                return False
            time.sleep(0.02)
            continue
        except OSError:
            pass  # This file system has no locks.
        return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def private_folder(create: bool) -> Path | None:
    """Kernels are code, so a folder that anyone else could have written to is never used."""
    folder = Path(os.environ.get("TMPDIR") or "/tmp") / f"gapsol-{os.getuid()}"
    with suppress(OSError):
        if create:
            folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return None
