"""Where a formula jumps, bends or has no value. The search is in balls, so it steps over nothing."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import arb, ctx

from solver.formula.program import Program, Watch
from solver.formula.series import BITS, State, ball_series, switch_value
from solver.numbers.balls import precision

MAX_BREAKS = 20_000
MAX_HALVINGS = 20_000
"""Of intervals, in a row with no break found."""
MAX_WORK = 6_000_000
"""In one search, in operations times terms: some seconds."""
MAX_ORDER = 8
"""Of a zero: sin(x)^8 is the flattest that can be compared with 0."""
BLUR = 2.0**-180
"""The radius of a place, relative to 1 + |x|. It is far above the rounding at `BITS`."""
CUT = 0.4870113
"""Intervals are cut off their middle, where symmetric formulas have their zeros."""

Curve: TypeAlias = Callable[[arb, int], list[arb]]
"""Taylor coefficients at a place, as many as asked for."""


@dataclass(frozen=True, order=True)
class Break:
    """A jump or a kink at `x`. Places that doubles cannot tell apart are one break."""

    x: float
    places: tuple[Callable[[], arb], ...] = field(compare=False, repr=False)

    def ball(self) -> arb:
        """A ball that holds the true place, or all of them, at flint's present precision."""
        return reduce(arb.union, (place() for place in self.places))


class _Zero(NamedTuple):
    """Here a curve meets `level`, and its derivative of this `order` has a simple zero."""

    x: arb
    order: int = 0
    level: int = 0


class _Undecided(Exception):
    """The search cannot go on near the place that is its argument."""


