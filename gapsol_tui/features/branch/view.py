"""The norm along the soliton's branch, with a cursor that shows each point's profile."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import View, absence
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.branch.job import Growth, Strand, grow, point_profile
from gapsol_tui.features.branch.plot import branch_legend, branch_limits, branch_plot, spot_text, zoomed
from gapsol_tui.plots import look
from gapsol_tui.plots.chart import beside
from gapsol_tui.plots.soliton import Profile, soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.rows import cut, lines
from solver.analyses.branch import Parameter, Spot, Trace
from solver.model import Progress, format_code, number

_CURSOR_CHANNEL = "Branch cursor"
_CURVE_SHARE = 0.6
_STOPPED = Failure("Stopped. Space goes on.")


class BranchView(View):
    TITLE = "Branch"
    HELP = (
        "The norm N along the soliton's branch, both ways and round its folds until it nears a band, beside "
        "the profile at the cursor +. F is a fold, and B a place where the symmetry breaks. Each arm between "
        "folds has a number and a colour, and its code is given below. Pinned codes are "
        "followed too, from the present equation. With stability on, each stretch has its verdict's letter."
    )
    KEYS = (
        Binding("left,h", "move(-1)", "cursor", key_display="←→", tooltip="move the cursor back"),
        Binding("right,l", "move(1)", tooltip="move the cursor on"),
        Binding("down,j", "switch(1)", tooltip="put the cursor on the next code"),
        Binding("up,k", "switch(-1)", tooltip="put the cursor on the code before"),
        Binding("enter", "adopt", "adopt", tooltip="solve at the cursor's ω and A"),
    )
    SHARED_KEYS = (
        Binding("f", "event", "fold", tooltip="go to the next fold or symmetry breaking"),
        Binding("s", "judge", "stability", tooltip="colour the branch by stability, or do not"),
        Binding("v", "vary", "ω/A", tooltip="vary A instead of ω, or back"),
        Binding("less_than_sign,comma", "move(-10)", tooltip="move the cursor ten points back"),
        Binding("greater_than_sign,full_stop", "move(10)", tooltip="move the cursor ten points on"),
        Binding("plus,equals_sign", "zoom(0.25)", "zoom", key_display="+-", tooltip="zoom in on the cursor"),
        Binding("minus", "zoom(4)", tooltip="zoom out"),
        Binding("0", "zoom(1e9)", tooltip="show the whole branch"),
        Binding("x", "stop", tooltip="stop"),
        Binding("space", "again", tooltip="go on after a stop"),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._parameter: Parameter = "omega"
        self._judged, self._scale = False, 1.0
        self._strands: list[Strand] = []
        self._traces: dict[Strand, Trace] = {}
        self._asked: tuple[list[Strand], bool] | None = None
        self._news: Progress | Failure | None = None
        self._chosen, self._place = 0, (0, 0)
        self._profile: tuple[object, Profile | None] = None, None

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        if not self._asked:
            return None
        first, *others = self._strands
        flag = "--to" if self._parameter == "omega" else "--to-A"
        return [
            "branch",
            *soliton_arguments(first.equation, first.code),
            *(word for target in first.targets() for word in (flag, str(target))),
            *(word for other in others for word in ("--with", format_code(other.code))),
            *["--stability"] * self._judged,
        ]

    def choices(self) -> dict[str, object]:
        return {"parameter": self._parameter, "stability": self._judged}

    def restore(self, choices: Mapping[str, Any]) -> None:
        self._parameter, self._judged = (
            "A" if choices["parameter"] == "A" else "omega",
            bool(choices["stability"]),
        )

    def show(self, state: State) -> None:
        soliton = state.current.soliton if state.current else None
        if not soliton:
            self.leave()
            self._plot.say(absence(state))
            return
        pinned = (pin.code for pin in state.pins if all(abs(number(s)) <= soliton.L for s in pin.code))
        codes = dict.fromkeys([state.problem.code, *pinned])
        strands = [Strand(state.problem.equation, code, self._parameter) for code in codes]
        if strands != self._strands:
            self._strands, self._chosen, self._place, self._scale = strands, 0, (0, 0), 1.0
            self._traces = {strand: self._traces[strand] for strand in strands if strand in self._traces}
        if (strands, self._judged) != self._asked:
            self._asked, self._news = (strands, self._judged), Progress("following the branch")
            self.ask(partial(grow, strands, self._judged), self._receive, self._finish)
        self._paint()

    def leave(self) -> None:
        self.drop()
        self.session.link.cancel(_CURSOR_CHANNEL)
        self._asked, self._profile = None, (None, None)

    def action_move(self, points: int) -> None:
        if self._cursor():
            places = list(self._traces[self._strands[self._chosen]].places())
            self._place = places[min(max(places.index(self._place) + points, 0), len(places) - 1)]
            self._paint()

    def action_event(self) -> None:
        if self._cursor():
            trace = self._traces[self._strands[self._chosen]]
            places = list(trace.places())
            events = [k for k, spot in enumerate(trace.spots) if spot.kind != "regular"]
            onward = [k for k in events if k > places.index(self._place)] + events
            self._place = places[onward[0]] if onward else self._place
            self._paint()

    def action_switch(self, step: int) -> None:
        if self._asked:
            self._chosen, self._place = (self._chosen + step) % len(self._strands), (0, 0)
            self._paint()

    def action_zoom(self, factor: float) -> None:
        self._scale = min(max(self._scale * factor, 4.0**-8), 1)
        self.show(self.state)

    def action_judge(self) -> None:
        self._judged = not self._judged
        self.show(self.state)

    def action_vary(self) -> None:
        self._parameter = "A" if self._parameter == "omega" else "omega"
        self.show(self.state)

    def action_stop(self) -> None:
        self.session.stop()
        if self._asked and isinstance(self._news, Progress):
            self.drop()
            self._finish(_STOPPED)

    def action_again(self) -> None:
        self._asked = None
        self.show(self.state)

    def action_adopt(self) -> None:
        if not (spot := self._cursor()):
            return
        strand = self._strands[self._chosen]
        code = self._traces[strand].legs[self._place[0]].code_at(self._place[1])
        if code is None or spot.kind != "regular":
            self.notify("No code names the soliton here: move the cursor on.", severity="warning")
        else:
            equation = strand.equation.at(**{self._parameter: f"{getattr(spot, self._parameter):.9g}"})
            self.session.view(replace(self.state.problem, equation=equation, node=code))

    def _cursor(self) -> Spot | None:
        trace = self._traces.get(self._strands[self._chosen]) if self._asked else None
        leg, index = self._place
        return trace.legs[leg].spots[index] if trace and index < len(trace.legs[leg].spots) else None

    def _receive(self, growth: Growth) -> None:
        self._traces[growth.strand], self._news = growth.trace, growth.progress
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        lost = (leg.note for trace in self._traces.values() for leg in trace.legs if leg.note)
        self._news = failure or next(map(Failure, lost), None)
        self._paint()

    def _take_profile(self, profile: Profile) -> None:
        self._profile = self._profile[0], profile
        self._paint()

    def _paint(self) -> None:
        news, cursor = self._news, self._cursor()
        status = wording.busy(news) if isinstance(news, Progress) else None
        status = Text(f"{look.WRONG} {news.message}", look.BAD) if isinstance(news, Failure) else status
        traces = [self._traces[strand] for strand in self._strands if strand in self._traces]
        if not cursor:
            self._plot.say(status or Text())
            return
        strand = self._strands[self._chosen]
        wanted = strand, self._place, max(int(self.size.width * (1 - _CURVE_SHARE)), 1)
        if wanted != self._profile[0]:
            self._profile = wanted, None
            job = partial(point_profile, *wanted)
            self.session.link.submit(_CURSOR_CHANNEL, job, self._take_profile, lambda _: None)
        if not self._judged:
            traces, cursor = [trace.unjudged() for trace in traces], replace(cursor, stability=None)
        name = naming.soliton(strand.equation, strand.code, self.state.problem.depth)
        returns = [naming.short_code(code) for code in self._traces[strand].returns_as]
        caption = Text.assemble((f"from {name}", look.STRONG), *(f", back as {code}" for code in returns))
        foot = status or branch_legend(traces)
        code = self._traces[strand].legs[self._place[0]].code_at(self._place[1])
        arm = f"  on {naming.short_code(code)}" if code and cursor.kind == "regular" else ""
        self._plot.draw(caption, partial(_drawing, traces, cursor, arm, self._scale, self._profile[1], foot))


def _drawing(
    traces: list[Trace],
    cursor: Spot,
    arm: str,
    scale: float,
    profile: Profile | None,
    foot: Text,
    width: int,
    height: int,
) -> Text:
    parameter, across, rows = traces[0].parameter, int(width * _CURVE_SHARE), height - 2
    limits = zoomed(branch_limits(traces), (getattr(cursor, parameter), cursor.norm), scale)
    picture = soliton_plot(profile, width - across - 1, rows) if profile else Text()
    both = beside(branch_plot(traces, limits, cursor, across, rows), picture, across + 1)
    return lines([cut(spot_text(cursor, parameter) + arm, width), both, cut(foot, width)])
