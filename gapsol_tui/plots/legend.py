"""Words for marks and verdicts."""

from collections.abc import Iterable

from rich.text import Text

from gapsol_tui.plots import look

Entry = tuple[str, str, str]
"""A mark, its style, and what it means."""


def legend(entries: Iterable[Entry]) -> Text:
    return Text("  ").join(
        Text.assemble((mark, style), (f" {name}", look.FAINT)) for mark, style, name in entries
    )


def in_words(outcome: str) -> str:
    """A verdict as the screen names it. Files and JSON say `exponential`."""
    return outcome.replace("exponential", "unstable")
