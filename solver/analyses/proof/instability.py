"""The checker's test for a real eigenvalue of a soliton. Like `checker`, this has to be trusted.

A perturbation that grows as exp(λt) solves u'' = P₊u + λv and v'' = P₋v − λu. The checker finds the sign of
an Evans function at two values of λ. It works with z± = (u, v) ± ℓ(−v', u'), for a length ℓ.
"""

from collections.abc import Generator
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from solver.analyses.proof.checker import GUARD_BITS, Bounds, forces
from solver.analyses.proof.curves import Refusal, ball, size
from solver.analyses.proof.line import Data, Line
from solver.analyses.proof.linear import fundamental, inverse
from solver.numbers.balls import precision, to_ball

_ONE = arb_mat([[1, 0], [0, 1]])


class Scattering(NamedTuple):
    """A stretch takes z₊ at its right end and z₋ at its left to z₊ at its left end and z₋ at its right.

    The matrix of that is [[back, left], [right, forth]]. `sign` is that of the determinant of `back`.
    """

    back: arb_mat
    left: arb_mat
    right: arb_mat
    forth: arb_mat
    sign: int


def check_eigenvalue(certificate: Data, bounds: Bounds) -> Generator[int, None, None]:
    """Verify that an eigenvalue lies in the certificate's interval. Yields the steps done, of two passes."""
    low, high = map(Fraction, certificate["eigenvalue"])
    if certificate["claim"] != "soliton" or not 0 < low < high:
        raise Refusal("an eigenvalue needs a soliton, and an interval above 0")
    steps = [step for cell in certificate["cells"] for step in cell["steps"]]
    left, right = (loop * certificate["steps"] for loop in certificate["loops"])
    inner, line, bits = range(left, len(steps) - right), bounds.line, certificate["bits"] + GUARD_BITS
    if len(inner) < 2:
        raise Refusal("an eigenvalue needs steps between the loops")
    for n in (*range(left), *range(inner.stop, len(steps))):
        with precision(bits):
            found, square = line.coefficients(n), bounds.reaches[n] ** 2
            if not (found.g_top + 2 * abs(found.q) * square) * square < to_ball(low) * found.scale:
                raise Refusal("the tails are too large for so small an eigenvalue")
    peak = max(inner[1:], key=lambda n: abs(sum(steps[n]["psi"][:1])))
    signs, done = [], 0
    for rate in low, high:
        parts = []
        for n in inner:
            with precision(bits):
                parts.append(_step(line, steps[n], n, bounds.reaches[n], to_ball(rate)))
            yield (done := done + 1)
        with precision(bits):
            signs.append(evans_sign(_whole(parts[: peak - left]), _whole(parts[peak - left :])))
    if signs[0] == signs[1]:
        raise Refusal("the Evans function has the same sign at both ends of the eigenvalue's interval")


def _step(line: Line, step: Data, number: int, reach: arb, rate: arb) -> Scattering:
    found, p = line.coefficients(number), arb_poly(step["psi"]) * line.unit
    minus, plus, drift, stray = forces(line, found, p, size(p), reach)
    coupling = arb_poly([rate * found.scale])
    before, after = fundamental(
        [[plus, coupling], [-coupling, minus]], drift, arb(0) if stray is None else stray
    )
    k = line.d / 4 / found.half
    basis = arb_mat([[1, 0, 0, -k], [0, 1, k, 0], [1, 0, 0, k], [0, 1, -k, 0]])
    flow = basis * after * inverse(basis * before)
    A, B, C, D = (
        arb_mat([[flow[i + m, j + n] for n in (0, 1)] for m in (0, 1)]) for i in (0, 2) for j in (0, 2)
    )
    back = inverse(A)
    return Scattering(back, -back * B, C * back, D - C * back * B, _sign(A))


def _whole(parts: list[Scattering]) -> Scattering:
    """Redheffer's product. In halves, since a chain of products would widen the balls at each link."""
    if len(parts) == 1:
        return parts[0]
    a, b = _whole(parts[: len(parts) // 2]), _whole(parts[len(parts) // 2 :])
    echo = inverse(loop := _ONE - b.left * a.right)
    through, returned = echo * b.back, echo * b.left * a.forth
    return Scattering(
        a.back * through,
        a.left + a.back * returned,
        b.right + b.forth * a.right * through,
        b.forth * (a.forth + a.right * returned),
        a.sign * b.sign * _sign(loop),
    )


def evans_sign(first: Scattering, second: Scattering) -> int:
    """Of the two stretches in a row, whatever reflections of norm at most 1 lie beyond them."""
    seen = []
    for part, outer, inner in (first, first.left, first.right), (second, second.right, second.left):
        if not (room := 1 - _norm(outer)) > 0:
            raise Refusal("a tail reflects too much for the eigenvalue to be enclosed")
        doubt = ball(_norm(part.back) * _norm(part.forth) / room)
        seen.append(inner + arb_mat([[doubt] * 2] * 2))
    return first.sign * second.sign * _sign(_ONE - seen[1] * seen[0])


def _norm(matrix: arb_mat) -> arb:
    """A bound on the largest singular value."""
    a, b, c, d = matrix.entries()
    pairs = (a + d, b - c), (a - d, b + c)
    return sum(((x.abs_upper() ** 2 + y.abs_upper() ** 2).abs_upper().sqrt() / 2 for x, y in pairs), arb(0))


def _sign(matrix: arb_mat) -> int:
    if not ((determinant := matrix.det()) > 0 or determinant < 0):
        raise Refusal("the sign of the Evans function cannot be told")
    return 1 if determinant > 0 else -1
