"""The keys that `config.toml` puts in place of the usual ones."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from textual.binding import Binding
from textual.keys import Keys

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.stored.config import Config, Where, unknown
from gapsol_tui.explorer.view import View
from gapsol_tui.toolkit.keys import Group, Key, key_names

_OTHER_NAMES = {"esc": "escape", "return": "enter", "↑": "up", "↓": "down", "←": "left", "→": "right"}
_OTHER_NAMES |= {",": "comma", " ": "space", "slash": "/"}
_NAMED = {key.value for key in Keys if re.fullmatch(r"(ctrl\+)?(shift\+)?[a-z]\w*", key.value)}
_NAMED -= {"ctrl+h", "ctrl+i", "ctrl+m"}  # A terminal sends them as Backspace, Tab and Enter.
_YIELDING = {
    "type_options",
    "verify",
    "save_certificate",
    "check_certificate",
    "equation",
    "shift(-1)",
    "shift(1)",
}
"""Actions that are newer than some config.toml, which may have given their key to another."""
_FORMER_NAMES = {"history (": "travel (", "history )": "travel )"}


class _Action(NamedTuple):
    group: Group
    binding: Binding

    @property
    def key(self) -> Key:
        return self.group.owner, self.binding

    def meets(self, other: "_Action") -> bool:
        """Whether both can be live at once: only one pane has the focus, and one view is in front."""
        both = self, other
        return self.group.owner is other.group.owner or not (
            all(isinstance(each.group.owner, View) for each in both) or all(each.focused for each in both)
        )

    @property
    def focused(self) -> bool:
        return isinstance(self.group.owner, Pane) and self.binding in self.group.owner.KEYS

    @property
    def fixed(self) -> bool:
        """Whether it works among typed text, where a letter could not stand for it."""
        return self.focused and isinstance(self.group.owner, Pane) and self.group.owner.typing


def table_name(group: Group) -> str:
    return group.title.lower().replace(" ", "-")


def action_name(binding: Binding) -> str:
    """Actions that differ only by an argument are told apart by their usual key."""
    method, _, arguments = binding.action.partition("(")
    usual = key_names(binding)[0]
    return f"{method} {usual if usual.isascii() else binding.key.split(',')[0]}" if arguments else method


def action_names(binding: Binding) -> set[str]:
    """All that config.toml may call it."""
    name = action_name(binding)
    return {name, _FORMER_NAMES.get(name, name)}


class Keymap:
    def __init__(self) -> None:
        self._new: dict[Key, Binding] = {}

    def keys(self, keys: Iterable[Key]) -> list[Key]:
        return [(key[0], self._new.get(key, key[1])) for key in keys] if self._new else list(keys)

    def groups(self, groups: Iterable[Group]) -> list[Group]:
        return [
            group._replace(bindings=tuple(self._new.get((group.owner, old), old) for old in group.bindings))
            for group in groups
        ]

    def bound(self, usual: str, owners: Sequence[object]) -> str:
        """The key in place of a usual one: in the first of `owners` to have it, or outside the views."""
        found = {owner: new for (owner, old), new in self._new.items() if usual in key_names(old)}
        for owner in (*owners, *sorted(found, key=lambda owner: isinstance(owner, View))):
            if owner in found:
                return usual if usual in (names := key_names(found[owner])) else names[0]
        return usual

    def load(self, config: Config, groups: Sequence[Group]) -> None:
        """An entry with a fault is refused whole, and its action keeps the usual key."""
        actions = [_Action(group, binding) for group in groups for binding in group.bindings]
        actions = [action for action in actions if not action.fixed]
        wishes: dict[_Action, tuple[Where, list[str]]] = {}
        for where, written in sorted(config.keys.items(), key=lambda entry: len(entry[0])):
            try:
                wishes |= dict.fromkeys(_named(where, actions), (where, [*map(_key, written)]))
            except ValueError as error:
                config.refuse(where, str(error))
        taken = {key for _, keys in wishes.values() for key in keys}
        for action in actions:
            if action.binding.action in _YIELDING and action.binding.key in taken:
                wishes.setdefault(action, ((), []))
        # All at once, so that two keys can be swapped. A refusal restores a key, which may clash in turn.
        while clash := _clash(wishes, actions):
            config.refuse(*clash)
            wishes = {action: wish for action, wish in wishes.items() if wish[0] != clash[0]}
        new = {action: replace(action.binding, key=",".join(keys)) for action, (_, keys) in wishes.items()}
        for action in actions:
            self._new[action.key] = replace(new.get(action, action.binding), key_display=_shown(action, new))


def _named(where: Where, actions: list[_Action]) -> list[_Action]:
    _, *table, name = where
    if table:
        tables = dict.fromkeys(table_name(action.group) for action in actions)
        if table[0].lower() not in tables:
            raise ValueError(unknown("pane or view", table[0], tables))
        actions = [action for action in actions if table_name(action.group) == table[0].lower()]
    if found := [action for action in actions if name in action_names(action.binding)]:
        return found
    raise ValueError(unknown("action", name, dict.fromkeys(action_name(each.binding) for each in actions)))


def _key(written: str) -> str:
    """Textual's name for it."""
    name = written if len(written) == 1 else written.lower()
    name = _OTHER_NAMES.get(name, name)
    if name in ("ctrl+c", "ctrl+q"):
        raise ValueError(f"{written!r} always quits")
    if name == "comma" or name in _NAMED or (len(name) == 1 and "!" <= name <= "~"):
        return next(iter(Binding.make_bindings([Binding(name, "")]))).key
    raise ValueError(f'unknown key {written!r}: write it like "x", "X", "ctrl+s", "f5" or "pageup"')


def _clash(
    wishes: dict[_Action, tuple[Where, list[str]]], actions: list[_Action]
) -> tuple[Where, str] | None:
    for action, (where, keys) in reversed(wishes.items()):
        for other in actions:
            taken = wishes[other][1] if other in wishes else other.binding.key.split(",")
            for key in set(keys).intersection(taken):
                usual = all(key in each.binding.key.split(",") for each in (action, other))
                if other is not action and not usual and action.meets(other):
                    written, name = key_names(Binding(key, ""))[0], action_name(other.binding)
                    return where, f"{written!r} is already {name!r} in [keys.{table_name(other.group)}]"
    return None


def _shown(action: _Action, new: dict[_Action, Binding]) -> str | None:
    """One hint in the footer may stand for several actions, as `{ }` does."""
    method, shown = action.binding.action.partition("(")[0], action.binding.key_display
    changes = {
        key_names(other.binding)[0]: key_names(binding)[0]
        for other, binding in new.items()
        if other.group.owner is action.group.owner and other.binding.action.partition("(")[0] == method
    }
    if not (shown and changes):
        return shown
    parts = [changes.get(part, part) for part in (shown.split() if " " in shown else shown)]
    return " ".join(parts) if len(parts) in (2, 4) and not shown.isalpha() else None
