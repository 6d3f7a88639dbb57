"""How to add an optional package to this very installation."""

import shlex
import sys
from contextlib import suppress
from pathlib import Path


def install_hint(*packages: str) -> str:
    """The command for it. A bare `pip` may belong to another Python, and uv's and pipx's have none."""
    prefix, python, names = Path(sys.prefix), shlex.quote(sys.executable), " ".join(packages)
    if (prefix / "pipx_metadata.json").is_file():
        return f"run `pipx inject {shlex.quote(prefix.name)} {names}`"
    with suppress(OSError):
        if b"\nuv = " in (prefix / "pyvenv.cfg").read_bytes():
            return f"run `uv pip install --python {python} {names}`"
    return f"run `{python} -m pip install {names}`"
