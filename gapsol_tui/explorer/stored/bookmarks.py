"""Bookmarks, a file each, so that two explorers never lose each other's and one bad file costs no more."""

import hashlib
import json
from pathlib import Path

from gapsol_tui.explorer.state import Place
from gapsol_tui.explorer.stored import folder
from solver.errors import InputError

_KIND = "bookmark"


def add_bookmark(place: Place) -> None:
    keys = folder.place_keys(place)
    name = f"bookmarks/{hashlib.sha256(json.dumps(keys).encode()).hexdigest()[:16]}.json"
    folder.store(name, _KIND, keys, [place.problem])


def bookmarks() -> dict[Path, Place | str]:
    """Each file's place, or why it cannot be read; newest first."""
    found: dict[Path, Place | str] = {}
    for path in folder.stored("bookmarks/*.json"):
        try:
            found[path] = folder.place_from(folder.load(path, _KIND))
        except InputError as error:
            found[path] = str(error)
        except folder.DAMAGE:
            found[path] = "it is damaged"
    return found
