"""The brackets as a funnel on one signed logarithmic axis round ε, and one of them magnified."""

import math
import re
from collections.abc import Sequence
from itertools import count, groupby, pairwise

from rich.text import Text

from gapsol_tui.plots import look
from solver.model import Bracket, Child, Symbol
from solver.numbers import log10, significant

_ZEROS_WRITTEN = 3
_NAMED_LEVELS = 16
"""In a funnel of more levels, with some left out, the ends of the words would not tell the rows apart."""
_ROOM_FOR_WIDTHS = 36
_RESOLVED_DECADES = 12
"""An end is not placed more finely than so many decades below its bracket's width."""
MARGIN = 3
"""The cells on each side of a magnified bracket's children."""


def zeros(number: int) -> str:
    return f"{number:,} zero{'s' * (number != 1)}"


def root_name(wells: int, width: int) -> str:
    """The bracket that holds every code: the orbits that stay small through so many wells."""
    forms = f"{wells:,} empty well{'s' * (wells != 1)}", "all codes"
    return next((form for form in forms if len(form) <= width), "all")


def word(symbols: Sequence[Symbol], width: int) -> str:
    """A word with its long runs of zeros counted, cut between symbols at the start to fit."""
    if len(symbols) <= width and len(text := " ".join(map(str, symbols))) <= width:
        return text
    parts: list[str] = []
    for symbol, run in groupby(reversed(symbols)):
        length = len(list(run))
        counted = symbol == 0 and length > _ZEROS_WRITTEN and len(zeros(length)) + 4 <= width
        parts += [f"({zeros(length)})"] if counted else [str(symbol)] * min(length, width)
        if len(parts) > width:
            break
    text = " ".join(reversed(parts))
    while len(text) > width and len(parts) > 1:
        parts.pop()
        text = " ".join([look.MORE, *reversed(parts)])
    return text


def name(bracket: Bracket, root: Bracket, width: int) -> str:
    """The root by its empty wells, and any other bracket by the symbols that follow them."""
    return word(bracket.word[root.depth :], width) or root_name(root.depth, width)


def spread(total: int, marked: int, rows: int) -> list[int]:
    """The levels that get a row: evenly from the first to the last, and always the marked one."""
    if total <= rows:
        return list(range(total))
    levels = [round(k * (total - 1) / max(rows - 1, 1)) for k in range(rows)]
    if marked not in levels:
        levels[min(range(1, rows - 1) or [rows - 1], key=lambda k: abs(levels[k] - marked))] = marked
    return levels


def reaches(brackets: Sequence[Bracket], levels: Sequence[int], running: bool) -> list[tuple[float, float]]:
    """log₁₀ of the distances from ε to the left and the right end of each of these levels.

    While the search is `running`, every bracket's offsets have an origin of their own. The middle of the
    newest then stands for ε, and is placed in each parent by way of the chosen child.
    """
    ends = {k: (log10(brackets[k].left_offset), log10(brackets[k].right_offset)) for k in levels}
    if running:
        left = right = log10(brackets[-1].width) - math.log10(2)
        ends[len(brackets) - 1] = left, right
        for k in reversed(range(len(brackets) - 1)):
            parent, chosen = brackets[k], brackets[k].chosen
            child = next(child for child in parent.children if child.symbol == chosen)
            size = log10(parent.width)
            left = size + math.log10(max(child.start + 10 ** (left - size), 10**-_RESOLVED_DECADES))
            right = size + math.log10(max(1 - child.end + 10 ** (right - size), 10**-_RESOLVED_DECADES))
            ends[k] = left, right
    found, inner = [], (-math.inf, -math.inf)
    for k in reversed(levels):
        least = log10(brackets[k].width) - _RESOLVED_DECADES
        inner = max(ends[k][0], inner[0], least), max(ends[k][1], inner[1], least)
        found.append(inner)
    return found[::-1]


