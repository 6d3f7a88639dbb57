"""Pages of small plots: one soliton of each class, or those of the paper's figures."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, Problem, State
from gapsol_tui.explorer.view import STOPPED, View, complaint
from gapsol_tui.explorer.worker.pacing import Recent
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.gallery.job import symbols_of, thumbnails
from gapsol_tui.features.gallery.options import FIGURES, GalleryOptions, Panel, class_panels, panel_name
from gapsol_tui.plots import look
from gapsol_tui.plots.tiles import Thumbnail, Tile, tile_at, tile_page
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from solver import linear
from solver.model import Alphabets, Equation, format_code, number

_TILE = (21, 9)
"""The cells that a tile should have before a page takes more of them."""


class _Page(NamedTuple):
    panels: tuple[Panel, ...]
    shape: tuple[int, int]
    width: int

    @property
    def size(self) -> int:
        """The last page may have fewer panels."""
        return self.shape[0] * self.shape[1]


class GalleryView(View):
    USES = ()
    TITLE = "Gallery"
    HINT = "The solitons of this equation, shortest code first. ‹enter› opens the chosen one."
    HELP = (
        "The solitons of the present equation, one of each class under ψ → −ψ and, in an even lattice, "
        "x → −x, shortest code "
        "first. The plots of a page share their scales, and their verdicts fill in. The paper's figures "
        "bring their own equation, which ‹enter› adopts. A click chooses a plot, and a second click opens it."
    )
    KEYS = (
        Binding("left,h", "move(-1, 0)", "choose", key_display="←↑↓→", tooltip="choose the plot before"),
        Binding("right,l", "move(1, 0)", tooltip="choose the next plot"),
        Binding("up,k", "move(0, -1)", tooltip="choose the plot above"),
        Binding("down,j", "move(0, 1)", tooltip="choose the plot below"),
        Binding("enter", "open", "open", key_display="enter", tooltip="open this soliton in the tree"),
        Binding(
            "less_than_sign,comma,pageup", "turn(-1)", "page", key_display="<>", tooltip="turn a page back"
        ),
        Binding("greater_than_sign,full_stop,pagedown", "turn(1)", tooltip="turn a page on"),
        Binding(
            "f", "figure", "paper's figures", tooltip="show the paper's Figures 8, 9 and 10, then all classes"
        ),
        Binding("g,home", "first", key_display="g", tooltip="go to the first page"),
    )

    options: GalleryOptions = GalleryOptions()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._page: _Page | None = None
        self._symbols = Recent[Equation, Alphabets]()
        self._drawn: dict[Panel, Thumbnail | Failure] = {}
        session.verdicts.watchers.append(self._judged)

    def command(self) -> list[str] | None:
        if not self._page:
            return None
        if self.options.figure:
            return ["gallery", *self.options.arguments()]
        count, cursor = self._page.size, self.options.cursor
        page = GalleryOptions(skip=cursor - cursor % count, count=count)
        return ["gallery", *equation_arguments(self.state.problem.equation), *page.arguments()]

    def wanted(self, state: State) -> _Page | Equation:
        """The page that holds the cursor or, until its symbols are known, the equation."""
        (width, height), equation = self.size, state.problem.equation
        if self.options.figure:
            panels = FIGURES[self.options.figure]
            shape = len(panels) // 2, 2
        elif symbols := self._symbols.get(equation):
            if (gap := max(map(number, symbols.cells[0]))) != self.options.gap:
                self.options = GalleryOptions(gap=gap)
            shape = max(width // _TILE[0], 4), max((height - 1) // _TILE[1], 2)
            count, cursor = shape[0] * shape[1], self.options.cursor
            if not symbols.alike:
                cursor = min(cursor, sum(map(symbols.count, range(1, len(symbols.cells) + 1))) - 1)
                self.options = replace(self.options, cursor=cursor)
            panels = class_panels(equation, symbols, cursor - cursor % count, count)
        else:
            return equation
        return _Page(panels, shape, width // shape[0])

    def start(self, order: _Page | Equation) -> None:
        if isinstance(order, Equation):
            self._page = None
            self.ask(
                partial(symbols_of, order), partial(self._symbols.put, order), lambda _: self.show(self.state)
            )
            return
        kept = self._drawn.items() if order == self._page else ()
        self._page, self._drawn = order, {panel: body for panel, body in kept if isinstance(body, Thumbnail)}
        if order.width:
            missing = [panel for panel in order.panels if panel not in self._drawn]
            wells = max(len(panel.code) for panel in order.panels)
            self.ask(
                partial(thumbnails, missing, wells, order.width),
                lambda item: self._drawn.update([item]),
                lambda _: self._judge(),
            )

    def action_move(self, right: int, down: int) -> None:
        if self._page:
            self._go(self.options.cursor + right + down * self._page.shape[0])

    def action_turn(self, step: int) -> None:
        if self._page:
            self._go(self.options.cursor + step * self._page.size)

    def action_first(self) -> None:
        self._go(0)

    def action_figure(self) -> None:
        cycle = [None, *FIGURES, None]
        self.choose(figure=cycle[cycle.index(self.options.figure) + 1], cursor=0)

    def action_open(self) -> None:
        if self._page:
            equation, code = self._page.panels[self.options.cursor % self._page.size]
            self.session.view(Problem(equation, code, self.state.problem.settings), front=FIRST_VIEW)
            self.session.focus.home()

    def on_click(self, event: events.Click) -> None:
        if not (self._page and (cell := self.plot.cell_at(event))):
            return
        shape, (width, height) = self._page.shape, self.plot.size
        place, chosen = tile_at(cell, shape, width, height - 1), self.options.cursor % self._page.size
        if place == chosen:
            self.action_open()
        elif place is not None:
            self._go(self.options.cursor + place - chosen)

    def on_mouse_scroll_up(self, _: events.MouseScrollUp) -> None:
        self.action_move(0, -1)

    def on_mouse_scroll_down(self, _: events.MouseScrollDown) -> None:
        self.action_move(0, 1)

    def _go(self, cursor: int) -> None:
        if self.options.has(cursor):
            self.choose(cursor=cursor)

    def _judge(self) -> None:
        """Ask for the page's next verdicts, one equation at a time."""
        verdicts, panels = self.session.verdicts, self._page.panels if self._page else ()
        missing = [p for p in panels if isinstance(self._drawn.get(p), Thumbnail) and not verdicts.get(*p)]
        if missing:
            equation = missing[0].equation
            verdicts.want_only(
                equation, [p.code for p in missing if p.equation == equation], linear.find_gap(equation).index
            )

    def _judged(self) -> None:
        if self.state.front == self.TITLE:
            self.paint()
            self.call_later(self._judge)

    def show(self, state: State) -> None:
        super().show(state)
        if not (self.progress or self.failure):
            self._judge()

    def _verdict(self, panel: Panel, room: int) -> Text:
        return self.session.verdicts.badge(*panel, room) or Text("not judged"[:room], look.FAINT)

    def paint(self) -> None:
        if not (self._page and self._page.width):
            self.plot.say(complaint(self.failure) if self.failure else Text(look.MORE))
            return
        panels, shape, _ = self._page
        page, place = divmod(self.options.cursor, self._page.size)
        equation, chosen = panels[place].equation, self._drawn.get(panels[place], self.failure)
        title = f"paper's Figure {self.options.figure}" if self.options.figure else f"page {page + 1:,}"
        if isinstance(chosen, Failure):
            caption = complaint(chosen)
        else:
            caption = Text.assemble(
                (title, look.STRONG), f" at {naming.parameters(equation, self.state.problem.depth)}"
            )
            remark = f"  {format_code(panels[place].code)}: {chosen.remark}" if chosen else ""
            if len(caption) + len(remark) <= self.size.width:
                caption.append(remark, look.FAINT)
        tiles = [self._tile(k, panel) for k, panel in enumerate(panels)]
        verdicts = [self._verdict(panel, self.size.width // shape[0] - 3) for panel in panels]
        self.plot.draw(caption, partial(tile_page, tiles, shape, place, verdicts=verdicts))

    def _tile(self, place: int, panel: Panel) -> Tile:
        body = self._drawn.get(panel, self.failure or f" {look.MORE}")
        name = panel_name(panel, place, bool(self.options.figure))
        if isinstance(body, Failure):
            return name, "stopped" if body is STOPPED else f"{look.WRONG} not found"
        return name, body
