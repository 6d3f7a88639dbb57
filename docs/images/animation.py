"""Record a walk down the tree for the README: `python docs/images/animation.py`. It needs pyte.

The real `gapsol` runs in a pseudo-terminal. Each stretch of text is stored once, with the times at which it
is seen, which keeps the SVG small.
"""

import os
import pty
import select
import subprocess
import tempfile
import termios
import time
from collections import defaultdict
from itertools import groupby
from pathlib import Path

import pyte
from pyte import graphics
from rich.color import Color
from rich.style import Style
from screenshot import framed, shapes

COLUMNS, ROWS = 120, 36
COMMAND = ["gapsol", "--omega", "4", "-A", "-10", "--code", "2"]
WALK = [("", 1.2), ("lk", 1.4), ("lj", 1.4), ("ljj", 1.8), ("r", 4.5), ("\x1b", 1.5)]
"""Keys, and the seconds for which to watch after them."""
KEY_SECONDS, FRAME_SECONDS = 0.45, 0.08
NUMBERS = {name: code - 30 for code, name in graphics.FG_ANSI.items() if code < 38}
NUMBERS |= {name: code - 82 for code, name in graphics.FG_AIXTERM.items()}
NUMBERS |= {name: code - 92 for code, name in graphics.BG_AIXTERM.items()}

Stretch = tuple[str, int, int, Style]


class Screen(pyte.Screen):
    def select_graphic_rendition(self, *codes: int, **_: bool) -> None:
        """pyte knows no dim text, so it is kept as blinking. Colours come after such attributes."""
        count = next((k for k, code in enumerate(codes) if code in (38, 48)), len(codes))
        super().select_graphic_rendition(
            *(5 if code == 2 else code for code in codes[:count]), *codes[count:]
        )

    def stretches(self) -> set[Stretch]:
        found = set()
        for row in range(ROWS):
            cells, column = [self.buffer[row][x] for x in range(COLUMNS)], 0
            for look, run in groupby(cells, lambda cell: cell._replace(data="")):
                text = "".join(cell.data for cell in run)
                style = Style(
                    color=colour(look.fg),
                    bgcolor=colour(look.bg),
                    bold=look.bold,
                    dim=look.blink,
                    reverse=look.reverse,
                )
                found.add((text, column, row, style))
                column += len(text)
        return found


def colour(name: str) -> Color | None:
    if name == "default":
        return None
    return Color.from_ansi(NUMBERS[name]) if name in NUMBERS else Color.parse(f"#{name}")


def record(folder: str) -> list[set[Stretch]]:
    """The screen at every `FRAME_SECONDS`."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (ROWS, COLUMNS))
    settings = {
        "TERM": "xterm-256color",
        "COLORTERM": "truecolor",
        "GAPSOL_MARKER": "braille",
        "NO_COLOR": "",
    }
    settings |= {"COLORFGBG": "", "GAPSOL_STATE": folder, "XDG_CONFIG_HOME": folder}
    explorer = subprocess.Popen(
        COMMAND, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | settings
    )
    os.close(theirs)
    stream = pyte.ByteStream(screen := Screen(COLUMNS, ROWS))

    def read(seconds: float) -> bytes:
        """What comes in that time, and the rest of an update that has begun."""
        data, end = b"", time.monotonic() + seconds
        while select.select([ours], [], [], max(end - time.monotonic(), 0.005))[0]:
            data += os.read(ours, 1 << 16)
        return data

    try:
        while (data := read(4)) or not any("⠀" < glyph <= "⣿" for glyph in "".join(screen.display)):
            stream.feed(data)
        updates = []
        for keys, seconds in WALK:
            for key, wait in [*((key, KEY_SECONDS) for key in keys[:-1]), (keys[-1:], seconds)]:
                os.write(ours, key.encode())
                updates += [read(FRAME_SECONDS) for _ in range(round(wait / FRAME_SECONDS))]
    finally:
        explorer.terminate()
        explorer.wait()
        os.close(ours)
    frames = []
    for update in updates:
        stream.feed(update)
        frames.append(screen.stretches())
    return frames


def animation(frames: list[set[Stretch]]) -> str:
    """A viewer that does not animate shows the last frame."""
    groups = defaultdict(list)
    for stretch in sorted(set().union(*frames), key=str):
        groups[tuple(stretch in frame for frame in frames)] += shapes(*stretch)
    parts = []
    for seen, drawn in groups.items():
        changes = [k for k in range(len(seen)) if not k or seen[k] != seen[k - 1]]
        values = ["inline" if seen[k] else "none" for k in changes]
        times = ";".join(f"{k / len(seen):.4f}" for k in changes)
        if drawn:
            parts.append(
                f'<g display="{values[-1]}"><animate attributeName="display" values="{";".join(values)}" '
                f'keyTimes="{times}" dur="{len(seen) * FRAME_SECONDS:.2f}s" calcMode="discrete" '
                f'repeatCount="indefinite"/>{"".join(drawn)}</g>'
            )
    return framed(parts, COLUMNS, ROWS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        Path(__file__).with_name("walk.svg").write_text(animation(record(folder)), encoding="utf-8")
