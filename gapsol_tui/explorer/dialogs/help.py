"""The help: the ideas, then each pane's own text and keys. The palette finds any key by its words."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.synonyms import synonyms
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW
from gapsol_tui.explorer.view import View
from gapsol_tui.plots import look
from gapsol_tui.toolkit.display import prose
from gapsol_tui.toolkit.fields import refusal
from gapsol_tui.toolkit.keys import Group, key_names, perform
from gapsol_tui.toolkit.page import Page
from gapsol_tui.toolkit.picker import Choice, Picker
from gapsol_tui.toolkit.themes import THEMES

_MOVES = (
    "up",
    "down",
    "left",
    "right",
    "home",
    "end",
    "pageup",
    "pagedown",
    "enter",
    "escape",
    "tab",
    "shift+tab",
)
IDEAS = {
    "The equation": (
        "ψ'' + (ω − A cos 2x)ψ − ψ³ = 0 describes a repulsive condensate in a lattice. With ω in a gap of "
        "the linear spectrum it has localised solutions: gap solitons. Almost every other solution "
        "collapses, that is, reaches infinity at a finite x, and this is what makes the solitons easy to "
        "list."
    ),
    "Code": (
        "A soliton is named by one symbol for each well. In gap L the symbols are −L…L. 0 is an empty "
        "well. Any other symbol i is a state with L − |i| nodes in its well, and has the sign of its "
        "leftmost lobe. In gap 1, the code 1,0,-1 is a hump, an empty well and an inverted hump. "
        "A cell with two wells also has lopsided states, with letters: 1a leans left and 1b right."
    ),
    "Strip": (
        "Launch a solution M wells before the code, with a tiny amplitude ε, along the direction in which "
        "small solutions grow. The orbits that pass through the wells as a given word of symbols says form "
        "a thin strip (an h-strip). One well later, all have collapsed but those in a few thinner strips, "
        "one for each next symbol. So the strips form a tree, and a code is a path down it."
    ),
    "Bracket": (
        "The values of ε that launch into a strip form an interval from l to r: its bracket. Each symbol "
        "picks a narrower bracket inside the last, as in bisection, and the K zeros after the code close "
        "in on the soliton's own ε. Press r to watch them narrow."
    ),
}


def help_page(groups: Sequence[Group], pane: object) -> Page:
    """It opens on `pane`. The keys that work everywhere follow that, and the ideas are above it."""
    ordered = sorted(groups, key=lambda group: group.owner is not pane)
    sections = [_section(title, text, ()) for title, text in IDEAS.items()]
    sections += [_section(group.title, group.help, group.bindings) for group in ordered]
    page = Page("Help", sections, "?", len(IDEAS))
    page.border_subtitle = prose(Text("above: the ideas · below: all other keys"))
    return page


def faults_page(path: Path, faults: Sequence[str]) -> Page:
    listed = Text("\n").join(map(refusal, faults))
    return Page(
        "Faults in config.toml", [Text(str(path), look.FAINT), listed, Text("Enter goes on without them.")]
    )


def _section(title: str, text: str, bindings: Iterable[Binding]) -> Text:
    rows = [Text.assemble((title, look.ACCENT)), *([Text(text)] if text else [])]
    rows += [
        Text.assemble((f"  {' '.join(key_names(key)):<13} ", look.STRONG), key.tooltip) for key in bindings
    ]
    return Text("\n").join(rows)


def palette(session: Session, groups: Sequence[Group], set_theme: Callable[[str], object]) -> Picker:
    """First what the footer offers, then the rest that works now, the other views' keys, and the arrows."""

    def rank(entry: tuple[Group, Binding]) -> tuple[bool, bool, bool]:
        group, binding = entry
        arrow = not set(binding.key.split(",")).isdisjoint(_MOVES)
        elsewhere = isinstance(group.owner, View) and group.title != session.state.front
        return arrow, elsewhere, not (binding.description or binding.action.startswith("select_view"))

    ordered = sorted(groups, key=lambda group: (group.title != session.state.front, group is groups[0]))
    if session.state.front == FIRST_VIEW:
        ordered.sort(key=lambda group: group.title not in ("Parameters", "Files"))
    choices = [
        Choice(
            f"{group.title}: {binding.tooltip}" if isinstance(group.owner, Pane) else binding.tooltip,
            key_names(binding)[0],
            partial(_run, session, group.owner, binding),
        )
        for group, binding in sorted(((group, key) for group in ordered for key in group.bindings), key=rank)
    ]
    choices += [
        Choice(f"Theme: {name} ({kind})", "", partial(set_theme, name)) for name, kind in THEMES.items()
    ]
    return Picker("Commands", choices, synonyms)


def _run(session: Session, owner: object, binding: Binding) -> None:
    """First bring about what the key itself would need."""
    if isinstance(owner, View):
        session.bring(owner.TITLE)
    if isinstance(owner, Pane) and any(key.tooltip == binding.tooltip for key in owner.KEYS):
        session.focus.move(owner)
    perform(owner, binding)
