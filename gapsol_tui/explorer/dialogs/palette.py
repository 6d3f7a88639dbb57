"""Every action, found by its words."""

from collections.abc import Sequence
from functools import partial

from textual.binding import Binding

from gapsol_tui.explorer.panes.pane import Pane
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.view import View
from gapsol_tui.toolkit.keys import Group, key_names, perform
from gapsol_tui.toolkit.picker import Choice, Picker


def palette(session: Session, groups: Sequence[Group]) -> Picker:
    """Those of the view in front come first."""
    ordered = sorted(groups, key=lambda group: group.title != session.state.front)
    choices = [
        Choice(
            f"{group.title}: {binding.tooltip}" if isinstance(group.owner, Pane) else binding.tooltip,
            key_names(binding)[0],
            partial(_run, session, group.owner, binding),
        )
        for group in ordered
        for binding in group.bindings
    ]
    return Picker("Commands", choices)


def _run(session: Session, owner: object, binding: Binding) -> None:
    """First bring about what the key itself would need."""
    if isinstance(owner, View):
        session.bring(owner.TITLE)
    if isinstance(owner, Pane) and binding in owner.KEYS:
        session.focus.move(owner)
    perform(owner, binding)
