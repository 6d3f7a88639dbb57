"""The linear spectrum about the soliton: a quick picture from a box, then the Evans function's verdict."""

from functools import partial
from typing import NamedTuple

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import View, absence, complaint, following
from gapsol_tui.features.stability.job import box, verdict
from gapsol_tui.features.stability.options import StabilityOptions
from gapsol_tui.features.stability.plot import (
    BOX_WARNING,
    eigenvalue_texts,
    spectrum_legend,
    spectrum_plot,
    verdict_text,
)
from gapsol_tui.plots import look
from gapsol_tui.plots.legend import in_words
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.rows import cut, lines
from solver.analyses.stability import DEFAULT_THRESHOLD, Stability
from solver.model import Progress

_THRESHOLDS = (DEFAULT_THRESHOLD, 1e-7, 1e-8, 1e-9, 1e-3, 1e-4, 1e-5)


class _Order(NamedTuple):
    source: Problem
    L: int
    threshold: float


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
    )
    options: StabilityOptions = StabilityOptions()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._listing = False
        self._box: tuple[complex, ...] = ()
        self._found: Stability | None = None

    def subject(self) -> list[str] | None:
        problem = self.state.problem
        return ["stability", *soliton_arguments(problem.equation, problem.code)] if problem.code else None

    def wanted(self, state: State) -> _Order | None:
        soliton = state.current.soliton if state.current else None
        return _Order(soliton.source, soliton.L, self.options.threshold) if soliton else None

    def start(self, order: _Order) -> None:
        source, _, threshold = order
        known = self.session.verdicts.get(source.equation, source.code)
        self._box, self._found = (), known if threshold == DEFAULT_THRESHOLD else None
        if not self._found:
            self.ask(partial(verdict, source, threshold), partial(self._receive, order))
        self.ask_aside(partial(box, source), self._take_box)

    def action_threshold(self) -> None:
        self.choose(threshold=following(_THRESHOLDS, self.options.threshold))

    def action_toggle_box(self) -> None:
        self._listing = False
        self.choose(box=not self.options.box)

    def action_toggle_list(self) -> None:
        self._listing = not self._listing
        self.paint()

    def _take_box(self, values: tuple[complex, ...]) -> None:
        self._box = values

    def _receive(self, order: _Order, news: Progress | Stability) -> None:
        if isinstance(news, Progress):
            self.progress = news
            return
        self._found = news
        if order.threshold == DEFAULT_THRESHOLD:
            self.session.verdicts.put(order.source.equation, order.source.code, order.L, news)

    def paint(self) -> None:
        if not self.order:
            self.plot.say(absence(self.state))
            return
        caption = Text(f"code {wording.title(self.state.problem)}", look.STRONG)
        if found := self._found:
            head = [
                verdict_text(found, in_words(found.verdict)),
                *([Text(found.note, look.WARNING)] if found.note else []),
            ]
        elif self.failure:
            head = [Text.assemble("no verdict: ", complaint(self.failure))]
        else:
            head = [Text.assemble("no verdict yet: ", wording.busy(self.progress) if self.progress else "")]
        if found and self._listing:
            self.plot.draw(caption, lambda *_: lines([*head, *map(Text, eigenvalue_texts(found))]))
        else:
            dots = self._box if self.options.box or not found else ()
            self.plot.draw(caption, partial(_drawing, head, found, dots))


def _drawing(
    head: list[Text], found: Stability | None, box: tuple[complex, ...], width: int, height: int
) -> Text:
    """The plot between the verdict and a line with the fastest eigenvalue and the marks' names."""
    marks = spectrum_legend(False, short=len(spectrum_legend(False)) > width)
    if box:
        foot = Text(f"dots: {BOX_WARNING}", look.WARNING)
    elif found and found.eigenvalues:
        more = len(found.eigenvalues) - 1
        foot = Text.assemble(
            eigenvalue_texts(found)[0], (f" and {more} more (i lists them)" if more else "", look.FAINT)
        )
        if len(foot) + len(marks) + 3 <= width:
            foot = Text("   ").join([foot, marks])
        else:
            head, foot = [*head, foot], marks
    else:
        foot = marks if found else Text()
    rows = [*head, spectrum_plot(found, box, width, height - len(head) - 1), foot]
    return lines(row if "\n" in row else cut(row, width) for row in rows)