class _Meter:
    """Evaluates a program's steps, until that has taken `MAX_WORK`."""

    def __init__(self, program: Program) -> None:
        self.program, self._work, self._costs = program, 0, dict[int, int]()

    def __call__(self, watch: Watch, target: int, state: State, x: arb, terms: int) -> list[arb]:
        program = self.program
        if target not in self._costs:
            self._costs[target] = program.cost(program.needs(target, fixed=True))
        self._work += self._costs[target] * (terms + 2 + terms**2 // 50)
        if self._work > MAX_WORK:
            message = "finding the formula's jumps and kinks takes too long: shorten it, or give it fewer"
            raise program.error(message, watch.position)
        return ball_series(program, target, state, x, terms)


def find_breaks(program: Program, low: float, high: float) -> list[Break]:
    """The breaks in [low, high]. Raises `FormulaError` if the formula is not analytic between them.

    So it does if the search takes more than `MAX_WORK`.
    """
    margin = 2.0**-50 * (max(abs(low), abs(high)) or 1)
    found: list[Break] = []
    meter = _Meter(program)
    with precision(BITS):
        pieces: list[tuple[arb, arb, State]] = [(arb(low - margin), arb(high + margin), {})]
        for watch in program.watches:
            try:
                pieces = [part for piece in pieces for part in _follow(meter, watch, *piece, found)]
            except _Undecided as stop:
                cause = "this part of the formula is too flat or too fast to be followed"
                raise program.error(f"{cause} near x = {_shown(stop.args[0])}", watch.position) from None
    merged: list[Break] = []
    for one in sorted(found):
        if merged and one.x - merged[-1].x <= 4 * math.ulp(one.x):
            merged[-1] = Break(merged[-1].x, merged[-1].places + one.places)
        else:
            merged.append(one)
    return [one for one in merged if low <= one.x <= high]


def _follow(
    meter: _Meter, watch: Watch, left: arb, right: arb, state: State, found: list[Break]
) -> list[tuple[arb, arb, State]]:
    """The parts into which `watch` cuts one piece. Its breaks are added to `found`."""
    program = meter.program
    for condition, truth in watch.branch:
        if meter(watch, condition, state, left, 1)[0].is_zero() == truth:
            return [(left, right, state)]
    kind, args, _ = program.steps[watch.step]
    target = args[0] if watch.kind == "switch" else watch.step
    curve = partial(meter, watch, target, state)
    if watch.kind != "switch":
        _require(program, watch, curve, left, right)
        return [(left, right, state)]
    cuts = [left]
    for zero in _zeros(curve, left, right, whole=kind == "floor"):
        mantissa, exponent = map(int, zero.x.mid().man_exp())
        place = partial(_place, program, watch, state, (mantissa, exponent), zero.order, zero.level)
        found.append(Break(_rounded(zero.x), (place,)))
        if len(found) > MAX_BREAKS:
            raise program.error(
                f"the formula has more than {MAX_BREAKS:,} jumps and kinks here", watch.position
            )
        if cuts[-1] < zero.x < right:
            cuts.append(zero.x)
    return [
        (a, b, {**state, watch.step: switch_value(kind, curve(_between(a, b), 1)[0])[0]})
        for a, b in pairwise([*cuts, right])
    ]


def _require(program: Program, watch: Watch, curve: Curve, left: arb, right: arb) -> None:
    def fail(what: str, x: arb) -> Exception:
        place = f" at x = {_shown(x)}" if program.has_x[watch.step] else ""
        result = "has no finite value" if watch.kind == "nonzero" else "is not real and smooth"
        return program.error(f"{watch.subject} is {what}{place}, so the formula {result}", watch.position)

    middle = _between(left, right)
    value = curve(middle, 1)[0]
    if watch.kind == "positive" and value < 0:
        raise fail("negative", middle)
    # Of many zeros, the message names one near 0.
    start = arb(0) if left < 0 < right else left
    for a, b in [(start, right), (left, start)][: 1 + (left < start)]:
        for zero in _zeros(curve, a, b, whole=False):
            raise fail("zero", zero.x)
    if value.contains(0):
        raise fail("zero", middle)


def _zeros(curve: Curve, left: arb, right: arb, whole: bool) -> Iterator[_Zero]:
    """From left to right, where the curve is 0, or any `whole` number. A zero at a cut may come twice."""
    stack, halvings = [(left, right)], 0
    while stack:
        a, b = stack.pop()
        zeros = _isolate(curve, a, b, whole)
        if zeros is not None:
            halvings *= not zeros
            yield from zeros
            continue
        middle, halvings = _between(a, b), halvings + 1
        if halvings > MAX_HALVINGS or b - a < 2.0**-100 * (1 + abs(middle)):
            raise _Undecided(middle)
        stack += [(middle, b), (a, middle)]


def _isolate(curve: Curve, a: arb, b: arb, whole: bool) -> list[_Zero] | None:
    """All zeros in [a, b], or None if the interval is too wide to tell."""
    span = a.union(b)
    wide = curve(span, 2)
    if not all(term.is_finite() for term in wide):
        return None
    if wide[1].is_zero() or not (wide[0].contains_integer() if whole else wide[0].contains(0)):
        return []
    if wide[1].contains(0):
        wide = _bounds(curve, span, MAX_ORDER + 2)
    level = 0
    if whole:
        if not wide[0].contains_integer():
            return []
        if (only := wide[0].unique_fmpz()) is None:
            return None
        level = int(only)
    curve = partial(_lowered, curve, level)
    for order, bound in enumerate([wide[0] - level, *wide[1:]]):
        if not bound.contains(0):
            return [zero._replace(level=level) for zero in _rolle(curve, a, b, order)]
    flat = all(term.contains(0) for term in curve(span.mid(), 3))
    return [] if flat and abs(_bounds(curve, span, 48)[0]) < 2.0**-120 else None


def _lowered(curve: Curve, level: int, x: arb, terms: int) -> list[arb]:
    first, *rest = curve(x, terms)
    return [first - level, *rest]


def _bounds(curve: Curve, span: arb, terms: int) -> list[arb]:
    """The coefficients over all of `span`, each narrowed by the mean value theorem from the next."""
    wide, middle, offset = curve(span, terms), curve(span.mid(), terms), arb(0, span.rad())
    for k in range(terms - 2, -1, -1):
        centred = middle[k] + (k + 1) * wide[k + 1] * offset
        if centred.rad() < wide[k].rad():
            wide[k] = centred
    return wide


def _rolle(curve: Curve, a: arb, b: arb, top: int) -> list[_Zero]:
    """The zeros, given that the derivative of order `top` has none: each derivative's separate the next's."""
    zeros: list[_Zero] = []
    for order in range(top - 1, -1, -1):
        points = [_Zero(a, order)] * (not zeros or a < zeros[0].x) + zeros
        points += [_Zero(b, order)] * (points[-1].x < b)
        values = [curve(_blurred(point.x), order + 1)[order] for point in points]
        zeros = []
        for k, (point, value) in enumerate(zip(points, values, strict=True)):
            if k and ((values[k - 1] < 0 < value) or (value < 0 < values[k - 1])):
                zeros.append(_Zero(_newton(curve, order, points[k - 1].x, point.x, value > 0), order))
            if value.contains(0):
                zeros.append(point._replace(x=_blurred(point.x)))
    return zeros


def _newton(curve: Curve, order: int, a: arb, b: arb, rising: bool) -> arb:
    x, stride = _between(a, b), b - a
    for _ in range(4 * BITS):
        value, slope = curve(x, order + 2)[order:]
        step = (value / ((order + 1) * slope)).mid()
        if value.contains(0) or abs(step) < BLUR * 2.0**-20:
            return _blurred(x)
        a, b = (a, x) if (value > 0) == rising else (x, b)
        following = (x - step).mid()
        if not (a < following < b and 2 * abs(step) < stride):
            following = _between(a, b)
        x, stride = following, abs(following - x)
    raise _Undecided(x)


def _place(
    program: Program, watch: Watch, state: State, start: tuple[int, int], order: int, level: int
) -> arb:
    """A zero at the present precision, enclosed by the interval Newton method."""
    argument = program.steps[watch.step].args[0]
    curve = partial(_lowered, partial(ball_series, program, argument, state), level)
    with precision():
        bits = ctx.prec
        with precision(max(bits, BITS) + 128):
            x = (arb(start[0]) * arb(2) ** start[1]).mid()
            for _ in range(max(bits // 64, 1).bit_length()):
                value, slope = curve(x, order + 2)[order:]
                x = (x - value / ((order + 1) * slope)).mid()
            around = arb(x, (arb(2) ** -(bits + 32) * (1 + abs(x))).upper())
            ball = x - curve(x, order + 1)[order] / ((order + 1) * curve(around, order + 2)[order + 1])
            # A zero that only touches must still do so at this precision.
            if not (around.contains(ball) and all(c.contains(0) for c in curve(ball, order + 1)[:order])):
                raise program.error(f"the break near x = {_shown(x)} cannot be located", watch.position)
        return +ball


def _between(a: arb, b: arb) -> arb:
    return (a + (b - a) * CUT).mid()


def _blurred(x: arb) -> arb:
    return arb(x.mid(), BLUR * (1 + abs(float(x))))


def _rounded(x: arb) -> float:
    return 0.0 if x.contains(0) else float(x)


def _shown(x: arb) -> str:
    return f"{_rounded(x):.6g}"
