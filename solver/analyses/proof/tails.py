"""The checker's reading of W on a half line. Like `checker`, this has to be trusted.

Each part of the formula either repeats, which exact arithmetic shows, or is *frozen*: replaced by a ball that
holds all its values on the half line, by arithmetic on unbounded intervals. Use it inside `precision`.
"""

from fractions import Fraction
from typing import Literal, NamedTuple

from flint import arb

from solver.formula.program import Program
from solver.formula.series import Balls
from solver.numbers.balls import to_ball

Monomial = tuple[Fraction, int]
"""(r, k) is exactly r·πᵏ."""
Change = Monomial | Literal["negated"] | None
"""What a shift of x does to a part: it adds a number, or turns its sign, or does something unknown."""
_ZERO: Monomial = Fraction(0), 0
_ODD = ("sin", "tanh", "atan", "erf", "inverse", "sign")
_INFINITY = arb.pos_inf()


class Span(NamedTuple):
    """The values are y^`power` times a real number from `low` to `high`, for a y ≥ 1 that all parts share."""

    low: arb
    high: arb
    power: int = 0


def repeats(program: Program, shift: Monomial | None) -> bool:
    """Whether the formula plainly has this period."""
    return frozen_parts(program, shift, [None] * len(program.steps)) is not None


def half_line(program: Program, edge: arb, side: int) -> list[Span | None]:
    """The range of each part for x from `edge` to `side`·∞. It is None where the part may have no value."""
    ranges = [_plain(span) for span in _spans(program, _hull([edge, side * _INFINITY]))]
    if side * edge > 0:
        # With x = y·edge, a decay can outweigh a growth.
        for index, span in enumerate(map(_plain, _spans(program, _hull([edge], 1)))):
            if span:
                old = ranges[index] or span
                ranges[index] = Span(max(old.low, span.low), min(old.high, span.high))
    return ranges


def frozen_parts(
    program: Program, shift: Monomial | None, ranges: list[Span | None]
) -> dict[int, arb] | None:
    """Balls for some parts, such that the formula has the period `shift` if those parts are constants."""
    values: list[Monomial | None] = []
    changes: list[Change] = []
    frozen = {}
    for index, (kind, args, number) in enumerate(program.steps):
        value = _value(kind, number, [values[arg] for arg in args])
        change = shift if kind == "x" else _change(kind, [(changes[arg], values[arg]) for arg in args])
        span = ranges[index]
        unfit = change is None or (index == program.result and change != _ZERO)
        if unfit and span and (ball := span.low.union(span.high)).is_finite():
            frozen[index], change = ball, _ZERO
            if span.low == span.high and abs(span.low) < 100 and span.low.is_integer():
                value = Fraction(int(span.low.fmpz())), 0
        values.append(value)
        changes.append(change)
    return frozen if changes[program.result] == _ZERO else None


def exact_value(program: Program, factor: int = 1) -> Monomial | None:
    """A multiple of a constant formula, if it has that form."""
    values: list[Monomial | None] = []
    for kind, args, number in program.steps:
        values.append(_value(kind, number, [values[arg] for arg in args]))
    return _value("multiply", None, [values[program.result], (Fraction(factor), 0)])


def _value(kind: str, number: Fraction | None, args: list[Monomial | None]) -> Monomial | None:
    match kind, args:
        case "number", _ if number is not None:
            r, k = number, 0
        case "pi", _:
            r, k = Fraction(1), 1
        case "inverse", [(a, i)] if a:
            r, k = 1 / a, -i
        case "multiply", [(a, i), (b, j)]:
            r, k = a * b, i + j
        case "add", [(a, i), (b, j)] if i == j or not (a and b):
            r, k = a + b, i if a else j
        case _:
            return None
    return _ZERO if not r else (r, k) if max(map(int.bit_length, r.as_integer_ratio())) < 5000 else None


def _change(kind: str, args: list[tuple[Change, Monomial | None]]) -> Change:
    """A part's change, from the changes and the exact values of its arguments."""
    changes = [change for change, _ in args]
    if all(change == _ZERO for change in changes):
        return _ZERO
    if kind == "where":
        return None if (condition := args[0][1]) is None else changes[2 if condition == _ZERO else 1]
    if "negated" in changes:
        if kind == "multiply" and all(change in ("negated", _ZERO) for change in changes):
            return "negated" if _ZERO in changes else _ZERO
        if kind in _ODD or (kind == "add" and changes[0] == changes[1]):
            return "negated"
        return _ZERO if kind in ("cos", "sech") else None
    added = [change if isinstance(change, tuple) else None for change in changes]
    if kind == "add":
        return _value(kind, None, added)
    if kind == "multiply":
        return _value(kind, None, [added[0], args[1][1]]) or _value(kind, None, [args[0][1], added[1]])
    if not added[0] or added[0][0].denominator != 1:
        return None
    if kind in ("sin", "cos") and added[0][1] == 1:
        return "negated" if added[0][0] % 2 else _ZERO
    return added[0] if kind == "floor" and added[0][1] == 0 else None


