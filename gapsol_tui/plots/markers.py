"""Drawing for a terminal that has no braille, or nothing but ASCII.

Everything is drawn once, in Unicode, and then redrawn here line by line.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from statistics import fmean
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.text import Text

MARKERS = {
    "braille": "2×4 dots in a cell",
    "block": "quarter blocks",
    "half": "half blocks, which every font has",
    "ascii": "nothing but ASCII",
}

_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
"""The column and the row of each bit of a braille cell."""
_QUARTERS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
_PLAIN = {
    "-": "−–—─╺╸╌",
    "=": "━",
    "|": "│┃┿",
    "+": "├┤┬└╭╮╰╯┏┓┗┛⁺",
    ":": "┊░",
    "%": "▒",
    "#": "█",
    "@": "▓",
    ".": "·▄",
    ">": "›→▶▸≥",
    "<": "‹←≤",
    "^": "↑▲",
    "v": "↓▾▼",
    "x": "×✗",
    "*": "●",
    "~": "≈…",
    "'": "’′▀",
    "w": "ω",
    "o": "○",
    "y": "ψ",
    "Y": "Ψ",
    "u": "μ",
    "I": "∫",
}
_ONE_CELL = {glyph: plain for plain, glyphs in _PLAIN.items() for glyph in glyphs}
_ONE_CELL |= dict(zip("▁▂▃▅┈", "_.-^.", strict=True))
_HALVES = dict(zip("▁▂▃▅", "__▄▄", strict=True))
_WORDS = {
    "ε": "eps",
    "λ": "lambda",
    "∞": "inf",
    "→": "->",
    "←": "<-",
    "±": "+-",
    "…": "...",
    "≤": "<=",
    "∈": "in",
    "≥": ">=",
    "‖": "||",
    "∂": "d",
}
_WORDS |= {"∫": "int ", "√": "sqrt ", "∩": "&"}
_GREEK, _RAISED = "Α-Ωα-ω", "⁰¹²³⁴-⁹"
_IN_CONTEXT = [
    (re.compile(pattern), spelling)
    for pattern, spelling in {
        f"(?<![⁺⁻{_RAISED}])[⁺⁻]?[{_RAISED}]": "^{}",
        f"(?<=[A-Za-z{_GREEK}{_RAISED}₀-₉])[{_GREEK}]": " {}",
        f"[{_GREEK}](?=[A-Za-z])": "{} ",
        f"(?<=[{_GREEK}])∞": "_{}",
        r"(?<= )×(?= )|(?<=[\w)])·(?=[\w(])": "*",
        "←(?=[↑↓→])": "<",
        "(?<=[←↑↓])→": ">",
    }.items()
]
"""Powers, the factors of a product, ψ∞, a times sign that could be read as x, and a row of arrow keys."""
_SPARE = re.compile(r"(?<= ) +| +$|(?<=[─━])[─━]+")


def redrawn(line: str, marker: str, fixed: bool = True) -> Sequence[str]:
    """What takes the place of each character of a line.

    A Greek letter is spelled out, and the next spare cells pay for it, so that columns stay in line. If there
    are too few and the width is `fixed`, each gets one letter instead.
    """
    if marker == "braille" or line.isascii():
        return line
    if marker != "ascii":
        return [_dotted(g, marker) if "⠀" <= g <= "⣿" else _HALVES.get(g, g) for g in line]
    pieces, owed = [spelled_at(line, k) for k in range(len(line))], 0
    spare = {k for run in _SPARE.finditer(line) for k in range(*run.span())}
    for k, glyph in enumerate(line):
        owed += len(pieces[k]) - _cells(glyph)
        if owed and k in spare:
            pieces[k], owed = "", owed - 1
    if owed and fixed:
        return [_ONE_CELL.get(glyph, _word(glyph)[:1]) * _cells(glyph) for glyph in line]
    return pieces


def spelled_at(text: str, k: int) -> str:
    """One character in ASCII, as its neighbours require."""
    word = _word(text[k])
    if "\x80" <= text[k] <= "∞":  # Plots and borders, which are most of a screen, come later in Unicode.
        for pattern, spelling in _IN_CONTEXT:
            if pattern.match(text, k):
                word = spelling.format(word)
    return word


def spelled(text: str) -> str:
    """Prose in ASCII."""
    return "\n".join("".join(redrawn(line, "ascii", fixed=False)) for line in text.split("\n"))


def redrawn_text(text: "Text", marker: str) -> "Text":
    """The same for styled text, whose lines may grow."""
    if marker == "braille":
        return text
    pieces = [piece for line in text.plain.split("\n") for piece in (*redrawn(line, marker, False), "\n")]
    stops, new = [0, *accumulate(map(len, pieces))], text.blank_copy("".join(pieces[:-1]))
    new.spans = [span._replace(start=stops[span.start], end=stops[span.end]) for span in text.spans]
    return new


def _cells(glyph: str) -> int:
    if unicodedata.category(glyph) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(glyph) in "WF" else 1


@cache
def _word(glyph: str) -> str:
    if glyph.isascii():
        return glyph
    if "⠀" <= glyph <= "⣿":
        return _dotted(glyph, "ascii")
    if glyph in _WORDS:
        return _WORDS[glyph]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(glyph, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()
    base = unicodedata.normalize("NFKD", glyph)[0]
    return _ONE_CELL.get(base, base if base.isascii() else "?") * _cells(glyph)


@cache
def _dotted(glyph: str, marker: str) -> str:
    dots = [dot for bit, dot in enumerate(_DOTS) if ord(glyph) >> bit & 1]
    if marker == "block":
        return _QUARTERS[sum({1 << (column + row // 2 * 2) for column, row in dots})]
    if marker == "half":
        return _QUARTERS[sum({3 << (row // 2 * 2) for _, row in dots})]
    if len(dots) in (0, 7, 8):
        return "#" if dots else " "
    rows = [row for _, row in dots]
    if max(rows) - min(rows) < 2:
        return "'" if fmean(rows) < 0.5 else "-" if fmean(rows) < 2.5 else "."
    left, right = ([row for column, row in dots if column == side] for side in (0, 1))
    fall = fmean(right) - fmean(left) if left and right else 0
    return "\\" if fall > 1 else "/" if fall < -1 else "|"
