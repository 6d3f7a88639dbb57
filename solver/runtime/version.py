"""Which gapsol this is."""

import functools
import hashlib
from contextlib import suppress
from pathlib import Path

from solver import __version__

PROGRAM = f"gapsol {__version__}"


@functools.cache
def source_digest() -> str:
    """A digest of the version and all the solver's source. It tells apart two states of one version."""
    package, digest = Path(__file__).parents[1], hashlib.sha256(PROGRAM.encode())
    for source in sorted(package.rglob("[!.]*.py")):
        with suppress(OSError):
            digest.update(source.read_bytes())
    return digest.hexdigest()