def funnel(
    brackets: Sequence[Bracket],
    levels: Sequence[int],
    marked: int,
    width: int,
    running: bool = False,
    played: float = 1,
) -> list[Text]:
    """The axis, and a row for each of `levels`. Until all is `played`, the lower bars are still narrowing."""
    if len(brackets) > max(len(levels), _NAMED_LEVELS):
        names = [f"level {k:,}" if width >= _ROOM_FOR_WIDTHS else f"{k:,}" for k in levels]
    else:
        names = [name(brackets[k], brackets[0], max(width // 5, 7)) for k in levels]
    sizes = [f" {significant(brackets[k].width, 2):<7e}" * (width >= _ROOM_FOR_WIDTHS) for k in levels]
    before, after = max(map(len, names)) + 2, max(map(len, sizes))
    half = max((width - before - after - 1) // 2, 1)
    # The axis is the whole funnel's, whichever levels have rows.
    *extents, last = reaches(brackets, [*levels, len(brackets) - 1], running)
    top, least = math.ceil(max(extents[0])), min(last)
    # The narrowest bar keeps a cell or so on each side of ε.
    decades = max(top - least, 1) * (1 + 1.5 / half)

    def cells(exponent: float) -> float:
        return half * (1 - (top - exponent) / decades)

    axis = [" "] * width
    _write(axis, "ε", before + half)
    for exponent in _ticks(top, decades, half):
        labels = [(f"{side:+}e{exponent}", before + half + side * round(cells(exponent))) for side in (-1, 1)]
        if all(_free(axis, *label, gap=2) for label in labels):
            for label in labels:
                _write(axis, *label)
    _write(axis, "width" if after else "", before + 2 * half + 6)
    _write(axis, "log scale", 5)
    rows, front = [Text("".join(axis).rstrip(), look.FAINT)], played * (len(levels) - 1)
    for row, (k, title, size) in enumerate(zip(levels, names, sizes, strict=True)):
        style = look.ACCENT if k == marked else ""
        left, right = _between(extents, min(row, front))
        west, east = _arm(cells(left), look.FUNNEL_LEFT)[::-1], _arm(cells(right), look.FUNNEL_RIGHT)
        skipped = k - levels[row - 1] - 1 if row else 0
        rows.append(
            Text.assemble(
                (f"{look.POINTER if k == marked else ' '}{title}".ljust(before - 1), style),
                (_skip_mark(skipped, half + 1 - len(west)), look.FAINT),
                (
                    f"{west}{look.FUNNEL_CENTRE}{east:<{half}}",
                    look.STALE if row > front else style or look.FUNNEL,
                ),
                (size, style or look.FAINT),
            )
        )
    return rows


def _between(extents: Sequence[tuple[float, float]], place: float) -> tuple[float, float]:
    share, above, below = place % 1, extents[math.floor(place)], extents[math.ceil(place)]
    return above[0] + share * (below[0] - above[0]), above[1] + share * (below[1] - above[1])


def _skip_mark(levels: int, room: int) -> str:
    """Before the bar that follows so many levels with no row."""
    forms = f" {look.EDGE} {levels:,} skipped", f" {look.EDGE}{levels:,}"
    return (next((form for form in forms if len(form) < room), look.EDGE) if levels else "").ljust(room)


def _arm(cells: float, tip: str) -> str:
    whole, part = divmod(max(round(2 * cells), 1), 2)
    return look.FUNNEL_BAR * whole + tip * part


def _ticks(top: int, decades: float, half: int) -> range:
    """Round exponents from the outermost, a cell or more apart. Those whose labels fit are written."""
    step = next(
        unit * 10**power for power in count() for unit in (1, 2, 5) if unit * 10**power * half >= decades
    )
    return range(top // step * step, math.floor(top - decades), -step)


def _free(row: list[str], label: str, centre: int, gap: int = 1) -> bool:
    start = centre - len(label) // 2
    inside = 0 <= start <= len(row) - len(label)
    return inside and not "".join(row[max(start - gap, 0) : start + len(label) + gap]).strip()


def _write(row: list[str], label: str, centre: int) -> None:
    if _free(row, label, centre):
        start = centre - len(label) // 2
        row[start : start + len(label)] = label


def child_cells(children: tuple[Child, ...], width: int) -> list[range]:
    """Each child's cells, in order and at least one each, and apart enough for labels if there is room."""
    longest = max(len(str(child.symbol)) for child in children)
    gap = max(min((width - len(children)) // max(len(children) - 1, 1), longest), 0)
    spans, free = [], 0
    for child in children:
        start = max(int(child.start * width), free)
        spans.append(range(start, max(round(child.end * width), start + 1)))
        free = spans[-1].stop + gap
    limit = width
    for k in reversed(range(len(spans))):
        stop = min(spans[k].stop, limit)
        spans[k] = range(min(spans[k].start, stop - 1), stop)
        limit = spans[k].start - gap
    return spans


def magnified(bracket: Bracket, width: int, heading: str = "") -> list[Text]:
    """Two rows: the children's symbols, and the bracket from l to r on a linear scale."""
    inner = width - len(heading) - 2 * MARGIN
    if inner < len(bracket.children):
        return [Text(), Text()]
    spans = child_cells(bracket.children, inner)
    labels = [" "] * (width - len(heading))
    placed = list(zip(bracket.children, spans, strict=True))
    for child, cells in sorted(placed, key=lambda pair: pair[0].symbol != bracket.chosen):
        _write(labels, str(child.symbol), MARGIN + cells[len(cells) // 2])
    above = Text.assemble((heading, look.FAINT), "".join(labels).rstrip())
    bar = Text.assemble(
        " " * len(heading), ("l ", f"{look.STRONG} {look.LEFT_END}"), (look.BAR_LEFT, look.FAINT)
    )
    for child, (last, cells) in zip(bracket.children, pairwise([range(0), *spans]), strict=True):
        bar.append(look.BAR_GAP * (cells.start - last.stop), look.FAINT)
        if child.symbol == bracket.chosen:
            bar.append(look.BAR_CHOSEN * len(cells), look.SOLITON)
        else:
            bar.append(look.BAR_CHILD * len(cells))
    bar.append(look.BAR_GAP * (inner - spans[-1].stop) + look.BAR_RIGHT, look.FAINT)
    bar.append(" r", f"{look.STRONG} {look.RIGHT_END}")
    return [above, bar]


def magnified_in_one_row(bracket: Bracket, width: int) -> Text:
    """The same, with each symbol written over its child."""
    above, bar = magnified(bracket, width)
    for label in re.finditer(r"\S+", above.plain):
        start, stop = label.start() - 1, label.end() + 1
        text = above.plain.ljust(width)[start:stop]
        chosen = label[0] == str(bracket.chosen)
        style = f"{look.CURSOR} {look.SOLITON}" if chosen else ""
        bar = Text.assemble(bar[:start], (text, style), bar[stop:])
    return bar
