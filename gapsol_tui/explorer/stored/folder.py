"""Where the explorer's files live, and what they all have. Nothing is locked: each is written and renamed."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gapsol_tui.explorer.state import Place, Problem
from solver.errors import InputError
from solver.model import TERMS, Equation, Settings, format_code, parse_word
from solver.runtime import atomic_write, private_folder, xdg_home

FORMAT = 2
"""Format 1 has only sums of cosines. It is written where it is enough, so that older releases read it."""
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError)
"""What reading a damaged document can raise."""

Document = Mapping[str, Any]


def folders(writing: bool = False) -> Iterator[Path]:
    """The user's own folder and then, for a home that is read-only or missing, a temporary one."""
    if chosen := os.environ.get("GAPSOL_STATE"):
        yield Path(chosen)
        return
    home = xdg_home("XDG_STATE_HOME", "~/.local/state")
    if home.is_absolute():
        yield home / "gapsol"
    if private := private_folder(create=writing):
        yield private / "state"


def store(name: str, kind: str, document: Document, problems: Iterable[Problem]) -> None:
    """Write in the first folder that takes it. Raises the first refusal if none does.

    `problems` are all that the document holds.
    """
    version = 1 if all(problem.equation.is_cosine_sum for problem in problems) else FORMAT
    refusals = []
    for folder in folders(writing=True):
        with suppress(OSError):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        try:
            with atomic_write(folder / name, overwrite=True) as file:
                file.write(json.dumps({"format": version, "kind": kind, **document}, indent=1).encode())
            return
        except InputError as error:
            refusals.append(str(error).rpartition(":")[0])
    raise InputError(
        f"{next(iter(refusals), 'there is no home')}: set GAPSOL_STATE to a folder that can be written"
    )


def stored(pattern: str) -> list[Path]:
    """The files with such a name in any of the folders, newest first."""
    found = []
    for folder in folders():
        with suppress(OSError):
            found += [(path.stat().st_mtime_ns, path) for path in folder.glob(pattern)]
    return [path for _, path in sorted(found, reverse=True)]


def load(path: Path, kind: str) -> Document:
    try:
        document = json.loads(path.read_bytes())
        version = document["format"] if document["kind"] == kind else None
    except OSError as error:
        raise InputError((error.strerror or str(error)).lower()) from None
    except DAMAGE:
        version = None
    if not isinstance(version, int):
        raise InputError("it is damaged")
    if version > FORMAT:
        raise InputError(f"it is in format {version}, from a newer gapsol")
    return dict(document)


def problem_keys(problem: Problem) -> Document:
    """Every number is text, so that none is rounded."""
    equation, settings = problem.equation, problem.settings
    return {
        "equation": {
            **{name: repr(getattr(equation, name)) for name in ("omega", "A")},
            **{
                term.name: term.text(equation)
                for term in TERMS
                if term.always_stored or not equation.is_cosine_sum
            },
        },
        "node": format_code(problem.node),
        "settings": {name: str(value or "auto") for name, value in vars(settings).items()},
        "depth": problem.depth,
    }


def problem_from(keys: Document) -> Problem:
    node = parse_word(keys["node"]) if keys["node"] else ()
    return Problem(Equation(**keys["equation"]), node, Settings(**keys["settings"]), bool(keys["depth"]))


def place_keys(place: Place) -> Document:
    return {**problem_keys(place.problem), "view": place.front}


def place_from(keys: Document) -> Place:
    return Place(problem_from(keys), str(keys["view"]))
