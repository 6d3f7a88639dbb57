"""Which source files a module depends on."""

import ast
import functools
import hashlib
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import resolve_name
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^[ \t]*((?:from (?:solver|\.)\S* )?import (?:\([^)]*\)|.*))", re.MULTILINE)
"""Only these statements are parsed: whole files would slow every start."""


def module_digest(module: str) -> bytes:
    """A digest of a module's source and of all that it imports from this package, in any form."""
    digests, waiting = {}, [module]
    while waiting:
        if (name := waiting.pop()) not in digests:
            digests[name], imported = _read(name)
            waiting += imported
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).digest()


def _files(module: str) -> list[Path]:
    """A package's stub tells where its names come from."""
    stem = _ROOT / module.replace(".", "/")
    paths = stem.with_suffix(".py"), stem / "__init__.py", stem / "__init__.pyi"
    return [path for path in paths if path.is_file()]


@functools.cache
def _read(module: str) -> tuple[bytes, list[str]]:
    files = _files(module)
    source = b"\n".join(path.read_bytes() for path in files)
    package = module if files and files[0].stem == "__init__" else module.rpartition(".")[0]
    imported: list[str] = []
    for statement in _IMPORT.findall(source):
        with suppress(SyntaxError):  # A sentence may begin with "import".
            imported += _modules(ast.parse(statement).body[0], package)
    return hashlib.sha256(source).digest(), [name for name in imported if name.split(".")[0] == "solver"]


def _modules(statement: ast.stmt, package: str) -> Iterator[str]:
    if isinstance(statement, ast.Import):
        yield from (alias.name for alias in statement.names)
    elif isinstance(statement, ast.ImportFrom):
        base = resolve_name("." * statement.level + (statement.module or ""), package)
        is_package = (_ROOT / base.replace(".", "/")).is_dir()
        for name in (f"{base}.{alias.name}" for alias in statement.names):
            yield name if is_package and _files(name) else base
