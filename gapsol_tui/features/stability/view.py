"""The linear spectrum about the soliton: a quick picture from a box, then the Evans function's verdict."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import View, absence
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.stability.job import box, verdict
from gapsol_tui.features.stability.plot import (
    BOX_WARNING,
    eigenvalue_texts,
    spectrum_legend,
    spectrum_plot,
    verdict_text,
)
from gapsol_tui.plots import look
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.rows import cut, lines
from solver.analyses.stability import DEFAULT_THRESHOLD, Stability
from solver.model import Progress

_THRESHOLDS = (DEFAULT_THRESHOLD, 1e-7, 1e-8, 1e-9, 1e-3, 1e-4, 1e-5)
_BOX_CHANNEL = "Stability box"
_STOPPED = Failure("Stopped. Space starts again.")


class StabilityView(View):
    TITLE = "Stability"
    HELP = (
        "Small perturbations grow as exp(λt). The first picture is a collocation spectrum on a box, which "
        "shows false instabilities. The verdict that replaces it counts the zeros of an Evans function on "
        "the whole line, down to a threshold. The plane of λ is turned, with Im λ across. The double "
        "eigenvalue at 0 is the free phase, and no instability."
    )
    SHARED_KEYS = (
        Binding("t", "threshold", "threshold", tooltip="take another threshold"),
        Binding("w", "toggle_box", "box", tooltip="show or hide the collocation spectrum"),
        Binding("i", "toggle_list", "list", tooltip="switch between the picture and the list of eigenvalues"),
        Binding("x", "stop", tooltip="stop"),
        Binding("space", "again", tooltip="start again after a stop"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._threshold, self._boxed, self._listing = DEFAULT_THRESHOLD, False, False
        self._asked: tuple[Problem, float] | None = None
        self._box: tuple[complex, ...] = ()
        self._news: Stability | Progress | Failure = Progress("starting")

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        problem = self.state.problem
        if not problem.code:
            return None
        threshold = ["--threshold", repr(self._threshold)] * (self._threshold != DEFAULT_THRESHOLD)
        box = ["--box"] * self._boxed
        return ["stability", *soliton_arguments(problem.equation, problem.code), *threshold, *box]

    def choices(self) -> dict[str, object]:
        return {"threshold": self._threshold, "box": self._boxed}

    def restore(self, choices: Mapping[str, Any]) -> None:
        self._threshold, self._boxed = (
            _THRESHOLDS[_THRESHOLDS.index(choices["threshold"])],
            bool(choices["box"]),
        )

    def show(self, state: State) -> None:
        soliton = state.current.soliton if state.current else None
        if not soliton:
            self.leave()
            self._plot.say(absence(state))
            return
        source = soliton.source
        if (source, self._threshold) != self._asked:
            self._asked, self._box = (source, self._threshold), ()
            known = self.session.verdicts.get(source.equation, source.code)
            if known and self._threshold == DEFAULT_THRESHOLD:
                self.drop()
                self._news = known
            else:
                self._news = Progress("starting")
                self.ask(
                    partial(verdict, source, self._threshold), partial(self._hear, soliton.L), self._finish
                )
            self.session.link.submit(_BOX_CHANNEL, partial(box, source), self._take_box, lambda _: None)
        self._paint()

    def leave(self) -> None:
        self.drop()
        self.session.link.cancel(_BOX_CHANNEL)
        self._asked = None

    def action_threshold(self) -> None:
        self._threshold = _THRESHOLDS[(_THRESHOLDS.index(self._threshold) + 1) % len(_THRESHOLDS)]
        self.show(self.state)

    def action_toggle_box(self) -> None:
        self._boxed, self._listing = not self._boxed, False
        self.show(self.state)

    def action_toggle_list(self) -> None:
        self._listing = not self._listing
        self.show(self.state)

    def action_stop(self) -> None:
        self.session.stop()
        if self._asked and isinstance(self._news, Progress):
            self.drop()
            self._finish(_STOPPED)

    def action_again(self) -> None:
        if isinstance(self._news, Failure):
            self._asked = None
            self.show(self.state)

    def _take_box(self, values: tuple[complex, ...]) -> None:
        self._box = values
        self._paint()

    def _hear(self, L: int, news: Progress | Stability) -> None:
        assert self._asked
        self._news, (source, threshold) = news, self._asked
        if isinstance(news, Stability) and threshold == DEFAULT_THRESHOLD:
            self.session.verdicts.put(source.equation, source.code, L, news)
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        if failure:
            self._news = failure
            self._paint()

    def _paint(self) -> None:
        caption = Text(f"code {wording.title(self.state.problem)}", look.STRONG)
        news, found = self._news, None
        if isinstance(news, Stability):
            head, found = [verdict_text(news)], news
            head += [Text(news.note, look.WARNING)] if news.note else []
        elif isinstance(news, Failure):
            head = [Text(f"no verdict: {news.message}", look.BAD)]
        else:
            head = [Text.assemble("no verdict yet: ", wording.busy(news))]
        if found and self._listing:
            self._plot.draw(caption, lambda *_: lines([*head, *map(Text, eigenvalue_texts(found))]))
        else:
            self._plot.draw(caption, partial(_drawing, head, found, self._box * (self._boxed or not found)))


def _drawing(
    head: list[Text], found: Stability | None, box: tuple[complex, ...], width: int, height: int
) -> Text:
    """The plot between the verdict and a line with the fastest eigenvalue and the marks' names."""
    if box:
        foot = Text(f"dots: {BOX_WARNING}", look.WARNING)
    elif found and found.eigenvalues:
        more = len(found.eigenvalues) - 1
        foot = Text.assemble(eigenvalue_texts(found)[0], (f" and {more} more (i)" * bool(more), look.FAINT))
        if len(foot) + len(spectrum_legend(False)) + 3 <= width:
            foot = Text("   ").join([foot, spectrum_legend(False)])
    else:
        foot = spectrum_legend(False) if found else Text()
    rows = [*head, spectrum_plot(found, box, width, height - len(head) - 1), foot]
    return lines(row if "\n" in row else cut(row, width) for row in rows)
