"""The plane (ψ, ψ') with its islands, and the evidence for the coding."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import State
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.islands.job import Order, Picture, picture
from gapsol_tui.features.islands.scene import FRAME_SIZES, LAYERS, Frame, Scene
from gapsol_tui.plots import look
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.plot import Plot
from gapsol_tui.toolkit.rows import lines
from solver.model import format_code


class IslandsView(View):
    TITLE = "Islands"
    HELP = (
        "The plane (ψ, ψ') at a well. The points of U⁺ live for a period forwards, and those of U⁻ "
        "backwards; the two meet in the islands D, each with a fixed point +. The tree's node is an h-strip "
        "in the island of its first symbol, and ● is its soliton at each well. Sets thinner than a dot are "
        "drawn one dot wide. A layer that is off is in parentheses."
    )
    KEYS = (
        Binding("left,h", "pan(-1, 0)", "pan", key_display="←↑↓→", tooltip="pan left"),
        Binding("right,l", "pan(1, 0)", tooltip="pan right"),
        Binding("up,k", "pan(0, 1)", tooltip="pan up"),
        Binding("down,j", "pan(0, -1)", tooltip="pan down"),
    )
    SHARED_KEYS = (
        Binding("i", "evidence", "evidence", tooltip="switch between the picture and the evidence"),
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

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._layers, self._frame, self._reading = frozenset("umwo"), Frame(), False
        self._order: Order | None = None
        self._picture: tuple[Order, Picture] | None = None
        self._failure: Failure | None = None

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        problem, (x, y, size, close) = self.state.problem, self._frame
        return [
            "islands",
            *equation_arguments(problem.equation),
            *["--code", format_code(problem.node)] * bool(problem.node),
            *("--layers", "".join(key for key in LAYERS if key in self._layers)),
            *["--frame", f"{x!r},{y!r},{size!r}"] * ((x, y, size) != (0, 0, 1)),
            *["--island"] * close,
        ]

    def choices(self) -> dict[str, object]:
        return {"layers": sorted(self._layers)}

    def restore(self, choices: Mapping[str, Any]) -> None:
        self._layers = frozenset(choices["layers"]) & frozenset(LAYERS)

    def show(self, state: State) -> None:
        (width, height), problem = self.size, state.problem
        soliton = state.current.soliton if state.current else None
        scene = Scene(self._layers, self._frame, problem.node).shortened()
        order = Order(problem.equation, scene, soliton.source if soliton else None, (width, height - 2))
        if width and order != self._order:
            self._order, self._failure = order, None
            self.ask(partial(picture, order), partial(self._receive, order), self._finish)
        self._paint()

    def leave(self) -> None:
        self.drop()
        self._order = None

    def action_evidence(self) -> None:
        self._reading = not self._reading
        self._paint()

    def action_layer(self, key: str) -> None:
        self._layers ^= {key}
        self._choose(self._frame)

    def action_close(self) -> None:
        self._choose(Frame(close=not self._frame.close))

    def action_zoom(self, factor: float) -> None:
        self._choose(
            self._frame._replace(size=min(max(self._frame.size * factor, FRAME_SIZES[0]), FRAME_SIZES[1]))
        )

    def action_pan(self, across: int, up: int) -> None:
        x, y, size, close = self._frame
        x, y = (min(max(at + way * size / 4, -100), 100) for at, way in ((x, across), (y, up)))
        self._choose(Frame(x, y, size, close))

    def action_fit(self) -> None:
        self._choose(Frame())

    def _choose(self, frame: Frame) -> None:
        self._frame, self._reading = frame, False
        self.show(self.state)

    def _receive(self, order: Order, data: Picture) -> None:
        self._picture = order, data
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        self._failure = failure
        self._paint()

    def _paint(self) -> None:
        if self._failure:
            self._plot.say(Text(f"{look.WRONG} {self._failure.message}", look.BAD))
        elif self._picture:
            (order, data), problem = self._picture, self.state.problem
            current = (order.equation, order.scene.word) == (
                problem.equation,
                Scene(word=problem.node).shortened().word,
            )
            caption = Text.assemble(
                ("" if current else "was: ", look.WARNING),
                data.headline,
                f" at {naming.parameters(order.equation, problem.depth)}",
                style=look.STRONG,
            )
            self._plot.draw(caption, partial(_evidence if self._reading else _drawing, order, data))
        else:
            self._plot.say(Text("Finding the islands…"))


def _drawing(order: Order, data: Picture, width: int, height: int) -> Text:
    """The picture over a line of its layers' keys. One of another size is about to be replaced."""
    if order.size != (width, height - 1):
        return Text()
    keys = [
        Text.assemble(
            (f"{key} ", look.ACCENT), name if key in order.scene.layers else (f"({name.plain})", look.FAINT)
        )
        for key, name in LAYERS.items()
    ]
    legend = Text("  ").join(keys)
    if len(legend) > width:
        # The layers that are off keep only their initials.
        short = [
            key
            if name in order.scene.layers
            else Text.assemble(
                (f"{name} ", look.ACCENT), (f"({LAYERS[name].plain.lstrip(look.ORBIT_POINT)[0]})", look.FAINT)
            )
            for name, key in zip(LAYERS, keys, strict=True)
        ]
        legend = Text(" ").join(short)
    legend.truncate(width, overflow="ellipsis")
    return lines([data.drawing, legend])


def _evidence(_: Order, data: Picture, width: int, height: int) -> Text:
    if not data.findings:
        return Text("Weighing the evidence…")
    return lines([Text("Numerical evidence, not proof (i: the picture)", look.FAINT), *data.findings])
