"""Pages of small plots: one soliton of each class, or those of the paper's figures."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding

from gapsol_tui.explorer.session import Session
from gapsol_tui.explorer.state import FIRST_VIEW, Problem, State
from gapsol_tui.explorer.view import View
from gapsol_tui.explorer.worker.protocol import Failure
from gapsol_tui.features.gallery.job import symbols_of, thumbnails
from gapsol_tui.features.gallery.panels import FIGURES, Panel, class_panels, panel_name
from gapsol_tui.plots import look
from gapsol_tui.plots.tiles import Thumbnail, Tile, tile_page
from gapsol_tui.text import naming
from gapsol_tui.text.arguments import equation_arguments
from gapsol_tui.toolkit.plot import Plot
from solver.model import Code, Equation, format_code, number

_TILE = (21, 9)
"""The cells that a tile should have before a page takes more of them."""


class _Page(NamedTuple):
    panels: tuple[Panel, ...]
    shape: tuple[int, int]
    width: int


class GalleryView(View):
    TITLE = "Gallery"
    HELP = (
        "The solitons of the present equation, one of each class under ψ → −ψ and x → −x, shortest code "
        "first. The plots of a page share their scales, and N is the norm. The paper's figures bring their "
        "own equation, which Enter adopts."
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

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._plot = Plot()
        self._figure: int | None = None
        self._cursor = self._L = 0
        self._page: _Page | None = None
        self._asked = False
        self._symbols: dict[Equation, Code | Failure] = {}
        self._drawn: dict[Panel, Thumbnail | Failure] = {}

    def compose(self) -> ComposeResult:
        yield self._plot

    def command(self) -> list[str] | None:
        if not self._page:
            return None
        if self._figure:
            return ["gallery", "--figure", str(self._figure)]
        count = len(self._page.panels)
        page = "--skip", str(self._cursor - self._cursor % count), "--count", str(count)
        return ["gallery", *equation_arguments(self.state.problem.equation), *page]

    def choices(self) -> dict[str, object]:
        return {"figure": self._figure, "gap": self._L, "cursor": self._cursor}

    def restore(self, choices: Mapping[str, Any]) -> None:
        figure, cursor = choices["figure"], int(choices["cursor"])
        if 0 <= cursor < (10**6 if figure is None else len(FIGURES[figure])):
            self._figure, self._L, self._cursor = figure, int(choices["gap"]), cursor

    def show(self, state: State) -> None:
        equation = state.problem.equation
        symbols = () if self._figure else self._symbols.get(equation)
        if not isinstance(symbols, tuple):
            self.leave()
            self._page = None
            self._plot.say(Text(f"{look.WRONG} {symbols.message}", look.BAD) if symbols else Text(look.MORE))
            if not symbols:
                learn = partial(self._learn, equation)
                self.ask(partial(symbols_of, equation), learn, learn)
            return
        page = self._turned(equation, symbols)
        if page != self._page:
            self._page, self._drawn, self._asked = page, {}, False
        if page.width > 0 and not self._asked:
            self._asked = True
            wanted = [panel for panel in page.panels if panel not in self._drawn]
            wells = max(len(panel.code) for panel in page.panels)
            self.ask(partial(thumbnails, wanted, wells, page.width), self._receive, self._finish)
        self._paint()

    def leave(self) -> None:
        self.drop()
        self._asked = False

    def action_move(self, right: int, down: int) -> None:
        if self._page:
            self._go(self._cursor + right + down * self._page.shape[0])

    def action_turn(self, step: int) -> None:
        if self._page:
            self._go(self._cursor + step * len(self._page.panels))

    def action_first(self) -> None:
        self._go(0)

    def action_figure(self) -> None:
        cycle = [None, *FIGURES, None]
        self._figure = cycle[cycle.index(self._figure) + 1]
        self._go(0)

    def action_open(self) -> None:
        if self._page:
            equation, code = self._page.panels[self._cursor % len(self._page.panels)]
            self.session.view(Problem(equation, code, self.state.problem.settings), front=FIRST_VIEW)
            self.session.focus.home()

    def _go(self, cursor: int) -> None:
        if cursor >= 0 and not (self._figure and cursor >= len(FIGURES[self._figure])):
            self._cursor = cursor
        self.show(self.state)

    def _learn(self, equation: Equation, symbols: Code | Failure | None) -> None:
        if symbols:
            self._symbols = {equation: symbols}
            self.show(self.state)

    def _turned(self, equation: Equation, symbols: Code) -> _Page:
        """The page that holds the cursor."""
        width, height = self.size
        if self._figure:
            panels = FIGURES[self._figure]
            shape = len(panels) // 2, 2
        else:
            if (L := max(map(number, symbols))) != self._L:
                self._cursor, self._L = 0, L
            shape = max(width // _TILE[0], 4), max((height - 1) // _TILE[1], 2)
            count = shape[0] * shape[1]
            panels = class_panels(equation, symbols, self._cursor - self._cursor % count, count)
        return _Page(panels, shape, width // shape[0])

    def _receive(self, item: tuple[Panel, Thumbnail | Failure]) -> None:
        self._drawn[item[0]] = item[1]
        self._paint()

    def _finish(self, failure: Failure | None) -> None:
        if failure and self._page:
            self._drawn = {panel: self._drawn.get(panel, failure) for panel in self._page.panels}
            self._paint()

    def _paint(self) -> None:
        assert self._page
        panels, shape, _ = self._page
        page, place = divmod(self._cursor, len(panels))
        equation, chosen = panels[place].equation, self._drawn.get(panels[place])
        title = f"paper's Figure {self._figure}" if self._figure else f"page {page + 1:,}"
        if isinstance(chosen, Failure):
            caption = Text(f"{look.WRONG} {chosen.message}", look.BAD)
        else:
            caption = Text.assemble(
                (title, look.STRONG), f" at {naming.parameters(equation, self.state.problem.depth)}"
            )
            remark = f"  {format_code(panels[place].code)}: {chosen.remark}" if chosen else ""
            if len(caption) + len(remark) <= self.size.width:
                caption.append(remark, look.FAINT)
        tiles = [self._tile(k, panel) for k, panel in enumerate(panels)]
        self._plot.draw(caption, partial(tile_page, tiles, shape, place))

    def _tile(self, place: int, panel: Panel) -> Tile:
        body = self._drawn.get(panel, f" {look.MORE}")
        name = panel_name(panel, place, bool(self._figure))
        return name, f"{look.WRONG} not found" if isinstance(body, Failure) else body
