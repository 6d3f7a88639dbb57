"""The two ends of a bracket as text."""

from rich.text import Text

from gapsol_tui.explorer import wording
from gapsol_tui.plots import look
from solver.model import Bracket
from solver.numbers import known

_OFFSET_DIGITS = 6
_DIGITS_APART = 2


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
