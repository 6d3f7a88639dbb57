"""The checker's test that a solution has its code. Like `checker`, this has to be trusted.

A *lobe* is a stretch in which ψ reaches the certificate's `level` with one sign and never with the other.
A well with the symbol 0 has none. Otherwise it has L − |i| + 1 if |i| ≤ L, or else |i|, and the first has the
sign of i. Places are counted in half steps from the first cell's start.
"""

from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

from flint import arb, arb_mat, arb_poly

from solver.analyses.proof.checker import GUARD_BITS, Bounds
from solver.analyses.proof.curves import Refusal, ball
from solver.analyses.proof.line import Data, Line
from solver.analyses.proof.linear import fundamental, inverse
from solver.numbers.balls import precision, to_ball

Piece = tuple[arb, arb]
"""Balls that hold all values of ψ on half a step, and the value at its middle."""


def pieces_of(step: Data, unit: arb, reach: arb) -> Iterator[Piece]:
    p, half = arb_poly(step["psi"]) * unit, arb((1, -1))
    for middle in -half, half:
        yield p(middle + ball(half)) + ball(reach), p(middle) + ball(reach)


def lobes(pieces: Sequence[Piece], level: arb) -> list[int] | None:
    """The signs of the lobes in order, or None if those that are certain are not all that are possible."""
    possible, certain = [], []
    for hull, value in pieces:
        signs = [1] * (not hull < level) + [-1] * (not hull > -level)
        if len(signs) > 1:
            return None
        possible += signs
        certain += signs * (abs(value) > level)
    possible, certain = ([sign for sign, _ in groupby(signs)] for signs in (possible, certain))
    return certain if certain == possible else None


def wells_of(certificate: Data) -> Iterator[tuple[Any, list[int]]]:
    """Each well's symbol and places, until both only repeat."""
    cells, length, reading = certificate["cells"], 2 * certificate["steps"], certificate["reading"]
    total, border, width = length * len(cells), reading["border"], reading["width"]
    if certificate["claim"] == "all codes":
        if (border, width) != (0, length):
            raise Refusal("for all codes, a well must be a whole cell")
        for n, cell in enumerate(cells):
            yield cell["word"][cell["middle"]], list(range(n * length, (n + 1) * length))
        return
    code = certificate["code"]
    loops, before, after = (len(cells), len(cells)), code, code
    if certificate["claim"] != "periodic":
        loops, before, after = certificate["loops"], [0], [0]
    if certificate["claim"] == "wall":
        before, after = certificate["left"], certificate["right"]
    left, right = (loop * length for loop in loops)
    if not (width > 0 and length % width == 0 and -width <= border <= total - (len(code) - 1) * width):
        raise Refusal("the code's wells do not fit among the cells")
    if any(any(block) and loop % (len(block) * width) for block, loop in ((before, left), (after, right))):
        raise Refusal("a loop does not repeat with its symbols")
    for j in range((-left - border) // width - 3, (total + right - border) // width + 4):
        symbol = before[j % len(before)] if j < 0 else after[(j - len(code)) % len(after)]
        places = range(border + j * width, border + (j + 1) * width)
        yield (
            code[j] if 0 <= j < len(code) else symbol,
            [n % left if n < 0 else n if n < total else total - right + (n - total) % right for n in places],
        )


class Reader:
    """Reads the symbols of one certificate's solutions."""

    def __init__(self, line: Line, pieces: Sequence[Piece]) -> None:
        self.line, self.pieces, self.known = line, pieces, dict[tuple[int, int], int]()
        # A box of a region lies in one gap, whose number is more sharply counted at a corner.
        corner = {k: v[0] for k in ("omega", "A") if isinstance(v := line.certificate[k], list)}
        self.corner = Line({**line.certificate, **corner}) if corner else line

    def check(self, symbol: Any, places: list[int], level: Fraction) -> None:
        """Raise `Refusal` unless the well at these places has this symbol."""
        if type(symbol) is not int or not level > 0:
            raise Refusal("lobes cannot tell a symbol's letter, and need a level above 0")
        if (signs := lobes([self.pieces[n] for n in places], to_ball(level))) is None:
            raise Refusal("the code is not shown: a lobe is too near the level")
        found = 0
        if signs:
            length = 2 * self.line.certificate["steps"]
            key = places[0] % length if self.line.alike and not self.line.own else places[0], len(places)
            if key not in self.known:
                self.known[key] = self.levels(places, self.line.alike and len(places) == length)
            L = self.known[key]
            found = signs[0] * (L - len(signs) + 1 if len(signs) <= L else len(signs))
        if found != symbol:
            raise Refusal(f"the code is wrong: a well with the symbol {symbol} has the lobes of {found}")

    def levels(self, places: list[int], period: bool) -> int:
        """L: the later zeros of the linear solution that starts at one. For a `period`, the gap's number."""
        flow, sign, zeros, length, depth = arb_mat([[1, 0], [0, 1]]), 1, 0, arb(0), arb(0)
        for place in places:
            found = (self.corner if period else self.line).coefficients(place // 2)
            stray, half = found.strays[0] if found.strays else arb(0), found.half
            back, forth = fundamental([[found.v]], arb(0), stray)
            step = forth if place % 2 else inverse(back)
            flow = arb_mat([[1, 0], [0, 1 / half]]) * step * arb_mat([[1, 0], [0, half]]) * flow
            # Lyapunov's inequality leaves room for at most one zero since the last sure sign.
            length, depth = length + half, depth + ((-found.v(arb(0, 1))).upper().max(arb(0)) + stray) / half
            if not length * depth < 4:
                raise Refusal("the steps are too long to count the levels below ω")
            if flow[0, 1] > 0 or flow[0, 1] < 0:
                now = 1 if flow[0, 1] > 0 else -1
                sign, zeros, length, depth = now, zeros + (now != sign), arb(0), arb(0)
        trace = flow[0, 0] + flow[1, 1]
        if not (length == 0 and (not period or trace > 0 or trace < 0)):
            raise Refusal("the levels below ω cannot be counted")
        return zeros + (period and (trace > 0) != (sign > 0))


def reader_of(certificate: Data, bounds: Bounds) -> Generator[None, None, Reader]:
    pieces: list[Piece] = []
    steps = (step for cell in certificate["cells"] for step in cell["steps"])
    for step, reach in zip(steps, bounds.reaches, strict=True):
        with precision(certificate["bits"] + GUARD_BITS):
            pieces += pieces_of(step, bounds.line.unit, reach)
        yield
    with precision(certificate["bits"] + GUARD_BITS):
        return Reader(bounds.line, pieces)


def check_code(certificate: Data, reader: Reader) -> Generator[None, None, None]:
    """Verify that the solutions have their symbols, or raise `Refusal`."""
    for symbol, places in wells_of(certificate):
        with precision(certificate["bits"] + GUARD_BITS):
            reader.check(symbol, places, Fraction(certificate["reading"]["level"]))
        yield
