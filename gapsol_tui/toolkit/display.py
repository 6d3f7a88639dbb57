"""The last step before the terminal: what it can show, and what must never reach it."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from rich.cells import cell_len
from rich.color import Color as RichColor
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.filter import LineFilter

from gapsol_tui.plots.markers import redrawn, redrawn_text
from gapsol_tui.toolkit.terminal import running_app
from gapsol_tui.toolkit.themes import TERMINAL, THEMES, colours

_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_ON_WHITE = {2: 28, 3: 130, 6: 25, 9: 124, 12: 19}
"""Green, yellow, cyan, bright red and bright blue, in shades that can be read on a light background."""
_BEHIND = Style(color="bright_black")


@dataclass(frozen=True)
class Display(LineFilter):
    """A filter on every line that is drawn."""

    marker: str = "braille"
    light: bool = False
    colour: bool = True
    theme: str = TERMINAL
    dimmed: bool = False
    enabled: bool = True
    only_256: bool = False

    @property
    def on_light(self) -> bool:
        """`light` is the terminal's own background, which a theme covers."""
        return self.light if self.theme == TERMINAL else THEMES[self.theme] == "light"

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        if self.dimmed:
            segments = [Segment("".join(map(_flat, segments)), _BEHIND if self.colour else Style(dim=True))]
        texts = [_CONTROLS.sub(lambda found: "?" * cell_len(found[0]), segment.text) for segment in segments]
        if self.marker != "braille":
            pieces = iter(redrawn("".join(texts), self.marker))
            texts = ["".join(islice(pieces, len(text))) for text in texts]
        return [
            Segment(
                text, _restyled(style or Style.null(), self.light, self.colour, self.theme, self.only_256)
            )
            for text, (_, style, _) in zip(texts, segments, strict=True)
        ]


def _flat(segment: Segment) -> str:
    """Without its two colours, a map of half blocks would be stripes."""
    back = segment.style and segment.style.bgcolor
    return re.sub("[▀▄ ]", "░", segment.text) if back and not back.is_default else segment.text


@lru_cache(maxsize=1024)
def _nearest(colour: Color) -> RichColor:
    """Of the 240 fixed colours. Rich's own choice makes a dark bluish grey teal."""
    fixed = map(RichColor.from_ansi, range(16, 256))
    return min(fixed, key=lambda each: math.dist(each.get_truecolor(), colour.rgb))


def _themed(style: Style, theme: str, only_256: bool) -> Style:
    back, fore, numbered = colours(theme)

    def own(colour: RichColor | None, default: Color) -> Color:
        if colour is None or colour.is_default:
            return default
        if colour.number is not None and colour.number < len(numbered):
            return numbered[colour.number]
        return Color(*colour.get_truecolor())

    back, fore = own(style.bgcolor, back), own(style.color, fore)
    fore = back.blend(fore, 0.7) if style.dim else fore  # A terminal may dim towards black.
    ink, paper = (_nearest(each) if only_256 else each.rich_color for each in (fore, back))
    return style + Style(color=ink, bgcolor=paper, dim=False)


@lru_cache(maxsize=4096)
def _restyled(style: Style, light: bool, colour: bool, theme: str, only_256: bool) -> Style:
    if not colour:
        # Textual's lists, trees and tables find the clicked row in `meta`, which `without_color` drops.
        return style.without_color + Style(meta=style.meta or None)
    if theme != TERMINAL:
        return _themed(style, theme, only_256)
    number = style.color.number if style.color else None
    if light and number in _ON_WHITE:
        return style + Style(color=RichColor.from_ansi(_ON_WHITE[number]))
    return style


def prose(text: Text) -> Text:
    """Text that is about to be wrapped or cut, spelled out first if the screen is ASCII."""
    filters = running_app().get_line_filters()
    ascii = any(isinstance(each, Display) and each.marker == "ascii" for each in filters)
    return redrawn_text(text, "ascii") if ascii else text
