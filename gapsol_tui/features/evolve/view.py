"""The perturbed soliton in time, drawn as it runs."""

import textwrap
from dataclasses import fields, replace
from functools import partial
from typing import Any

from rich.text import Text
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import STOPPED, View, absence, complaint, following
from gapsol_tui.features.evolve.job import LONGEST, News, Outcome, run_in_time, spaced
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.plot import (
    Row,
    both_plots,
    centre_plot,
    collapse_text,
    density_plot,
    deviation_plot,
    rate_text,
)
from gapsol_tui.plots import look
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.plot import Drawing
from gapsol_tui.toolkit.rows import colours
from solver.analyses.evolution import DEFAULT_NOISE, DEFAULT_TIME, default_time

_NOISES = (DEFAULT_NOISE, 1e-4, 1e-2, 0.1)


class EvolveView(View):
    TITLE = "Evolve"
    HELP = (
        "The soliton plus a small perturbation, in time. The map is |Ψ|², with x across and t upwards, "
        "against its first peak. The deviation is the distance from the soliton, up to its phase, and [ ] "
        "mark the stretch to which a growth rate was fitted. Unless you choose a time, an unstable soliton "
        f"is run until the map shows it, up to t = {LONGEST}. A run with no growth does not prove stability. "
        "With a kick, a second soliton or a start from a file, the second plot is the centre of mass."
    )
    SHARED_KEYS = (
        Binding("plus,equals_sign", "stretch(2)", "time", key_display="+-", tooltip="run twice as long"),
        Binding("minus", "stretch(0.5)", tooltip="run half as long"),
        Binding("0", "run_on", tooltip="run until an instability is seen in the map"),
        Binding(
            "i", "toggle_option('mode')", "noise/mode", tooltip="start from noise, or from the unstable mode"
        ),
        Binding(
            "w", "toggle_option('absorb')", "edges", tooltip="switch between periodic and absorbing edges"
        ),
        Binding("s", "reseed", "seed", tooltip="take the next seed"),
        Binding("S", "resize_noise", "size", tooltip="take a perturbation of 1e-6, 1e-4, 0.01 or 0.1"),
        Binding("v", "switch_plots", "plots", tooltip="show both plots, the map, or the deviation"),
        Binding("z", "switch_window", "box", tooltip="map the whole box, or the soliton's wells"),
    )
    CAPTION_ROWS = 2
    options: EvolveOptions = EvolveOptions()
    TYPED = tuple(each.name for each in fields(EvolveOptions))

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plots, self._whole = 0, False
        self._rows: tuple[Row, ...] = ()
        self._outcome: Outcome | None = None
        self._time_chosen = False
        self._source: Problem | None = None
        self._run = self.options
        """The options of the run that is drawn, with its own time and samples."""

    def subject(self) -> list[str] | None:
        if not self.order or self.failure not in (None, STOPPED):
            return None
        source = self.order[0]
        return ["evolve", *soliton_arguments(source.equation, source.code, source.settings)]

    def command(self) -> list[str] | None:
        subject = self.subject()
        if subject and self._run.time == DEFAULT_TIME != default_time(self.state.problem.equation):
            subject += ["--time", str(DEFAULT_TIME)]
        return [*subject, *self._run.arguments()] if subject else None

    def in_force(self) -> EvolveOptions:
        return replace(self.options, time=self._run.time) if self.order else self.options

    def check(self, **changes: Any) -> None:
        replace(self.options, **changes).run()

    def choose(self, **changes: Any) -> None:
        self._time_chosen |= "time" in changes
        super().choose(**changes)

    def wanted(self, state: State) -> tuple[Problem, EvolveOptions, bool] | None:
        soliton = state.current.soliton if state.current else None
        run_on = self.options.time == DEFAULT_TIME and not self._time_chosen
        options = replace(self.options, time=default_time(state.problem.equation)) if run_on else self.options
        return (soliton.source, options, run_on) if soliton else None

    def start(self, order: tuple[Problem, EvolveOptions, bool]) -> None:
        """A run that is only made longer stays on the screen."""
        source, options, _ = order
        same = (
            source == self._source
            and replace(options, time=self._run.time, samples=self._run.samples) == self._run
        )
        self._rows = self._rows if same and options.time > self._run.time else ()
        self._source, self._outcome, self._run = source, None, spaced(options)
        self.ask(partial(run_in_time, *order), self._receive)

    def action_stretch(self, factor: float) -> None:
        usual = default_time(self.state.problem.equation)
        self.choose(time=min(max(self._run.time * factor, usual / 32), usual * 2**14))

    def action_run_on(self) -> None:
        self._time_chosen = False
        super().choose(time=DEFAULT_TIME)

    def action_reseed(self) -> None:
        self.choose(seed=self.options.seed + 1)

    def action_resize_noise(self) -> None:
        self.choose(noise=following(_NOISES, self.options.noise))

    def action_switch_plots(self) -> None:
        self._plots = (self._plots + 1) % 3
        self.paint()

    def action_switch_window(self) -> None:
        self._whole = not self._whole
        self.paint()

    def _receive(self, news: News) -> None:
        # A run that goes on sends its rows anew, and so does a worker that was replaced.
        if news.rows and news.rows[0].t == 0:
            self._rows, self._outcome, self._run = (), None, news.options
        self._rows += news.rows
        if isinstance(news.status, Outcome):
            self._outcome = news.status
        else:
            self.progress = news.status

    def paint(self) -> None:
        if not self.order:
            self.plot.say(absence(self.state))
            return
        title = wording.title(self.state.problem)
        caption = Text.assemble((title, look.STRONG), f"  {_describe(self.options)}")
        if self._run.time != self.order[1].time:
            caption.append(f", run on to t = {self._run.time:g}")
        if self._rows and self.failure in (None, STOPPED):
            self.plot.draw(caption, partial(_under, self._summary(), self._drawing()))
        else:
            self.plot.say(Text("\n\n").join([caption, self._summary()]))

    def _drawing(self) -> Drawing:
        rows, time = self._rows, self._run.time
        growth = self._outcome.growth if self._outcome else None
        at_rest = self._run.at_rest
        second = partial(deviation_plot, rows, time, growth) if at_rest else partial(centre_plot, rows, time)
        whole = self._whole == at_rest
        return (
            partial(both_plots, rows, time, whole, second, colours=colours(self)),
            partial(density_plot, rows, time, whole, colours=colours(self)),
            second,
        )[self._plots]

    def _summary(self) -> Text:
        if self._outcome and self.failure in (None, STOPPED):
            return _outcome_text(self._outcome, self._run, self._rows)
        if self.failure:
            hint = "\n\nPress ‹i› for noise." if self.options.mode and self.failure is not STOPPED else ""
            return complaint(self.failure) + spelt(hint)
        return wording.busy(self.progress) if self.progress else Text()


