"""Numbers as people type them, kept exact."""

import math
import re
from decimal import Context, Decimal, InvalidOperation
from typing import Self, SupportsFloat

from solver.errors import InputError
from solver.numbers.shielding import shielded

Number = SupportsFloat | str

EXACT = Context(prec=2000)
"""For sums and halves of parameters, which must not be rounded."""

_MINUSES = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def plain_minus(text: str) -> str:
    """Replace the Unicode minus, and the dashes that typesetting puts for it, by `-`."""
    return text.translate(_MINUSES)


def quoted(value: object) -> str:
    """A user's value for a one-line message: short, and with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= 30 else text[:29] + "…")


class Exact(float):
    """A float that remembers the decimal it was given as: at 500 digits, 0.7 must still be 0.7."""

    decimal: Decimal

    def __new__(cls, decimal: Decimal) -> Self:
        self = super().__new__(cls, decimal)
        self.decimal = decimal
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[Decimal]]:
        return type(self), (self.decimal,)

    def __repr__(self) -> str:
        if abs(self.decimal.adjusted()) > 15:
            return f"{self.decimal:e}" if self.decimal else "0"
        text = f"{self.decimal:f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def __eq__(self, other: object) -> bool:
        return self.decimal == other.decimal if isinstance(other, Exact) else float(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__


@shielded
def parse_number(value: Number, field: str, label: str | None = None) -> Exact:
    """A finite number from text or any numeric type. A float stands for the decimal that it prints as."""
    text = plain_minus(str(value)).strip()
    if not isinstance(value, str | bool) and not _DECIMAL.fullmatch(text) and hasattr(value, "__float__"):
        text = repr(float(value))
    try:
        number = Exact(Decimal(text)) if _DECIMAL.fullmatch(text) else None
    except InvalidOperation:
        number = None
    if number is None or not math.isfinite(number):
        hint = "write decimals with a point" if "," in text else "write it like 1.5 or -3e0"
        raise InputError(f"{label or field} must be a finite number, not {quoted(value)}: {hint}", field)
    return number if number else Exact(Decimal(0))


def parse_whole(value: Number, field: str, lowest: int, highest: int) -> int:
    """A whole number from `lowest` to `highest`."""
    try:
        number = parse_number(value, field).decimal
    except InputError:
        number = None
    if number is None or not lowest <= number <= highest or number != int(number):
        raise InputError(
            f"{field} must be a whole number from {lowest:,} to {highest:,}, not {quoted(value)}", field
        )
    return int(number)
