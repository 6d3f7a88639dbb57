"""The disk cache of coded regions: a file for each family of equations. Trouble with it is no error."""

import functools
import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

from solver.equation import Equation

VERSION = 1
"""Raise it when the layout changes. A change in the code behind the verdicts renames the files by itself."""

Verdicts = dict[str, bool]
_MOST_VERDICTS = 50_000


def folders() -> list[Path]:
    """Beside the compiled kernels, in the same order."""
    from solver.flow.compiling import cache_folders

    return [folder.with_name("regions") for folder in cache_folders()]


def load(equation: Equation) -> Verdicts:
    """What is stored for this equation's harmonics, g and quintic term."""
    for folder in folders():
        with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
            stored = json.loads((folder / _name(equation)).read_bytes())
            if stored == _document(equation, stored["verdicts"]):
                return dict(stored["verdicts"])
    return {}


def save(equation: Equation, verdicts: Verdicts) -> None:
    """Add to what is stored, and forget the oldest. Of two writers at once, one's additions may be lost."""
    kept = dict(list((load(equation) | verdicts).items())[-_MOST_VERDICTS:])
    name, text = _name(equation), json.dumps(_document(equation, kept))
    for folder in folders():
        draft = folder / f"{name}.{os.urandom(6).hex()}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_text(text, encoding="ascii")
            draft.replace(folder / name)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()


def _family(equation: Equation) -> str:
    return f"harmonics {list(equation.harmonics)}, g {list(equation.g)}, quintic {equation.quintic!r}"


def _name(equation: Equation) -> str:
    return f"v{VERSION}-{_digest(_family(equation) + _test_source())[:24]}.json"


@functools.cache
def _test_source() -> str:
    try:
        package = Path(__file__).parent.parent
        sources = [package / "evidence.py", *package.glob("islands/*.py"), *package.glob("strips/*.py")]
        return "".join(source.read_text(encoding="utf-8") for source in sorted(sources))
    except OSError:
        return ""


def _document(equation: Equation, verdicts: Verdicts) -> dict[str, object]:
    checksum = _digest(json.dumps(verdicts))
    return {"format": VERSION, "family": _family(equation), "sha256": checksum, "verdicts": verdicts}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
