"""Taylor series in fixed point, on gmpy2's integers."""

from itertools import count
from operator import floordiv, mul

import gmpy2
from gmpy2 import mpfr, mpz

from solver.numbers.parsing import Exact

Series = list[mpz]

_NEGLIGIBLE = 4
"""In units of the last bit. Three terms in a row below it end a series."""


def exact(value: Exact) -> mpfr:
    """A parameter from its decimal digits, not from its double."""
    return mpfr(str(value.decimal))


def square_term(series: Series, k: int) -> mpz:
    half = (k + 1) // 2
    term = 2 * sum(map(mul, series[:half], series[k::-1]), mpz(0))
    return term if k % 2 else term + series[half] ** 2


def product(a: Series, b: Series, bits: int) -> Series:
    """The product of two series, as one product of long integers (Kronecker's substitution)."""
    if not (a and b):
        return []
    width = sum(max(map(abs, series)).bit_length() for series in (a, b)) + 16
    half, length = mpz(1) << (width - 1), len(a) + len(b) - 1

    def halves(n: int) -> mpz:
        return gmpy2.pack([half] * n, width)

    packed_a, packed_b = (gmpy2.pack([c + half for c in s], width) - halves(len(s)) for s in (a, b))
    terms = gmpy2.unpack(packed_a * packed_b + halves(length), width)
    return [(term - half) >> bits for term in terms]


def area(series: Series) -> mpfr:
    """The integral from −1 to 1."""
    return mpfr(2 * sum(map(floordiv, series[::2], count(1, 2))))


def has_ended(series: Series, noise: int = 0) -> bool:
    return sum(map(abs, series[-3:])) < _NEGLIGIBLE + noise


def shifted(value: mpz, places: int) -> mpz:
    return value << places if places >= 0 else value >> -places


def scaled(value: mpfr, exponent: int) -> mpfr:
    return gmpy2.mul_2exp(value, exponent) if exponent >= 0 else gmpy2.div_2exp(value, -exponent)
