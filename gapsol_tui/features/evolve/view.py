"""The perturbed soliton in time, drawn as it runs."""

import textwrap
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import Problem, State
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.evolve.job import News, Outcome, run_in_time
from gapsol_tui.features.evolve.plot import Row, both_plots, density_plot, deviation_plot, rate_text
from gapsol_tui.plots import look
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.plot import Drawing, Plot
from solver.analyses.evolution import DEFAULT_NOISE, DEFAULT_TIME, Run
from solver.model import Progress

_NOISES = (DEFAULT_NOISE, 1e-4, 1e-2, 0.1)
_TIMES = (DEFAULT_TIME / 32, DEFAULT_TIME * 2**14)


class _Choice(NamedTuple):
    time: float = DEFAULT_TIME
    noise: float = DEFAULT_NOISE
    seed: int = 0
    mode: bool = False
    absorb: bool = False


class EvolveView(View):
    TITLE = "Evolve"
    HELP = (
        "The soliton plus a small perturbation, in time. The map is |Ψ|², with x across and t upwards; its "
        "shades begin at 0.1, 3, 20, 45 and 75% of the first peak. The deviation is the distance from the "
        "soliton, up to its phase, and [ ] mark the stretch to which a growth rate was fitted. A run that "
        "shows no growth does not prove stability."
    )
    SHARED_KEYS = (
        Binding("plus,equals_sign", "stretch(2)", "time", key_display="+-", tooltip="run twice as long"),
        Binding("minus", "stretch(0.5)", tooltip="run half as long"),
        Binding("i", "switch_start", "noise/mode", tooltip="start from noise, or from the unstable mode"),
        Binding("w", "switch_edges", "edges", tooltip="switch between periodic and absorbing edges"),
        Binding("s", "reseed", "seed", tooltip="take the next seed"),
        Binding("S", "resize_noise", "size", tooltip="take a perturbation of 1e-6, 1e-4, 0.01 or 0.1"),
        Binding("v", "switch_plots", "plots", tooltip="show both plots, the map, or the deviation"),
        Binding("z", "switch_window", "box", tooltip="map the whole box, or the soliton's wells"),
        Binding("x", "stop", tooltip="stop the run, and keep what is drawn"),
        Binding("space", "restart", tooltip="run again"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot(caption_rows=2)
        self._choice, self._plots, self._whole = _Choice(), 0, False
        self._order: tuple[Problem, _Choice] | None = None
        self._rows: tuple[Row, ...] = ()
        self._status: Progress | Outcome | Failure | None = None
        """None once the user has stopped the run."""

    def compose(self) -> ComposeResult:
        yield self._plot

    def choices(self) -> dict[str, object]:
        return self._choice._asdict()

    def restore(self, choices: Mapping[str, Any]) -> None:
        run = Run(**choices)
        self._choice = _Choice(
            float(run.time), _NOISES[_NOISES.index(run.noise)], run.seed, run.mode, run.absorb
        )

    def show(self, state: State) -> None:
        soliton = state.current.soliton if state.current else None
        if soliton is None:
            self.drop()
            self._order = None
        elif (soliton.source, self._choice) != self._order:
            self._order, self._rows, self._status = (soliton.source, self._choice), (), Progress("starting")
            run = Run(**self._choice._asdict())
            self.ask(partial(run_in_time, soliton.source, run), self._receive, self._finish)
        self._paint()

    def leave(self) -> None:
        self.drop()
        if isinstance(self._status, Progress):
            self._order = None

    def command(self) -> list[str] | None:
        if not self._order or isinstance(self._status, Failure):
            return None
        source, choice = self._order
        return [
            "evolve",
            *soliton_arguments(source.equation, source.code, source.settings),
            *("--time", f"{choice.time:g}"),
            *(("--noise", f"{choice.noise:g}") if choice.noise != DEFAULT_NOISE else ()),
            *(("--seed", str(choice.seed)) if choice.seed else ()),
            *(f"--{flag}" for flag in ("mode", "absorb") if getattr(choice, flag)),
        ]

    def action_stretch(self, factor: float) -> None:
        self._choose(self._choice._replace(time=min(max(self._choice.time * factor, _TIMES[0]), _TIMES[1])))

    def action_switch_start(self) -> None:
        self._choose(self._choice._replace(mode=not self._choice.mode))

    def action_switch_edges(self) -> None:
        self._choose(self._choice._replace(absorb=not self._choice.absorb))

    def action_reseed(self) -> None:
        self._choose(self._choice._replace(seed=self._choice.seed + 1))

    def action_resize_noise(self) -> None:
        following = (_NOISES.index(self._choice.noise) + 1) % len(_NOISES)
        self._choose(self._choice._replace(noise=_NOISES[following]))

    def action_switch_plots(self) -> None:
        self._plots = (self._plots + 1) % 3
        self._paint()

    def action_switch_window(self) -> None:
        self._whole = not self._whole
        self._paint()

    def action_stop(self) -> None:
        """This key hides the one that stops a solve, so it does that too."""
        if isinstance(self._status, Progress):
            self.drop()
            self._status = None
        self.session.stop()
        self._paint()

    def action_restart(self) -> None:
        self._order = None
        self.show(self.state)

    def _choose(self, choice: _Choice) -> None:
        self._choice = choice
        self.show(self.state)

    def _receive(self, news: News) -> None:
        # A worker that was replaced starts its jobs again.
        earlier = () if news.rows and news.rows[0].t == 0 else self._rows
        self._rows, self._status = earlier + news.rows, news.status
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        self._status = failure or self._status
        self._paint()

    def _paint(self) -> None:
        state, status = self.state, self._status
        if not self._order:
            if state.failure:
                self._plot.say(Text(f"{look.WRONG} {state.failure.message}", look.BAD))
            else:
                self._plot.say(
                    Text("Zeros alone are ψ = 0, which stays so." if state.current else "Solving…")
                )
            return
        caption = Text.assemble((wording.title(state.problem), look.STRONG), f"  {_describe(self._choice)}")
        if self._rows and not isinstance(status, Failure):
            self._plot.draw(caption, partial(_under, self._summary(), self._drawing()))
        else:
            self._plot.say(Text("\n\n").join([caption, self._summary()]))

    def _drawing(self) -> Drawing:
        rows, time = self._rows, self._choice.time
        growth = self._status.growth if isinstance(self._status, Outcome) else None
        return (
            partial(both_plots, rows, time, self._whole, growth),
            partial(density_plot, rows, time, self._whole),
            partial(deviation_plot, rows, time, growth),
        )[self._plots]

    def _summary(self) -> Text:
        match self._status:
            case Progress(stage, fraction):
                return Text(f"{stage}{'…' if fraction is None else f', {fraction:.0%}'}  x stops", look.FAINT)
            case Failure(message):
                hint = "\n\nPress i for noise." if self._choice.mode else ""
                return Text.assemble((f"{look.WRONG} {message}", look.BAD), hint)
            case Outcome(doubts=doubts) if doubts:
                return Text(f"{look.WRONG} Untrusted. {' '.join(doubts)}", look.BAD)
            case Outcome(growth, eigenvalue, drift, absorbed):
                parts = [f"rate {rate_text(growth)}" if growth else "no clear growth"]
                parts += [f"Re λ {eigenvalue.real:.6g}"] if eigenvalue else []
                parts += [
                    f"drift {drift:.0e}",
                    *([f"absorbed {absorbed:.0e}"] if self._choice.absorb else []),
                ]
                return Text("  ".join(parts))
        return Text("Stopped. Space runs again.", look.WARNING)


def _describe(choice: _Choice) -> str:
    start = f"{'mode' if choice.mode else 'noise'} {choice.noise:g}, seed {choice.seed}"
    return f"{start}, absorbing" if choice.absorb else start


def _under(summary: Text, drawing: Drawing, width: int, height: int) -> Text:
    """The plots under the summary, which is never cut: it may say that they are not to be trusted."""
    lines = [Text(line, summary.style) for line in textwrap.wrap(summary.plain, max(width, 1))]
    return Text("\n").join([*lines, drawing(width, height - len(lines))])
