"""What every view of the main pane has."""

from collections.abc import Callable, Mapping
from typing import Any

from rich.text import Text

from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.worker.protocol import Failure, Job, T
from gapsol_tui.plots import look


class View(Pane):
    """A pane that is shown the state, and offered keys, only while it is in front. It has its own channel."""

    OUTPUT = "-o"
    """The flag with which its `command` saves a file."""

    def on_resize(self) -> None:
        if self.display:
            self.show(self.state)

    def ask(
        self, job: Job[T], on_item: Callable[[T], object], on_end: Callable[[Failure | None], object]
    ) -> None:
        """Run a job in the worker, in place of this view's last one."""
        self.session.link.submit(self.TITLE, job, on_item, on_end)

    def command(self) -> list[str] | None:
        """The arguments of the `gapsol` command that reproduces what is in view, or None if nothing is."""
        return None

    def choices(self) -> dict[str, object]:
        """What the user has chosen here, as JSON values for the saved state."""
        return {}

    def restore(self, choices: Mapping[str, Any]) -> None:
        """Take up saved `choices`, before the first `show`. A damaged one may raise."""

    def drop(self) -> None:
        """Cancel this view's job. Nothing more is heard of it."""
        self.session.link.cancel(self.TITLE)

    def leave(self) -> None:
        """Called when another view comes to the front; `show` is called on the way back."""
        self.drop()


def absence(state: State) -> Text:
    """Why there is no soliton to work on."""
    if state.failure:
        return Text(f"{look.WRONG} {state.failure.message}", look.BAD)
    if state.current and not state.current.soliton:
        return Text(
            "Zeros alone are the empty lattice, ψ = 0.\n\nMove to any other symbol to put a state in a well."
        )
    return Text("Solving…")