def _spans(program: Program, x: Span | None) -> list[Span | None]:
    spans: list[Span | None] = []
    for kind, args, number in program.steps:
        given = [spans[arg] for arg in args]
        if kind == "where" and (test := _plain(given[0])) and (test.low > 0 or test.low == 0 == test.high):
            span = given[1 if test.low > 0 else 2]
        elif kind == "x" or None in given:
            span = x if kind == "x" else None
        else:
            span = _span(kind, *filter(None, given)) if number is None else _hull([to_ball(number)])
        if span and kind == "multiply" and args[0] == args[1]:
            span = span._replace(low=max(span.low, arb(0)))
        spans.append(span)
    return spans


def _span(kind: str, *args: Span) -> Span | None:
    plain = [_lifted(arg, 0) for arg in args]
    match kind, args:
        case "multiply", [a, b]:
            return _hull([arb(0) if u == 0 or v == 0 else u * v for u in a[:2] for v in b[:2]], a[2] + b[2])
        case "add", [a, b]:
            a, b = (_lifted(arg, max(a.power, b.power)) for arg in args)
            return _hull([a.low + b.low, a.high + b.high], a.power)
        case "inverse", [a] if a.low > 0 or a.high < 0:
            return _hull([1 / end if end.is_finite() else arb(0) for end in a[:2]], -a.power)
        case "exp" | "sech", [a] if a.power > 0 and (a.low > 1 or a.high < -1):
            # For y ≥ 1 and 0 ≤ n ≤ c, exp(cy) ≥ exp(c)·yⁿ.
            c = max(a.low, -a.high)
            n = int(min(c, arb(1000)).floor().fmpz())
            if kind == "exp" and a.low > 1:
                return Span(min(c, arb(1000)).exp().lower(), _INFINITY, n)
            return _hull([arb(0), (-min(c, arb(1000))).exp() * (2 if kind == "sech" else 1)], -n)
        case "where", _:
            return _hull([*plain[1][:2], *plain[2][:2]])
        case "sech", _:
            return _hull([arb(0), min(max(plain[0].low, -plain[0].high, arb(0)), arb(1000)).sech()])
        case "sign", _:
            return _hull([arb((end > 0) - (end < 0)) for end in plain[0][:2]])
        case "exp" | "log" | "floor" | "tanh" | "atan" | "erf", _ if kind != "log" or plain[0].low > 0:
            top = {"tanh": arb(1), "erf": arb(1), "atan": arb.pi() / 2}.get(kind, _INFINITY)
            limits = arb(0) if kind == "exp" else -top, top
            ends = zip(plain[0][:2], limits, strict=True)
            return _hull([getattr(end, kind)() if end.is_finite() else limit for end, limit in ends])
    balls, arithmetic = [arg.low.union(arg.high) for arg in plain], Balls(1)
    if not all(ball.is_finite() for ball in balls):
        return Span(arb(-1), arb(1)) if kind in ("sin", "cos") else None
    series = [arithmetic.series(ball) for ball in balls]
    theta = kind.startswith("theta")
    value = (arithmetic.theta(int(kind[-1]), *series) if theta else getattr(arithmetic, kind)(*series))[0]
    return _hull([value]) if value.is_finite() else None


def _hull(ends: list[arb], power: int = 0) -> Span | None:
    """The least span that holds these balls, some of which may be ±∞. Its ends are exact."""
    if not all(end.is_finite() or abs(end) == _INFINITY for end in ends):
        return None
    low = min(end.lower() if end.is_finite() else end for end in ends)
    return Span(low, max(end.upper() if end.is_finite() else end for end in ends), power)


def _lifted(span: Span, power: int) -> Span:
    """The same values with another power of y."""
    low, high, zero = span.low, span.high, arb(0)
    if span.power < power:
        low, high = min(low, zero), max(high, zero)
    elif span.power > power:
        low, high = -_INFINITY if low < 0 else low, _INFINITY if high > 0 else high
    return Span(low, high, power)


def _plain(span: Span | None) -> Span | None:
    return span and _lifted(span, 0)
