"""The help: the ideas, then each pane's own text and keys. The palette finds any key by its words."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from textwrap import wrap

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.synonyms import synonyms
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW
from gapsol_tui.explorer.view import View
from gapsol_tui.plots import look
from gapsol_tui.toolkit.fields import refusal
from gapsol_tui.toolkit.focus import inner_width
from gapsol_tui.toolkit.hints import bound, spelt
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
_INDENT = 16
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
        "in on the soliton's own ε. Press ‹r› to watch them narrow."
    ),
}


class HelpPage(Page):
    """Three pages: that of `owners`, the ideas, and every key."""

    KEYS = (
        Binding("tab,right,l", "leaf(1)", "more help"),
        Binding("shift+tab,left,h", "leaf(-1)"),
        *Page.KEYS[:-1],
        Binding("escape,q,enter,f1", "close", "close"),
    )

    def __init__(self, groups: Sequence[Group], owners: Sequence[object]) -> None:
        own = [group for owner in owners for group in groups if group.owner is owner]
        here = [_section(group) for group in own]
        if isinstance(pane := owners[0], Pane) and pane.GLOSSARY:
            here[:0] = [Text(pane.hint(), look.STRONG)]
            here.append(_table(pane.GLOSSARY))
        ideas = [_section(Group(title, text, None, ())) for title, text in IDEAS.items()]
        self._pages = {own[0].title: here, "The ideas": ideas, "All keys": [*map(_section, groups)]}
        super().__init__("Help", here, bound("?"))
        self._leaf = 0
        self.action_leaf(0)

    def action_leaf(self, step: int) -> None:
        self._leaf = (self._leaf + step) % len(self._pages)
        self.border_title = Text("Help ").append_text(
            Text().join(
                Text(f" {title} ", look.CURSOR if k == self._leaf else "not bold")
                for k, title in enumerate(self._pages)
            )
        )
        self.rewrite(list(self._pages.values())[self._leaf])
        self.action_scroll(-self._top)


def faults_page(path: Path, faults: Sequence[str]) -> Page:
    listed = Text("\n").join(map(refusal, faults))
    return Page(
        "Faults in config.toml", [Text(str(path), look.FAINT), listed, Text("Enter goes on without them.")]
    )


def _section(group: Group) -> Text:
    keys = _table((" ".join(key_names(key)), key.tooltip) for key in group.bindings)
    rows = Text.assemble((group.title, look.ACCENT)), Text(spelt(group.help, group.owner)), keys
    return Text("\n").join(filter(None, rows))


def _table(rows: Iterable[tuple[str, str]]) -> Text:
    room = max(inner_width() - _INDENT, 20)
    return Text("\n").join(
        Text.assemble((f"  {name:<{_INDENT - 3}} ", look.STRONG), f"\n{' ' * _INDENT}".join(wrap(text, room)))
        for name, text in rows
    )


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
