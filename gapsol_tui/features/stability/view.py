"""The linear spectrum about the soliton: a quick picture from a box, then the Evans function's verdict."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import View, absence, complaint, following
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.stability import job, modes_plot
from gapsol_tui.features.stability.options import ALL, StabilityOptions
from gapsol_tui.features.stability.periodic_plot import periodic_lines, periodic_plot
from gapsol_tui.features.stability.plot import (
    BOX_WARNING,
    count_texts,
    eigenvalue_texts,
    spectrum_legend,
    spectrum_plot,
    verdict_text,
)
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import fraction
from gapsol_tui.plots.chart import frame_of, framed
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.toolkit.rows import cut, lines, visible
from solver import files
from solver.analyses.stability import (
    DEFAULT_THRESHOLD,
    Eigenvalue,
    Modes,
    PeriodicStability,
    Stability,
    listed,
)
from solver.model import Code, Equation, Progress

_THRESHOLDS = (DEFAULT_THRESHOLD, 1e-7, 1e-8, 1e-9, 1e-3, 1e-4, 1e-5)


class _Order(NamedTuple):
    source: Problem
    L: int
    threshold: float
    modes: bool


class _PeriodicOrder(NamedTuple):
    equation: Equation
    code: Code
    threshold: float


class StabilityView(View):
    TITLE = "Stability"
    HELP = (
        "Small perturbations grow as exp(λt). The first picture is a collocation spectrum on a box, which "
        "shows false instabilities. The verdict that replaces it counts the zeros of an Evans function on "
        "the whole line, down to a threshold. The plane of λ is turned, with Im λ across. The double "
        "eigenvalue at 0 is the free phase, and no instability. An internal mode is marked with its Krein "
        "signature, + or −. Click an eigenvalue to see its eigenfunction. The periodic state repeats the "
        "tree's node, with its outer zeros, and its spectrum is drawn against the Bloch phase."
    )
    SHARED_KEYS = (
        Binding("m", "toggle_modes", "modes", tooltip="show or hide the internal modes"),
        Binding(
            "greater_than_sign,full_stop",
            "step(1)",
            "eigenfunction",
            key_display=">",
            tooltip="show the next eigenfunction",
        ),
        Binding("less_than_sign,comma", "step(-1)", tooltip="show the eigenfunction before"),
        Binding(
            "s",
            "toggle_option('periodic')",
            "periodic",
            tooltip="switch between the soliton and the periodic state",
        ),
        Binding("t", "threshold", "threshold", tooltip="take another threshold"),
        Binding("w", "toggle_box", "box", tooltip="show or hide the collocation spectrum"),
        Binding("i", "toggle_list", "list", tooltip="switch between the picture and the list of eigenvalues"),
    )
    options: StabilityOptions = StabilityOptions()
    TYPED = ("threshold", "modes", "eigenfunction", "tails", "box", "periodic")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._listing = False
        self._box: tuple[complex, ...] = ()
        self._found: Stability | None = None
        self._modes: Modes | None = None
        self._chosen: int | None = None
        self._shape: files.Eigenfunctions | Failure | None = None
        self._periodic: PeriodicStability | None = None

    def command(self) -> list[str] | None:
        problem, chosen = self.state.problem, self.options
        if chosen.periodic:
            code, chosen = problem.node, StabilityOptions(chosen.threshold, periodic=True)
        else:
            code = problem.code
            chosen = replace(chosen, box=chosen.box and not chosen.modes, eigenfunction=self._eigenfunction())
        arguments = ["stability", *soliton_arguments(problem.equation, code), *chosen.arguments()]
        return arguments if any(code) else None

    def _eigenfunction(self) -> int | str | None:
        return ALL if self.options.modes and self.options.eigenfunction == ALL else self._chosen

    def in_force(self) -> StabilityOptions:
        return replace(self.options, eigenfunction=self._eigenfunction())

    def proving(self) -> list[str] | None:
        if not isinstance(self.order, _PeriodicOrder):
            return super().proving()
        return ["prove", *soliton_arguments(self.order.equation, self.order.code), "--periodic"]

    def choose(self, **changes: Any) -> None:
        if changes.get("eigenfunction"):
            changes |= {"modes": True, "periodic": False}
        super().choose(**changes)
        if "eigenfunction" in changes:
            self._pick_typed()
        elif "tails" in changes:
            self._pick(self._chosen)

    def _pick_typed(self) -> None:
        """A typed number waits for the modes, and is used once."""
        number, count = self.options.eigenfunction, len(self._eigenvalues())
        if self._modes and not isinstance(number, str):
            self.options = replace(self.options, eigenfunction=None)
            if number and number > count:
                self.notify(f"This soliton has {count} modes and unstable eigenvalues.", severity="warning")
            else:
                self._pick(number)

    def show(self, state: State) -> None:
        self.session.zeros_count = self.options.periodic
        super().show(state)

    def leave(self) -> None:
        super().leave()
        self.session.zeros_count = False

    def wanted(self, state: State) -> _Order | _PeriodicOrder | None:
        problem, chosen = state.problem, self.options
        if chosen.periodic:
            return (
                _PeriodicOrder(problem.equation, problem.node, chosen.threshold)
                if any(problem.node)
                else None
            )
        soliton = state.current.soliton if state.current else None
        return _Order(soliton.source, soliton.L, chosen.threshold, chosen.modes) if soliton else None

    def start(self, order: _Order | _PeriodicOrder) -> None:
        self._box, self._found = (), None
        self._modes = self._chosen = self._shape = self._periodic = None
        if isinstance(order, _PeriodicOrder):
            self.ask(partial(job.periodic, *order), partial(self._receive, order))
            return
        source, _, threshold, modes = order
        if threshold == DEFAULT_THRESHOLD:
            self._found = self.session.verdicts.get(source.equation, source.code)
        if modes or not self._found:
            work = partial(job.spectrum, source, None if self._found else threshold, modes)
            self.ask(work, partial(self._receive, order))
        if not modes:
            self.ask_aside(partial(job.box, source), self._take_box)

    def action_threshold(self) -> None:
        self.choose(threshold=following(_THRESHOLDS, self.options.threshold))

    def action_toggle_box(self) -> None:
        self._listing = False
        self.choose(box=self.options.modes or not self.options.box, modes=False, periodic=False)

    def action_toggle_modes(self) -> None:
        self.choose(modes=self.options.periodic or not self.options.modes, periodic=False)

    def action_toggle_list(self) -> None:
        self._listing = not self._listing
        self.paint()

    def action_step(self, step: int) -> None:
        """Between the last eigenfunction and the first comes the spectrum alone."""
        if eigenvalues := self._eigenvalues():
            self._pick(((self._chosen or 0) + step) % (len(eigenvalues) + 1) or None)
        elif not self.options.modes:
            self.choose(modes=True, periodic=False)

    def on_click(self, event: events.Click) -> None:
        frame, point = self.plot.frame, self.plot.point_at(event)
        if not (frame and point and (eigenvalues := self._eigenvalues())):
            return

        def on_screen(x: float, y: float) -> tuple[float, float]:
            return fraction(x, frame.xlim) * frame.columns, 2 * fraction(abs(y), frame.ylim) * frame.rows

        distances = [math.dist(on_screen(*modes_plot.place(z)), on_screen(*point)) for z, *_ in eigenvalues]
        self._pick(distances.index(min(distances)) + 1)

    def _eigenvalues(self) -> list[Eigenvalue]:
        return listed(self._found, self._modes) if self.order and self._found and self._modes else []

    def _pick(self, number: int | None) -> None:
        def take(news: Progress | files.Eigenfunctions | Failure | None) -> None:
            if news and not isinstance(news, Progress) and number == self._chosen:
                self._shape = news

        self._chosen, self._shape = number, None
        if number:
            values = [z for z, *_ in self._eigenvalues()]
            self.ask_aside(
                partial(job.shape, self.order.source, values, number, self.options.tails), take, take
            )
        self.paint()

    def _take_box(self, values: tuple[complex, ...]) -> None:
        self._box = values

    def _receive(
        self, order: _Order | _PeriodicOrder, news: Progress | Stability | Modes | PeriodicStability
    ) -> None:
        if isinstance(news, Progress):
            self.progress = news
        elif isinstance(news, Modes):
            self._modes = news
            self._pick_typed()
        elif isinstance(news, PeriodicStability):
            self._periodic = news
        elif isinstance(order, _Order):
            self._found = news
            if order.threshold == DEFAULT_THRESHOLD:
                self.session.verdicts.put(order.source.equation, order.source.code, order.L, news)

    def _waiting(self, what: str) -> Text:
        if self.failure:
            return Text.assemble(f"no {what}: ", complaint(self.failure))
        return Text.assemble(f"no {what} yet: ", wording.busy(self.progress) if self.progress else "")

    def _paint_periodic(self) -> None:
        name = Text.assemble(
            (Backgrounds(periodic=True).name(self.order.code), look.STRONG),
            ("  (the frame is the soliton's)", look.FAINT),
        )
        if found := self._periodic:
            head = [*periodic_lines(found), *_notes(found.note)]
            self.plot.draw(name, lambda w, h: _stacked(head, periodic_plot(found, w, h - len(head)), [], w))
        else:
            self.plot.say(lines([name, self._waiting("verdict")]))

    def paint(self) -> None:
        if not self.order:
            self.plot.say(absence(self.state))
            return
        if isinstance(self.order, _PeriodicOrder):
            self._paint_periodic()
            return
        caption = Text(f"code {wording.title(self.state.problem)}", look.STRONG)
        if found := self._found:
            cause = map(Text, count_texts(found, self.order.source.code)[-1:])
            head = [verdict_text(found, self.size.width), *cause, *_notes(found.note)]
            if modes := self._modes:
                head += [Text(modes_plot.modes_text(modes)), *_notes(modes.note)]
                drawing = _modes_list if self._listing else partial(_modes_drawing, self._shape)
                self.plot.draw(caption, partial(drawing, head, found, modes, self._chosen))
                return
            head += [self._waiting("modes")] if self.options.modes else []
        else:
            head = [self._waiting("verdict")]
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
    return _stacked(head, spectrum_plot(found, box, width, height - len(head) - 1), [foot], width)


def _modes_drawing(
    shape: files.Eigenfunctions | Failure | None,
    head: list[Text],
    found: Stability,
    modes: Modes,
    chosen: int | None,
    width: int,
    height: int,
) -> Text:
    """The whole spectrum, over the chosen eigenfunction if there is one."""
    eigenvalues, room = listed(found, modes), height - len(head) - 1
    if not chosen:
        foot = [modes_plot.whole_legend(), Text("> or a click shows an eigenfunction", look.FAINT)]
        return _stacked(head, modes_plot.whole_plot(found, modes, None, width, room - 1), foot, width)
    each, upper = eigenvalues[chosen - 1], max(room // 6 * 2, 6)
    foot = [Text(f"{chosen}: {modes_plot.entry(each)}", look.STRONG)]
    if isinstance(shape, Failure):
        foot.append(complaint(shape))
    elif shape:
        foot.append(modes_plot.shape_plot(each.value, shape, 0, width, room - upper))
    return _stacked(head, modes_plot.whole_plot(found, modes, chosen, width, upper), foot, width)


def _modes_list(
    head: list[Text], found: Stability, modes: Modes, chosen: int | None, width: int, height: int
) -> Text:
    texts = list(modes_plot.entries(listed(found, modes)))
    shown = visible(len(texts), (chosen or 1) - 1, height - len(head), 0)
    rows = [*head, *(Text(texts[k], look.CURSOR if k + 1 == chosen else "") for k in shown)]
    return lines(cut(row, width) for row in rows)


def _stacked(head: list[Text], chart: Text, foot: list[Text], width: int) -> Text:
    """The chart keeps its frame, so that a click finds it."""
    rows, frame = [*head, chart, *foot], frame_of(chart)
    text = lines(row if "\n" in row else cut(row, width) for row in rows)
    return framed(
        text, frame and replace(frame, top=frame.top + sum(row.plain.count("\n") + 1 for row in head))
    )


def _notes(note: str | None) -> list[Text]:
    return [Text(note, look.WARNING)] if note else []
