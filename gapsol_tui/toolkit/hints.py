"""Hints that name the keys which the user has bound. A hint is written with the usual key."""

import re

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.toolkit.terminal import running_app


def bound(usual: str, owner: object = None) -> str:
    """The key that now does what `usual` does by default: in `owner`, or else in the view in front."""
    lookup = getattr(running_app(), "bound", None)
    return str(lookup(usual, owner)) if lookup else usual


def spelt(sentence: str, owner: object = None) -> str:
    """One of our own sentences, with the bound key for each usual one in angle brackets: `Press ‹B›`."""
    return re.sub("‹(.+?)›", lambda found: bound(found[1], owner), sentence)


def hint(usual: str, action: str) -> Text:
    """A key and a word or two, as in the footer."""
    return Text.assemble((bound(usual), look.ACCENT), (f" {action}", look.FAINT))
