"""The user's `config.toml`. What is faulty in it is named and left out."""

import codecs
import os
import re
import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gapsol_tui.plots.markers import MARKERS
from gapsol_tui.toolkit.themes import THEMES
from solver.runtime import xdg_home

FORMAT = 1
_LARGEST = 32_000

Where = tuple[str, ...]
"""The tables that an entry is in, and its name."""


@dataclass
class Config:
    path: Path = Path()
    text: str = ""
    theme: str | None = None
    marker: str | None = None
    animate: bool = True
    """Whether the brackets are played after a solve."""
    keys: dict[Where, list[str]] = field(default_factory=dict)
    """Only the app knows its actions, so it checks these."""
    faults: list[tuple[int, str]] = field(default_factory=list)
    """Each after its line, or 0 if it has none."""

    def refuse(self, where: Where, reason: str) -> None:
        self.faults.append((self._line(where), reason))

    def complaints(self) -> list[str]:
        return [f"line {line}: {reason}" if line else reason for line, reason in sorted(self.faults)]

    def _line(self, where: Where) -> int:
        """`tomllib` keeps no positions: an entry starts after the longest head of the file that lacks it."""
        lines, lacking = self.text.split("\n"), 0
        for count in range(1, len(lines) + 1):
            try:
                entry = tomllib.loads("\n".join(lines[:count]))
                for name in where:
                    entry = entry[name]
                break
            except KeyError:
                lacking = count
            except tomllib.TOMLDecodeError:
                pass
        return lacking + 1


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    names = list(known)
    if close := get_close_matches(str(name).lower(), names, 3):
        return f"unknown {kind} {name!r}: did you mean {' or '.join(map(repr, close))}?"
    hint = f"choose from {', '.join(names)}" if len(names) < 25 else "docs/keys.md lists the names"
    return f"unknown {kind} {name!r}: {hint}"


def config_path() -> Path:
    return xdg_home("XDG_CONFIG_HOME", "~/.config") / "gapsol/config.toml"


def read_config(path: Path) -> Config:
    config = Config(path)
    if not (path.is_absolute() and os.path.lexists(path)):
        return config
    try:
        config.text = _text(path)
        _take(config, tomllib.loads(config.text))
    except tomllib.TOMLDecodeError as error:
        reason, _, place = str(error).rpartition(" (at ")
        line = int(found[0]) if (found := re.search(r"\d+", place)) else config.text.rstrip().count("\n") + 1
        hint = ' (text needs "straight quotes")' * (reason == "Invalid value")
        config.faults.append((line, f"{reason[:1].lower()}{reason[1:]}{hint}, so the file is not used"))
    except (OSError, ValueError, RecursionError) as error:
        config.faults.append((0, f"it cannot be read: {getattr(error, 'strerror', None) or error}"))
    return config


def _text(path: Path) -> str:
    """Only a comment needs more than ASCII, so a byte of another encoding is no reason to stop."""
    if path.stat().st_size > _LARGEST or not path.is_file():
        raise ValueError(f"it must be a file of at most {_LARGEST // 1000} kB")
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return re.sub("\r\n?", "\n", data.decode("utf-16" if wide else "utf-8-sig", "replace"))


def _take(config: Config, document: dict[str, Any]) -> None:
    def chosen(name: str, known: Collection[str]) -> str | None:
        value = document.get(name)
        if value is None or (isinstance(value, str) and value in known):
            return value
        config.refuse((name,), unknown(name, value, known))
        return None

    version = document.get("format", FORMAT)
    if type(version) is not int or version < 1:
        config.refuse(("format",), f"format must be {FORMAT}, not {version!r}")
    elif version > FORMAT:
        config.refuse(("format",), f"format {version} is from a newer gapsol, so the file is not used")
        return
    settings = "format", "theme", "marker", "animate", "keys"
    for name in document.keys() - settings:
        config.refuse((name,), unknown("setting", name, settings))
    config.theme, config.marker = chosen("theme", THEMES), chosen("marker", MARKERS)
    if isinstance(animate := document.get("animate", True), bool):
        config.animate = animate
    else:
        config.refuse(("animate",), f"animate must be true or false, without quotes, not {animate!r}")
    if isinstance(keys := document.get("keys", {}), dict):
        _take_keys(config, ("keys",), keys)
    else:
        config.refuse(("keys",), "keys must be a table, under a line [keys]")


def _take_keys(config: Config, table: Where, entries: dict[str, Any]) -> None:
    for name, value in entries.items():
        where, keys = (*table, name), value if isinstance(value, list) else [value]
        if isinstance(value, dict) and len(table) == 1:
            _take_keys(config, where, value)
        elif name in ("format", "theme", "animate") or (name == "marker" and str(value) in MARKERS):
            config.refuse(where, f"{name} must stand above [keys]")
        elif keys and all(isinstance(key, str) for key in keys):
            config.keys[where] = keys
        else:
            config.refuse(where, f'{name!r} needs a key in quotes, like "x", or a list of them')
