"""Run the explorer and save its screens for the docs: `python docs/images/screenshot.py`.

Braille, blocks and box lines are drawn as shapes, so that the picture needs no particular font.
"""

import asyncio
import os
import tempfile
from collections.abc import Iterator
from html import escape
from pathlib import Path

from rich.color import Color
from rich.style import Style
from rich.terminal_theme import TerminalTheme

from gapsol_tui.explorer.shell.app import Explorer
from gapsol_tui.explorer.state import Place, Problem
from gapsol_tui.explorer.stored.config import Config
from gapsol_tui.explorer.stored.saved import Saved
from gapsol_tui.explorer.worker.link import Link
from solver.model.equation import Equation
from solver.model.settings import Settings

W, H = 9, 18
BACKGROUND, FOREGROUND = "14171c", "d8dee9"
COLOURS = ["14171c", "ef6b73", "98c379", "e5c07b", "61afef", "d38aea", "56c8d8", "d8dee9", "5c6773"]
PALETTE = [tuple(bytes.fromhex(colour)) for colour in (BACKGROUND, FOREGROUND, *COLOURS, *COLOURS[1:8])]
THEME = TerminalTheme(PALETTE[0], PALETTE[1], PALETTE[2:10], PALETTE[10:])
BRAILLE = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
LIGHT = {"┈": "lr", "─": "lr", "│": "ud", "╭": "rd", "╮": "ld", "╰": "ru", "└": "ru", "╯": "lu"}
LIGHT |= {"├": "udr", "┤": "udl", "┬": "lrd", "┿": "ud"}
HEAVY = {"━": "lr", "┃": "ud", "┏": "rd", "┓": "ld", "┗": "ru", "┛": "lu"}
HEAVY |= {"╺": "r", "╸": "l", "┿": "lr"}
EIGHTHS = "▁▂▃▄▅▆▇"
ARMS = {"l": f"h{-W / 2}", "r": f"h{W / 2}", "u": f"v{-H / 2}", "d": f"v{H / 2}"}


def shapes(text: str, column: int, row: int, style: Style) -> Iterator[str]:
    """One run of cells in one style."""
    colour, y = (style.color or Color.default()).get_truecolor(THEME).hex, row * H
    if style.reverse:
        yield f'<rect x="{column * W}" y="{y}" width="{len(text) * W}" height="{H}" fill="{colour}"/>'
        colour = f"#{BACKGROUND}"
    elif style.bgcolor and not style.bgcolor.is_default:
        back = style.bgcolor.get_truecolor(THEME, foreground=False).hex
        yield f'<rect x="{column * W}" y="{y}" width="{len(text) * W}" height="{H}" fill="{back}"/>'
    letters, dots, light, heavy, blocks = "", "", "", "", ""
    for place, glyph in enumerate(text, start=column):
        x = place * W
        if "⠀" <= glyph <= "⣿":
            lit = (dot for bit, dot in enumerate(BRAILLE) if ord(glyph) >> bit & 1)
            dots += "".join(f"M{x + (a + 0.5) * W / 2} {y + (b + 0.5) * H / 4}h.1" for a, b in lit)
        elif glyph in LIGHT or glyph in HEAVY:
            light += "".join(f"M{x + W / 2} {y + H / 2}{ARMS[arm]}" for arm in LIGHT.get(glyph, ""))
            heavy += "".join(f"M{x + W / 2} {y + H / 2}{ARMS[arm]}" for arm in HEAVY.get(glyph, ""))
        elif glyph in "█▒":
            blocks += f"M{x} {y + 2}h{W}v{H - 4}h{-W}z"
        elif glyph == "▀":
            blocks += f"M{x} {y}h{W}v{H // 2}h{-W}z"
        elif glyph in EIGHTHS:
            blocks += f"M{x} {y + H}h{W}v{-H * (EIGHTHS.index(glyph) + 1) / 8}h{-W}z"
        elif glyph != " ":
            letters += f'<text x="{x + W / 2}" y="{y + 14}">{escape(glyph)}</text>'
    parts = [letters, f'<path d="{blocks}"/>' if blocks else ""]
    for path, width, cap in ((dots, 2.8, "round"), (light, 1, "butt"), (heavy, 2, "square")):
        if path:
            parts.append(
                f'<path d="{path}" stroke="{colour}" stroke-width="{width}" stroke-linecap="{cap}"/>'
            )
    if any(parts):
        extra = ' opacity=".6"' * bool(style.dim) + ' font-weight="bold"' * bool(style.bold)
        yield f'<g fill="{colour}"{extra}>{"".join(parts)}</g>'


def framed(parts: list[str], columns: int, rows: int) -> str:
    width, height = columns * W + 16, rows * H + 16
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 {width} {height}" width="{width}" '
        'font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="14.5" text-anchor="middle">',
        f'<rect x="-8" y="-8" width="{width}" height="{height}" rx="6" fill="#{BACKGROUND}"/>',
    ]
    return "\n".join([*head, *parts, "</svg>\n"])


def picture(app: Explorer) -> str:
    parts: list[str] = []
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        column = 0
        for segment in strip.simplify():
            parts += shapes(segment.text, column, row, segment.style or Style())
            column += segment.cell_length
    return framed(parts, *app.size)


SHOTS = {
    "explorer": ((4, -10), (2, -1), (120, 36), ""),
    "brackets": ((4, -10), (2, -1), (120, 36), "]]"),
    "islands": ((4, -10), (2, -1), (100, 30), "2M"),
    "branch": ((1, -3), (1, 0, 1), (120, 36), "6f"),
    "export": ((1, -3), (1, 0, 1), (80, 24), "P}e"),
}
"""The equation, the code, the window and the keys."""


async def screenshot(
    equation: tuple[int, int], code: tuple[int, ...], size: tuple[int, int], keys: str
) -> str:
    with Link() as link:
        start = Saved(Place(Problem(Equation(*equation), code, Settings())))
        app = Explorer(start, link, config=Config(animate=False))
        async with app.run_test(size=size) as pilot:
            for key in (None, *keys):
                if key:
                    await pilot.press(key)
                await pilot.pause(0.2)
                while not link.idle or link.running("verdicts"):
                    await asyncio.sleep(0.05)
                await pilot.pause()
            return picture(app)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["GAPSOL_STATE"]:
        for name, shot in SHOTS.items():
            Path(__file__).with_name(f"{name}.svg").write_text(
                asyncio.run(screenshot(*shot)), encoding="utf-8"
            )
