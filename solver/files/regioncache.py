"""The disk cache of coded regions: a file for each family of equations. Trouble with it is no error."""

import hashlib
import json
from contextlib import suppress

from solver.model.equation import Equation
from solver.runtime.cache import read_cached, write_cached
from solver.version import source_digest

VERSION = 1
"""Raise it when the layout changes. Any change in the solver's source renames the files by itself."""

Verdicts = dict[str, bool]
_MOST_VERDICTS = 50_000


def load(equation: Equation) -> Verdicts:
    """What is stored for this equation's further terms."""
    for contents in read_cached("regions", _name(equation)):
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            stored = json.loads(contents)
            if stored == _document(equation, stored["verdicts"]):
                return dict(stored["verdicts"])
    return {}


def save(equation: Equation, verdicts: Verdicts) -> None:
    """Add to what is stored, and forget the oldest. Of two writers at once, one's additions may be lost."""
    kept = dict(list((load(equation) | verdicts).items())[-_MOST_VERDICTS:])
    write_cached("regions", _name(equation), json.dumps(_document(equation, kept)).encode())


def _family(equation: Equation) -> str:
    return repr(equation.terms)


def _name(equation: Equation) -> str:
    return f"v{VERSION}-{_digest(_family(equation) + source_digest())[:24]}.json"


def _document(equation: Equation, verdicts: Verdicts) -> dict[str, object]:
    checksum = _digest(json.dumps(verdicts))
    return {"format": VERSION, "family": _family(equation), "sha256": checksum, "verdicts": verdicts}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