def _outcome_text(outcome: Outcome, options: EvolveOptions, rows: tuple[Row, ...]) -> Text:
    end = [collapse_text(outcome.collapse)] if outcome.collapse else []
    if outcome.doubts:
        return Text(" ".join([look.WRONG, "Untrusted.", *outcome.doubts, *end]), look.BAD)
    parts = [f"growth rate {rate_text(outcome.growth)}" if outcome.growth else "no clear growth"]
    parts = parts if options.at_rest else [f"centre from {rows[0].centre:.6g} to {rows[-1].centre:.6g}"]
    parts += [f"eigenvalue Re λ {outcome.eigenvalue.real:.6g}"] if outcome.eigenvalue else []
    parts += [f"drift {outcome.drift:.0e}", *([f"absorbed {outcome.absorbed:.0e}"] if options.absorb else [])]
    return Text("  ".join([*end, *parts, outcome.remark]), look.WARNING if end else "")


def _describe(options: EvolveOptions) -> str:
    return options.start() + ", absorbing" * options.absorb


def _under(summary: Text, drawing: Drawing, width: int, height: int) -> Text:
    """The plots under the summary, which is never cut: it may say that they are not to be trusted."""
    lines = [Text(line, summary.style) for line in textwrap.wrap(summary.plain, max(width, 1))]
    return Text("\n").join([*lines, drawing(width, height - len(lines))])
