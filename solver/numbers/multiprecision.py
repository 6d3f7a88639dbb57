"""Arithmetic on numbers of any size, at a precision of its own, whatever the caller's gmpy2 context is."""

import math

import gmpy2
from gmpy2 import mpfr

from solver.numbers.decimals import Real
from solver.numbers.shielding import shielded

UNBOUNDED = gmpy2.context(precision=64)
"""A little more than a double's digits, with no limit on the exponent that matters."""


@shielded
def unbounded(value: Real) -> mpfr:
    return UNBOUNDED.plus(mpfr(value, 64))


def power_of_ten(exponent: float) -> mpfr:
    return UNBOUNDED.exp10(unbounded(exponent))


def bits_for(digits: float) -> int:
    return math.ceil(digits * math.log2(10))
