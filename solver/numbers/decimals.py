"""Numbers as decimal text, with no digit that is not known."""

import math
from decimal import ROUND_HALF_EVEN, Context, Decimal
from typing import TYPE_CHECKING, TypeAlias, Union

from solver.numbers.shielding import shielded

if TYPE_CHECKING:
    from gmpy2 import mpfr

Real: TypeAlias = Union[float, "mpfr"]
"""A float where a double holds the digits asked for, and an `mpfr` where it does not."""


@shielded
def significant(value: Real, digits: int) -> Decimal:
    """`value` rounded to that many significant digits, trailing zeros kept."""
    if not value:
        return Decimal(0)
    if hasattr(value, "digits"):
        # MPFR writes at least two digits, so one digit is rounded from many.
        mantissa, exponent, _ = value.digits(10, digits if digits > 1 else 30)
        return _context(digits).create_decimal(f"{mantissa}e{exponent - len(mantissa.lstrip('-'))}")
    return Decimal(f"{value:.{digits - 1}e}")


def known(value: Real, error: Real, most: int | None = None) -> Decimal:
    """`value` down to the last place whose unit is at least twice the absolute `error`.

    What is shown is then within one unit of that place of the truth. `most` caps the significant digits.
    """
    place = math.ceil(log10(error) + math.log10(2))
    digits = math.floor(log10(value)) - place + 1 if value else 0
    if digits < 1:
        return Decimal(0)
    return significant(value, min(digits, most or digits))


@shielded
def log10(value: Real) -> float:
    """log₁₀|value|, also outside the range of a double; −∞ for zero."""
    if not value:
        return -math.inf
    if hasattr(value, "as_mantissa_exp") and -math.inf < value < math.inf:
        mantissa, exponent = map(int, value.as_mantissa_exp())
        bits = mantissa.bit_length()
        return math.log10(abs(mantissa) / 2**bits) + (exponent + bits) * math.log10(2)
    return math.log10(abs(value))


def _context(digits: int) -> Context:
    return Context(prec=digits, rounding=ROUND_HALF_EVEN, Emin=-(10**9), Emax=10**9)
