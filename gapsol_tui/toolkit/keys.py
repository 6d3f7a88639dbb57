"""Textual's bindings, acted on at once.

Textual passes a key through several queues, so keys that arrive together, as they do over a slow link, would
reach the pane that had the focus before. Here each is finished before the next.
"""

from collections.abc import Iterable
from typing import NamedTuple

from textual import actions, events
from textual.binding import Binding
from textual.keys import key_to_character

Key = tuple[object, Binding]
"""A binding, after the owner of its `action_` method."""

_WRITTEN = {
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
    "escape": "esc",
    "plus": "+",
    "minus": "-",
    "slash": "/",
}


class Group(NamedTuple):
    """The keys of one owner, for the help and the palette."""

    title: str
    help: str
    owner: object
    bindings: tuple[Binding, ...]


def owned(owner: object, bindings: Iterable[Binding]) -> list[Key]:
    return [(owner, binding) for binding in bindings]


def press(event: events.Key, keys: Iterable[Key]) -> bool:
    """Perform the first that is bound to this key, and say whether there was one."""
    for owner, binding in keys:
        if event.key in binding.key.split(","):
            perform(owner, binding)
            return True
    return False


def perform(owner: object, binding: Binding) -> None:
    _, name, arguments = actions.parse(binding.action)
    getattr(owner, f"action_{name}")(*arguments)


def key_names(binding: Binding) -> list[str]:
    """Its keys, as they are written on a keyboard."""

    def written(key: str) -> str:
        *held, name = key.split("+")
        character = key_to_character(name) or " "
        return "+".join([*held, _WRITTEN.get(name) or (character if "!" <= character <= "~" else name)])

    return [written(key) for key in binding.key.split(",")]
