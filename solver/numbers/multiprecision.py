"""Arithmetic on numbers of any size, at a precision of its own, whatever the caller's gmpy2 context is."""

import math

import gmpy2
from gmpy2 import mpfr

from solver.model.records import Real
from solver.numbers.context import shielded

WIDE = gmpy2.context(precision=64)
"""A little more than a double's digits, with no limit on the exponent that matters."""


@shielded
def wide(value: Real) -> mpfr:
    return WIDE.plus(mpfr(value, 64))


def power_of_ten(exponent: float) -> mpfr:
    return WIDE.exp10(wide(exponent))


def bits_for(digits: float) -> int:
    return math.ceil(digits * math.log2(10))
