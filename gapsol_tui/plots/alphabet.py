"""What the symbols stand for: a sketch of each one's state in its well."""

import math
from collections.abc import Iterable
from functools import lru_cache

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import rasterise
from solver.model import Symbol, nodes_of, number

_MOST_MARKS = 4
_SKETCH_ROWS = (4, 3, 2, 0)
_SAMPLES = 48
_HEADING = "a symbol is one well's state"


def lobes(symbol: Symbol, L: int) -> list[int]:
    """The sign of ψ in each lobe of the state, from the left."""
    size = number(symbol)
    return [(1 if size > 0 else -1) * (-1) ** k for k in range(nodes_of(symbol, L) + 1)] if size else []


def marks(symbol: Symbol, L: int) -> str:
    """A mark for each lobe, as far as there is room."""
    text = "".join(look.LOBES[sign] for sign in lobes(symbol, L)) or look.LOBES[0]
    return text if len(text) <= _MOST_MARKS else text[: _MOST_MARKS - 1] + look.MORE


def ordered(symbols: Iterable[Symbol], L: int) -> tuple[Symbol, ...]:
    """The empty well, then the states by their number of lobes, each before its negative."""
    return tuple(sorted(symbols, key=lambda s: (len(lobes(s, L)), str(s).lstrip("-"), number(s) < 0)))


@lru_cache(maxsize=8)
def alphabet(symbols: tuple[Symbol, ...], L: int, width: int, height: int) -> tuple[Text, ...]:
    """The legend in at most `height` rows: with sketches, or with marks alone, or none."""
    names = [Text.assemble(f"{symbol} ", (marks(symbol, L), look.SOLITON)) for symbol in symbols]
    longest = max(map(len, names))
    heading = Text(f"{look.X_AXIS} {_HEADING} ".ljust(width, look.X_AXIS)[:width], look.FAINT)
    for rows in _SKETCH_ROWS:
        across = min(max((width + 1) // (max(longest, min(3 * rows, 6)) + 1), 1), len(symbols))
        down = -(-len(symbols) // across)
        if 1 + down * (rows + 1) > height:
            continue
        across = -(-len(symbols) // down)
        cells = (width + 1) // across - 1
        tiles = [
            [*_sketch(lobes(symbol, L), cells, rows), Text(" " * ((cells - len(name)) // 2)) + name]
            for symbol, name in zip(symbols, names, strict=True)
        ]
        return heading, *(
            Text(" ").join(part + " " * (cells - len(part)) for part in parts)
            for start in range(0, len(tiles), across)
            for parts in zip(*tiles[start : start + across], strict=True)
        )
    return ()


def _sketch(signs: list[int], width: int, rows: int) -> list[Text]:
    if not rows:
        return []
    x = [k / _SAMPLES for k in range(_SAMPLES + 1)]
    y = [math.sin(math.pi * t * len(signs)) * math.sin(math.pi * t) ** (1 / max(len(signs), 1)) for t in x]
    y = [value * signs[0] for value in y] if signs else y
    dots = rows * look.DOTS[1]
    picture = rasterise(x, y, (-0.1, 1.1), (-1.02 * (dots + 1) / (dots - 1), 1.02), (width, rows), True)
    return [Text(line, look.SOLITON) for line in picture]
