"""Words for marks and verdicts."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.text import naming
from solver.analyses.stability import Link
from solver.model import Code

_MOST_LINKS = 4

Entry = tuple[str, str, str]
"""A mark, its style, and what it means."""


def legend(entries: Iterable[Entry]) -> Text:
    return Text("  ").join(
        Text.assemble((mark, style), (f" {name}", look.FAINT)) for mark, style, name in entries
    )


def flowed(entries: Text, width: int) -> list[Text]:
    """A legend on as many rows as it needs. No entry is parted."""
    rows: list[Text] = []
    for entry in entries.split("  "):
        if rows and len(rows[-1]) + 2 + len(entry) <= width:
            rows[-1] = Text.assemble(rows[-1], "  ", entry)
        else:
            rows.append(entry)
    return rows


def in_words(outcome: str, threshold: float | Decimal | None, room: int = 99) -> str:
    """A verdict as the screen names it, shortened to fit in `room` cells. Other outcomes stay as they are.

    Files and JSON say `exponential` and `oscillatory`.
    """
    (word, comma, rest), limit = outcome.partition(","), short_rate(threshold or 0)
    forms = {
        "stable": (f"stable to {limit}", f"stable {limit}", f"st. {limit}") if threshold else ("stable",),
        "exponential": ("unstable",),
        "oscillatory": ("unstable, oscillatory", "unst. osc.", "unst.osc"),
        "undecided": ("undecided", "undec."),
    }.get(word, (word,))
    return next((form for form in forms if len(form) <= room), forms[-1]) + comma + rest


def short_rate(rate: float | Decimal) -> str:
    """A threshold or a bound, like 1e-6 or 2.5e-4."""
    mantissa, exponent = f"{float(rate):.2e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def link_words(links: Sequence[Link], code: Code) -> str:
    """The first few unstable links, by their places and symbols."""
    named = [f"{a}–{b} ({naming.short_code(code[a - 1 : b])})" for a, b in links[:_MOST_LINKS]]
    more = f" and {len(links) - _MOST_LINKS:,} more" if len(links) > _MOST_LINKS else ""
    return f"unstable link{'s' * (len(links) > 1)} at places {', '.join(named)}{more}"
