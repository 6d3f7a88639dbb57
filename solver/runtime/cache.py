"""Where caches live. Any trouble with one means computing again, and is no error.

Nothing is locked: a file is written under a name of its own and then renamed, which works on any shared disk.
"""

import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def cache_folders(kind: str, writing: bool = False) -> Iterator[Path]:
    """The places for one kind of file: the user's cache, then the installation, then a temporary folder."""
    if chosen := os.environ.get("GAPSOL_CACHE"):
        yield Path(chosen) / kind
        return
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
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


def write_cached(kind: str, name: str, contents: bytes) -> None:
    """Store a file in the first place that takes it."""
    for folder in cache_folders(kind, writing=True):
        draft = folder / f"{name}.{os.urandom(6).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(contents)
            draft.replace(folder / name)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()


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
