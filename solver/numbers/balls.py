"""flint's balls: their precision, which all threads share, and their conversion to other numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from threading import RLock

from flint import arb, ctx, fmpq
from gmpy2 import mpfr, mpq, mpz

_LOCK = RLock()


@contextmanager
def precision(bits: int | None = None, terms: int | None = None) -> Iterator[None]:
    """Work with `bits` bits and series of up to `terms` terms. None keeps the present value.

    Other threads wait until the block ends, so a generator must not yield inside it.
    """
    with _LOCK:
        before = ctx.prec, ctx.cap
        try:
            ctx.prec, ctx.cap = bits or ctx.prec, terms or ctx.cap
            yield
        finally:
            ctx.prec, ctx.cap = before


def to_ball(value: Fraction) -> arb:
    """A ball that holds `value`, at the present precision."""
    return arb(fmpq(value.numerator, value.denominator))


def to_mpfr(ball: arb) -> mpfr:
    """The middle of a finite ball, with all its bits, whatever gmpy2's precision is."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    return mpfr(mantissa * mpq(2) ** exponent, max(mantissa.bit_length(), 53))


def to_fixed(ball: arb, bits: int) -> mpz:
    """The whole number nearest to 2^bits times the middle of a finite ball."""
    mantissa, exponent = map(int, ball.mid().man_exp())
    shift = exponent + bits
    return mpz(mantissa << shift if shift >= 0 else ((mantissa >> (-shift - 1)) + 1) >> 1)
