"""One bracket as text: a bar of its children, and its two ends."""

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.plots import look
from solver.model import Bracket, Child
from solver.numbers import known

_OFFSET_DIGITS = 6
_DIGITS_APART = 2


def child_cells(children: tuple[Child, ...], width: int) -> list[range]:
    """Each child's cells, in order and at least one each, with a cell between them if there is room."""
    gap = int(width >= 2 * len(children) - 1)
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


def bar(bracket: Bracket, width: int) -> Text:
    """The interval zoomed to `width` cells; blank if its children do not fit."""
    inner = width - 2
    if inner < len(bracket.children):
        return Text(" " * max(width, 0))
    text, at = Text.assemble((look.BAR_LEFT, look.FAINT)), 0
    for child, cells in zip(bracket.children, child_cells(bracket.children, inner), strict=True):
        text.append(look.BAR_GAP * (cells.start - at), look.FAINT)
        glyph, style = (
            (look.BAR_CHOSEN, look.SOLITON)
            if child.symbol == bracket.chosen
            else (look.BAR_CHILD, look.FAINT)
        )
        text.append(glyph * len(cells), style)
        at = cells.stop
    text.append(look.BAR_GAP * (inner - at) + look.BAR_RIGHT, look.FAINT)
    return text


def ends(bracket: Bracket, width: int, origin: str = "ε") -> tuple[Text, Text]:
    """l and r in at most `width` cells each, or their offsets where the digits cannot tell them apart."""
    most = max(width - 5 - len(str(known(bracket.left, bracket.end_error, 1).adjusted())), 1)
    values = [known(end, bracket.end_error, most) for end in (bracket.left, bracket.right)]
    units = max(value.as_tuple().exponent for value in values)
    if (
        all(values)
        and (values[1] - values[0]).adjusted() - int(units) >= _DIGITS_APART
        and values[1] > values[0]
    ):
        texts = [wording.scientific(value) for value in values]
        common = _shared(*texts) if values[0].adjusted() == values[1].adjusted() else 0
        left, right = (Text.assemble("= ", (text[:common], look.FAINT), text[common:]) for text in texts)
        return left, right
    exponent = len(wording.rough(bracket.width, 1))
    digits = max(min(width - len(origin) - exponent - 7, _OFFSET_DIGITS), 1)
    offsets = (
        known(end, bracket.offset_error, digits) for end in (bracket.left_offset, bracket.right_offset)
    )
    left, right = (
        Text(
            f"= {origin} {'-' if offset < 0 else '+'} {wording.scientific(offset.copy_abs())}"
            if offset
            else f"≈ {origin}"
        )
        for offset in offsets
    )
    return left, right


def _shared(one: str, other: str) -> int:
    return next(k for k, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1])
