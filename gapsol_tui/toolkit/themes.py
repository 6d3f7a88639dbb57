"""Textual's themes, as replacements for the terminal's own sixteen colours, in which all is drawn."""

import math
from functools import cache
from typing import NamedTuple

from textual.color import Color
from textual.theme import BUILTIN_THEMES

TERMINAL = "terminal"
THEMES = {TERMINAL: "its own colours"} | {
    name: "dark" if theme.dark else "light"
    for name, theme in sorted(BUILTIN_THEMES.items())
    if not name.startswith("ansi-")
}
_SPARE = {6: "#2ab7ca", 1: "#e5484d", 2: "#46a758", 3: "#d9b310", 5: "#d050d0", 4: "#3e63dd"}
"""Cyan, red, green, yellow, magenta and blue, for a theme that has too few colours that differ."""
_LEAST_DISTANCE = 55
_LEAST_CONTRAST = 0.33


class Colours(NamedTuple):
    background: Color
    foreground: Color
    numbered: tuple[Color, ...]
    """In place of the terminal's colours 0 to 15."""


@cache
def colours(name: str) -> Colours:
    """Curves are told apart by colour, so the six hues differ from one another and from the background."""
    theme = BUILTIN_THEMES[name]
    back = Color.parse(theme.background or "#121212")
    fore = Color.parse(theme.foreground or "#1f1f1f")
    own = {
        6: [theme.primary],
        1: [theme.error],
        2: [theme.success],
        3: [theme.warning],
        5: [theme.accent, theme.secondary],
        4: [theme.secondary],
    }
    hues: dict[int, Color] = {}
    for number, spare in _SPARE.items():
        given = [Color.parse(each) for each in (*own[number], spare) if each]
        offered = [_readable(colour, back) for colour in (*given, given[-1].darken(0.2))]
        hues[number] = max(offered, key=lambda colour: _distance(colour, list(hues.values())))
    six = [hues[number] for number in range(1, 7)]
    return Colours(back, fore, (back, *six, fore, back.blend(fore, 0.45), *six, fore))


def _distance(colour: Color, others: list[Color]) -> float:
    return min([_LEAST_DISTANCE, *(math.dist(colour.rgb, other.rgb) for other in others)])


def _readable(colour: Color, back: Color) -> Color:
    extreme = Color(0, 0, 0) if back.brightness > 0.5 else Color(255, 255, 255)
    while abs(colour.brightness - back.brightness) < _LEAST_CONTRAST:
        colour = colour.blend(extreme, 0.1)
    return colour
