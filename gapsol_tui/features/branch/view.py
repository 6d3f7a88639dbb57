"""The norm along the soliton's branch, with a cursor that shows each point's profile."""

import math
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import View, absence, complaint, following
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.branch.eigenvalues import eigenvalue_legend, eigenvalue_plot
from gapsol_tui.features.branch.job import Growth, Strand, grow, point_profile
from gapsol_tui.features.branch.options import BranchOptions
from gapsol_tui.features.branch.plot import (
    branch_legend,
    branch_limits,
    branch_plot,
    name_at,
    point_text,
    zoomed,
)
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import fraction
from gapsol_tui.plots.chart import beside, frame_of, framed
from gapsol_tui.plots.legend import flowed
from gapsol_tui.plots.soliton import Profile, soliton_plot
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import soliton_arguments
from gapsol_tui.toolkit.rows import cut, lines
from solver import linear
from solver.analyses.branch import DiagramPoint, Leg, Trace, branch_targets, changed, parameter_values
from solver.errors import InputError
from solver.model import Code, Equation, format_code
from solver.numbers import EXACT

_CURVE_SHARE = 0.6


class BranchView(View):
    TITLE = "Branch"
    HELP = (
        "The norm N along the soliton's branch, both ways and round its folds until it nears a band, beside "
        "the profile at the cursor +. F is a fold, and B a place where the symmetry breaks. Each arm between "
        "folds has a number and a colour, and its code is given below. Pinned codes are "
        "followed too, from the present equation. With stability on, each stretch has its verdict's letter. "
        "The eigenvalues along the branch can take the place of the profile. "
        "A click puts the cursor on the nearest point, and the wheel zooms."
    )
    KEYS = (
        Binding("left,h", "move(-1)", "cursor", key_display="←→", tooltip="move the cursor back"),
        Binding("right,l", "move(1)", tooltip="move the cursor on"),
        Binding("down,j", "switch(1)", tooltip="put the cursor on the next code"),
        Binding("up,k", "switch(-1)", tooltip="put the cursor on the code before"),
        Binding("enter", "adopt", "adopt", tooltip="solve at the cursor's parameters"),
    )
    SHARED_KEYS = (
        Binding("f", "event", "fold", tooltip="go to the next fold or symmetry breaking"),
        Binding(
            "s",
            "toggle_option('stability')",
            "stability",
            tooltip="colour the branch by stability, or do not",
        ),
        Binding(
            "E",
            "toggle_option('eigenvalues')",
            "eigenvalues",
            tooltip="plot the eigenvalues along the branch, or the profile",
        ),
        Binding(
            "m",
            "toggle_option('modes')",
            "modes",
            tooltip="plot the eigenvalues with the internal modes, or without",
        ),
        Binding("v", "vary", "vary", tooltip="vary the next parameter: ω, A, or one of a formula"),
        Binding("less_than_sign,comma", "move(-10)", tooltip="move the cursor ten points back"),
        Binding("greater_than_sign,full_stop", "move(10)", tooltip="move the cursor ten points on"),
        Binding("plus,equals_sign", "zoom(0.25)", "zoom", key_display="+-", tooltip="zoom in on the cursor"),
        Binding("minus", "zoom(4)", tooltip="zoom out"),
        Binding("0", "zoom(1e9)", tooltip="show the whole branch"),
    )
    options: BranchOptions = BranchOptions()
    TYPED = ("to", "parameter", "stability", "eigenvalues", "modes")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._strands: list[Strand] = []
        self._traces: dict[Strand, Trace] = {}
        self._chosen, self._place, self._scale = 0, (0, 0), 1.0
        self._profile: tuple[object, Profile | None] = None, None

    def command(self) -> list[str] | None:
        if not self.order:
            return None
        first, *others = self._strands
        try:
            flag, targets = "--to", first.targets()
        except InputError:
            return None
        if first.parameter == "omega" and self.state.problem.depth:
            flag = "--to-mu"
            targets = list(self.options.to) or [round(target - first.equation.A, 2) for target in targets]
        return [
            "branch",
            *soliton_arguments(first.equation, first.code),
            *(word for target in targets for word in (flag, str(target).removesuffix(".0"))),
            *(word for other in others for word in ("--with", format_code(other.code))),
            *self.in_force().arguments(),
        ]

    def in_force(self) -> BranchOptions:
        """A parameter that this equation lacks gives way to ω."""
        known = self.options.parameter in parameter_values(self.state.problem.equation)
        return self.options if known else replace(self.options, parameter="omega", to=())

    def _changed(self, changes: dict[str, Any]) -> BranchOptions:
        """Another parameter does not keep the targets."""
        kept = self.in_force()
        return replace(replace(kept, to=()) if "parameter" in changes else kept, **changes)

    def choose(self, **changes: Any) -> None:
        super().choose(**vars(self._changed(changes)))

    def wanted(self, state: State) -> tuple[list[Strand], bool, bool] | None:
        if not (state.current and state.current.soliton):
            return None
        pinned = (pin.code for pin in state.pins if _in_alphabet(pin.code, state.problem.equation))
        codes = dict.fromkeys([state.problem.code, *pinned])
        strands = [self._strand(code, self.in_force()) for code in codes]
        return strands, self.options.judged, self.options.modes

    def _strand(self, code: Code, chosen: BranchOptions) -> Strand:
        """Where the equation is named by μ, so are the typed targets."""
        equation, to = self.state.problem.equation, chosen.to
        if self.state.problem.depth and chosen.parameter == "omega":
            to = tuple(float(EXACT.add(Decimal(repr(mu)), equation.A.decimal)) for mu in to)
        return Strand(equation, code, chosen.parameter, to)

    def check(self, **changes: Any) -> None:
        equation, _, parameter, to = self._strand((), self._changed(changes))
        branch_targets(equation, parameter, to)

    def start(self, order: tuple[list[Strand], bool, bool]) -> None:
        if (strands := order[0]) != self._strands:
            self._strands, self._chosen, self._place, self._scale = strands, 0, (0, 0), 1.0
            self._traces = {strand: self._traces[strand] for strand in strands if strand in self._traces}
        if not self._profile[1]:
            self._profile = None, None
        self.ask(partial(grow, *order), self._receive)

    def action_move(self, points: int) -> None:
        if self._cursor():
            places = list(self._traces[self._strands[self._chosen]].places())
            self._place = places[min(max(places.index(self._place) + points, 0), len(places) - 1)]
            self.paint()

    def action_event(self) -> None:
        if self._cursor():
            trace = self._traces[self._strands[self._chosen]]
            places = list(trace.places())
            events = [k for k, point in enumerate(trace.points) if point.kind != "regular"]
            onward = [k for k in events if k > places.index(self._place)] + events
            self._place = places[onward[0]] if onward else self._place
            self.paint()

    def action_switch(self, step: int) -> None:
        if self.order:
            self._chosen, self._place = (self._chosen + step) % len(self._strands), (0, 0)
            self.paint()

    def action_zoom(self, factor: float) -> None:
        self._scale = min(max(self._scale * factor, 4.0**-8), 1)
        self.paint()

    def action_vary(self) -> None:
        equation = self.state.problem.equation
        names = [name for name in parameter_values(equation) if name in equation.values]
        names += ["saturation"] * bool(equation.saturation)
        self.choose(parameter=following(names, self.in_force().parameter))

    def action_adopt(self) -> None:
        if not (point := self._cursor()):
            return
        strand = self._strands[self._chosen]
        named = self._traces[strand].legs[self._place[0]].named_at(self._place[1])
        if not (named and named.code) or point.kind != "regular":
            self.notify("No code names the soliton here: move the cursor on.", severity="warning")
        else:
            equation = changed(strand.equation, strand.parameter, f"{point.value:.9g}")
            if named.cell is not None and not equation.alike:
                equation = equation.at(first_cell=named.cell)
            self.session.view(replace(self.state.problem, equation=equation, node=named.code))

    def on_click(self, event: events.Click) -> None:
        if not (self.order and (frame := self.plot.frame) and (clicked := self.plot.point_at(event))):
            return

        def on_screen(x: float, y: float) -> tuple[float, float]:
            """A cell is twice as high as it is wide."""
            return fraction(x, frame.xlim) * frame.columns, 2 * fraction(y, frame.ylim) * frame.rows

        distances = [
            (math.dist(on_screen(point.value, point.norm), on_screen(*clicked)), k, place)
            for k, strand in enumerate(self._strands)
            if (trace := self._traces.get(strand))
            for place, point in zip(trace.places(), trace.points, strict=True)
        ]
        if distances:
            _, self._chosen, self._place = min(distances)
            self.paint()

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_zoom(0.5)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_zoom(2)

    def _cursor(self) -> DiagramPoint | None:
        trace = self._traces.get(self._strands[self._chosen]) if self.order else None
        leg, index = self._place
        return trace.legs[leg].points[index] if trace and index < len(trace.legs[leg].points) else None

    def _receive(self, growth: Growth) -> None:
        self._traces[growth.strand], self.progress = growth.trace, growth.progress

    def _take_profile(self, profile: Profile) -> None:
        self._profile = self._profile[0], profile

    def _legs(self) -> list[Leg]:
        return [leg for trace in self._traces.values() for leg in trace.legs]

    def _status(self) -> Text | None:
        if self.progress:
            return wording.busy(self.progress)
        lost = (Failure(leg.note) for leg in self._legs() if leg.note and leg.end == "lost")
        failure = self.failure or next(lost, None)
        return complaint(failure) if failure else None

    def paint(self) -> None:
        status, cursor = self._status() if self.order else absence(self.state), self._cursor()
        traces = [self._traces[strand] for strand in self._strands if strand in self._traces]
        if not cursor:
            self.plot.say(status or Text())
            return
        strand = self._strands[self._chosen]
        wanted = strand, self._place, max(int(self.size.width * (1 - _CURVE_SHARE)), 1)
        if wanted != self._profile[0]:
            self._profile = wanted, None
            self.ask_aside(partial(point_profile, *wanted), self._take_profile)
        if not self.options.modes:
            hidden: dict[str, Any] = dict.fromkeys(
                ["modes"] if self.options.judged else ["modes", "stability"]
            )
            traces, cursor = [trace.without(*hidden) for trace in traces], replace(cursor, **hidden)
        name = naming.soliton(strand.equation, strand.code, self.state.problem.depth)
        returns = [naming.short_code(code) for code in self._traces[strand].returns_as]
        caption = Text.assemble((f"from {name}", look.STRONG), *(f", back as {code}" for code in returns))
        foot = [status or branch_legend(traces)]
        if status and self.options.judged:  # The letters appear long before the last verdict.
            foot.insert(0, branch_legend(traces))
        if self.options.spectrum:
            foot.insert(1, eigenvalue_legend(traces))
        notes = (leg.note for leg in self._traces[strand].legs if leg.note and leg.end != "lost")
        foot += [Text(f"At an end, {note}", look.WARNING) for note in dict.fromkeys(notes)]
        named = self._traces[strand].legs[self._place[0]].named_at(self._place[1])
        arm = f"  on {name_at(named, strand.equation)}" if named and cursor.kind == "regular" else ""
        depth = strand.equation if self.state.problem.depth else None
        head = point_text(cursor, strand.parameter, depth) + arm
        drawing = partial(
            _drawing, traces, cursor, depth, head, self._scale, self._profile[1], self.options.spectrum, foot
        )
        self.plot.draw(caption, drawing)


def _in_alphabet(code: Code, equation: Equation) -> bool:
    try:
        linear.check_alphabet(code, equation)
    except InputError:
        return False
    return True


def _drawing(
    traces: list[Trace],
    cursor: DiagramPoint,
    depth: Equation | None,
    head: Text,
    scale: float,
    profile: Profile | None,
    spectrum: bool,
    foot: list[Text],
    width: int,
    height: int,
) -> Text:
    foot = [row for entries in foot for row in flowed(entries, width)]
    across, rows = (
        int(width * (0.45 if spectrum else _CURVE_SHARE)),
        height - 1 - len(foot),
    )
    limits = zoomed(branch_limits(traces), (cursor.value, cursor.norm), scale)
    if spectrum:
        picture = eigenvalue_plot(traces, limits[0], cursor, depth, width - across - 1, rows)
    else:
        picture = soliton_plot(profile, width - across - 1, rows) if profile else Text()
    both = beside(branch_plot(traces, limits, cursor, depth, across, rows), picture, across + 1)
    whole, frame = (
        lines([cut(head, width), both, *(cut(row, width) for row in foot)]),
        frame_of(both),
    )
    return framed(whole, frame and replace(frame, top=frame.top + 1))
