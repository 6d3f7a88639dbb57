"""The plane (ψ, ψ') with its islands, and the evidence for the coding."""

from functools import partial
from typing import Any

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.dialogs.theorem import TheoremPage
from gapsol_tui.explorer.proofs import Theorem, proof_arguments
from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import STOPPED, View, complaint
from gapsol_tui.features.islands.job import Order, Picture, picture
from gapsol_tui.features.islands.options import FRAME_SIZES, WHOLE, IslandsOptions, parse_layers
from gapsol_tui.features.islands.plot import LAYERS, SYMBOLS_SEEN, Scene
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import fraction
from gapsol_tui.plots.chart import frame_of, framed
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.hints import spelt
from gapsol_tui.toolkit.rows import cut, lines
from solver.model import Progress, format_code


class IslandsView(View):
    TITLE = "Islands"
    HELP = (
        "The plane (ψ, ψ') at a well. The points of U⁺ live for a period forwards, and those of U⁻ "
        "backwards; the two meet in the islands D, each with a fixed point +. The tree's node is an h-strip "
        "in the island of its first symbol, and ● is its soliton at each well. Sets thinner than a dot are "
        "drawn one dot wide. A layer that is off is in parentheses. A click centres a point, and the "
        "wheel zooms on it."
    )
    KEYS = (
        Binding("left,h", "pan(-1, 0)", "pan", key_display="←↑↓→", tooltip="pan left"),
        Binding("right,l", "pan(1, 0)", tooltip="pan right"),
        Binding("up,k", "pan(0, 1)", tooltip="pan up"),
        Binding("down,j", "pan(0, -1)", tooltip="pan down"),
    )
    SHARED_KEYS = (
        Binding("i", "evidence", "evidence", tooltip="switch between the picture and the evidence"),
        Binding("t", "theorem", "prove", tooltip="prove that every code has a soliton at these parameters"),
        Binding("z", "close", "island", tooltip="fill the view with the node's island, or show them all"),
        Binding("plus,equals_sign", "zoom(0.5)", "zoom", key_display="+-", tooltip="zoom in"),
        Binding("minus", "zoom(2)", tooltip="zoom out"),
        Binding("less_than_sign,comma", "pan(-1, 0)", key_display="<>", tooltip="pan left, from any pane"),
        Binding("greater_than_sign,full_stop", "pan(1, 0)", tooltip="pan right, from any pane"),
        Binding("0", "fit", "fit", tooltip="undo zoom and pan"),
        Binding("u", "layer('u')", tooltip="show or hide U⁺ and U⁻"),
        Binding("m", "layer('m')", tooltip="show or hide the unstable manifold"),
        Binding("w", "layer('w')", tooltip="show or hide the node's h-strip"),
        Binding("o", "layer('o')", tooltip="show or hide the soliton's orbit"),
        Binding("s", "layer('s')", tooltip="show or hide all h-strips of two symbols"),
        Binding("v", "layer('v')", tooltip="show or hide all v-strips of two symbols"),
    )
    options: IslandsOptions = IslandsOptions(layers="umwo")
    TYPED = ("frame", "layers", "island")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._reading = False
        self._picture: tuple[Order, Picture] | None = None
        self._proof_shown = Text()
        session.proofs.watchers.append(self._follow_proof)

    def subject(self) -> list[str]:
        problem = self.state.problem
        word = ["--code", format_code(problem.node)] if problem.node else []
        return ["islands", *equation_arguments(problem.equation), *word]

    def proving(self) -> list[str]:
        return proof_arguments(self.state.problem.equation)

    def wanted(self, state: State) -> Order | None:
        (width, height), problem = self.size, state.problem
        source = state.current.soliton.source if state.current and state.current.soliton else None
        scene = Scene(self.options, problem.node[:SYMBOLS_SEEN])
        return Order(problem.equation, scene, source, (width, height - 2)) if width else None

    def start(self, order: Order) -> None:
        self.ask(partial(picture, order), partial(self._receive, order))

    def choose(self, **changes: Any) -> None:
        self._reading = False
        super().choose(**changes)

    def action_evidence(self) -> None:
        self._reading = not self._reading
        self.paint()

    def action_theorem(self) -> None:
        self.session.focus.open(TheoremPage(self.session, self.state.problem.equation, "t"))

    def _proof(self) -> Text:
        """How the proof of all codes stands, for the equation of the picture."""
        match self.session.proofs.get(self._picture[0].equation) if self._picture else None:
            case Theorem():
                return Text.assemble(("all codes proved", look.PROVED), "  ")
            case Progress():
                return Text(spelt("proving (‹t› shows, ‹x› stops)  "), look.FAINT)
        return Text()

    def _follow_proof(self) -> None:
        if self.display and self._proof() != self._proof_shown:
            self.paint()

    def action_layer(self, key: str) -> None:
        self.choose(layers=parse_layers(set(self.options.layers) ^ {key}))

    def action_close(self) -> None:
        self.choose(frame=WHOLE, island=not self.options.island)

    def action_zoom(self, factor: float, about: tuple[float, float] = (0, 0)) -> None:
        """The point `about` stays where it is. The window reaches from −1 to 1 each way."""
        x, y, size = self.options.frame
        new = min(max(size * factor, FRAME_SIZES[0]), FRAME_SIZES[1])
        x, y = (_near(at + way * (size - new)) for at, way in zip((x, y), about, strict=True))
        self.choose(frame=(x, y, new))

    def action_pan(self, across: float, up: float) -> None:
        x, y, size = self.options.frame
        x, y = (_near(at + way * size / 4) for at, way in ((x, across), (y, up)))
        self.choose(frame=(x, y, size))

    def action_fit(self) -> None:
        self.choose(frame=WHOLE, island=False)

    def on_click(self, event: events.Click) -> None:
        across, up = self._pointed(event)
        if event.chain == 1 and (across or up):
            self.action_pan(4 * across, 4 * up)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.action_zoom(0.5, self._pointed(event))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.action_zoom(2, self._pointed(event))

    def _pointed(self, event: events.MouseEvent) -> tuple[float, float]:
        """The place in the window, from −1 to 1 each way; outside the axes, its centre."""
        if not ((frame := self.plot.frame) and (point := self.plot.point_at(event))):
            return 0, 0
        return round(2 * fraction(point[0], frame.xlim) - 1, 3), round(
            2 * fraction(point[1], frame.ylim) - 1, 3
        )

    def _receive(self, order: Order, data: Picture) -> None:
        self._picture = order, data

    def paint(self) -> None:
        if not self._picture or self.failure not in (None, STOPPED):
            self.plot.say(complaint(self.failure) if self.failure else Text("Finding the islands…"))
            return
        (order, data), problem = self._picture, self.state.problem
        current = (order.equation, order.scene.word) == (problem.equation, problem.node[:SYMBOLS_SEEN])
        self._proof_shown = self._proof()
        caption = Text.assemble(
            complaint(STOPPED) + "  " if self.failure else "",
            ("" if current else "was: ", look.WARNING),
            self._proof_shown,
            data.headline,
            f" at {naming.parameters(order.equation, problem.depth)}",
            style=look.STRONG,
        )
        self.plot.draw(caption, partial(_evidence if self._reading else _drawing, order, data))


def _near(place: float) -> float:
    return min(max(place, -100), 100)


def _drawing(order: Order, data: Picture, width: int, height: int) -> Text:
    """The picture over a line of its layers' keys. One of another size is about to be replaced."""
    if order.size != (width, height - 1):
        return Text()

    layers = order.scene.options.layers

    def entry(key: str) -> Text:
        shown = LAYERS[key] if key in layers else Text(f"({LAYERS[key].plain})", look.FAINT)
        return Text.assemble((f"{key} ", look.ACCENT), shown)

    legend = Text("  ").join(map(entry, LAYERS))
    if len(legend) > width:
        legend = cut(Text("  ").join(entry(key) for key in LAYERS if key in layers), width)
    marks = Text(f"   {look.FIXED_POINT} fixed point  D island", look.FAINT)
    if len(legend) + len(marks) <= width:
        legend += marks
    return framed(lines([data.drawing, legend]), frame_of(data.drawing))


def _evidence(_: Order, data: Picture, width: int, height: int) -> Text:
    if not data.findings:
        return Text("Weighing the evidence…")
    return lines(
        [Text("Numerical evidence, not proof (t: prove, i: the picture)", look.FAINT), *data.findings]
    )
