"""What every view of the main pane has: its options, and the life of its job in the worker."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.cli.record import Options
from gapsol_tui.cli.saving import Destination
from gapsol_tui.explorer.options_form import OptionsForm
from gapsol_tui.explorer.pane import Pane
from gapsol_tui.explorer.proofs import proof_arguments
from gapsol_tui.explorer.session import STOPPED as SOLVE_STOPPED
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.worker.protocol import Failure, Job, T
from gapsol_tui.plots import look
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.plot import Plot
from solver.model import Progress

Ending = Callable[[Failure | None], object]

STOPPED = Failure("Stopped. Press ‹space› to start again.")
_JOB_KEYS = (
    Binding("x", "stop", tooltip="stop, and keep what has been found"),
    Binding("space", "again", tooltip="start again"),
)
_TYPING_KEY = Binding("F", "type_options", "options")


class View(Pane):
    """A pane that is shown the state, and offered keys, only while it is in front.

    A view says what is `wanted` for a state. When that order changes, its jobs are dropped and it is told
    to `start`. It is told to `paint` after every change of the state, the options or the job.
    """

    OUTPUT = "-o"
    """The flag with which its `command` saves a file."""
    CAPTION_ROWS = 1
    options: Options = Options()
    TYPED: tuple[str, ...] = ()
    """The options that can be typed, in a form or in the palette."""

    def __init_subclass__(cls, **arguments: Any) -> None:
        super().__init_subclass__(**arguments)
        labels = ", ".join(cls.options.entry(name).label for name in cls.TYPED)
        typing = [replace(_TYPING_KEY, tooltip=f"type the options: {labels}")] if labels else []
        cls.SHARED_KEYS = (*typing, *cls.SHARED_KEYS, *_JOB_KEYS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot = Plot(self.CAPTION_ROWS)
        self.order: Any = None
        self.progress: Progress | None = None
        """None unless the job is running. A view may put the job's own reports here."""
        self.failure: Failure | None = None
        """Why the job ended early: `STOPPED`, if the user stopped it."""
        self._aside = f"{self.TITLE} aside"

    def wanted(self, state: State) -> object:
        """All that the job depends on, or None if there is nothing to ask."""
        raise NotImplementedError

    def start(self, order: Any) -> None:
        """Forget the last answer, and `ask` for this one unless it is known."""
        raise NotImplementedError

    def paint(self) -> None:
        """Draw on `plot`."""

    def subject(self) -> list[str] | None:
        """The start of `command`, before the options' flags, or None if there is nothing to reproduce."""
        return None

    def compose(self) -> ComposeResult:
        yield self.plot

    def on_resize(self) -> None:
        if self.display:
            self.show(self.state)

    def show(self, state: State) -> None:
        if (order := self.wanted(state)) != self.order:
            self.drop()
            self.order, self.failure = order, None
            if order is not None:
                self.start(order)
        self.paint()

    def ask(self, job: Job[T], on_item: Callable[[T], object], on_end: Ending | None = None) -> None:
        """Run the view's job, in place of its last one."""

        def finish(failure: Failure | None) -> None:
            self.progress, self.failure = None, failure
            if on_end:
                on_end(failure)

        self.progress, self.failure = Progress("starting"), None
        self.session.link.submit(self.TITLE, job, self._painting(on_item), self._painting(finish))

    def ask_aside(self, job: Job[T], on_item: Callable[[T], object], on_end: Ending | None = None) -> None:
        """Run a short job beside it, such as a cursor's. It has no part in `progress` or `failure`."""
        ending = self._painting(on_end) if on_end else lambda _: None
        self.session.link.submit(self._aside, job, self._painting(on_item), ending)

    def drop(self) -> None:
        """Cancel this view's jobs. Nothing more is heard of them."""
        self.session.link.cancel(self.TITLE)
        self.session.link.cancel(self._aside)
        self.progress = None

    def leave(self) -> None:
        """Another view has come to the front. What is unfinished now is asked again on the way back."""
        if self.progress or self.session.link.running(self._aside):
            self.order = None
        self.drop()

    def action_stop(self) -> None:
        self.session.stop()
        if self.progress:
            self.session.link.cancel(self.TITLE)
            self.progress, self.failure = None, STOPPED
            self.paint()

    def action_again(self) -> None:
        self.drop()
        self.order = None
        if self.state.failure is SOLVE_STOPPED or self.state.cut_short:
            self.session.view(self.state.problem, self.state.opened)
        self.show(self.state)

    def action_toggle_option(self, name: str) -> None:
        self.choose(**{name: not getattr(self.options, name)})

    def action_type_options(self) -> None:
        def answer(**changes: Any) -> None:
            self.check(**changes)
            self.choose(**changes)

        self.session.focus.open(
            OptionsForm(f"Options: {self.TITLE}", Text(), self.in_force(), self.TYPED, answer)
        )

    def in_force(self) -> Options:
        """The `options`, with what the view has chosen for itself."""
        return self.options

    def check(self, **changes: Any) -> None:
        """Raise `InputError` if typed options do not go with the others, or with the state."""

    def choose(self, **changes: Any) -> None:
        """Change some of the `options`."""
        self.options = replace(self.options, **changes)
        self.show(self.state)

    def command(self) -> list[str] | None:
        """The arguments of the `gapsol` command that reproduces what is in view."""
        subject = self.subject()
        return [*subject, *self.options.arguments()] if subject else None

    def proving(self) -> list[str] | None:
        """The arguments of the `gapsol` command that proves what is in view."""
        soliton = self.state.current.soliton if self.state.current else None
        return proof_arguments(soliton.source) if soliton else None

    def saving(self, target: Destination, words: list[str]) -> Job[None] | None:
        """A job that writes the file of the command `words` from the worker's memory, if there is one."""
        return None

    def choices(self) -> dict[str, object]:
        """What the user has chosen here, as JSON values for the saved state."""
        return self.options.choices()

    def restore(self, choices: Mapping[str, Any]) -> None:
        """Take up saved `choices`, before the first `show`. A damaged one may raise."""
        self.options = self.options.from_choices({**self.options.choices(), **choices})

    def _painting(self, take: Callable[[T], object]) -> Callable[[T], None]:
        def take_and_paint(news: T) -> None:
            take(news)
            self.paint()

        return take_and_paint


def complaint(failure: Failure) -> Text:
    if failure is STOPPED or failure is SOLVE_STOPPED:
        return Text(spelt(failure.message), look.WARNING)
    return Text(f"{look.WRONG} {failure.message}", look.BAD)


def absence(state: State) -> Text:
    """Why there is no soliton to work on."""
    if state.failure:
        return complaint(state.failure)
    if state.current and not state.current.soliton:
        return Text(
            "Zeros alone are the empty lattice, ψ = 0.\n\nMove to any other symbol to put a state in a well."
        )
    return Text("Solving…")


def following(values: Sequence[T], value: T) -> T:
    """The next in a cycle, which any other value enters at its start."""
    return values[(values.index(value) + 1) % len(values)] if value in values else values[0]
