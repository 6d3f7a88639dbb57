"""The checker's solutions of a linear system on one step. Like `checker`, this has to be trusted."""

from collections.abc import Sequence

from flint import arb, arb_mat, arb_poly

from solver.analyses.proof.curves import Refusal, ball, size

_ROUNDS = 10
_TERMS = 26


def fundamental(matrix: Sequence[Sequence[arb_poly]], drift: arb, stray: arb) -> tuple[arb_mat, arb_mat]:
    """The matrices that take (y, y') at t = 0 to t = −1 and to t = 1, for y'' = (`matrix` + c₀ + c₁)·y.

    They hold for all c₀ and c₁ whose largest row sums have |c₀| ≤ `drift` and ∫|c₁| dt ≤ `stray`. Picard's
    iteration only proposes polynomials: the bounds come from their residuals, as in `checker.enclose`.
    """
    n, zero = len(matrix), arb_poly()
    k = (
        (max(sum(map(size, row), arb(0)).upper() for row in matrix) + drift + arb((1, -60)))
        .sqrt()
        .abs_upper()
    )
    gain, slope_gain, leak = 2 * (k.sinh() / k) ** 2, (2 * k).sinh() / k, (1 + k) * stray
    if not leak * gain < 1:
        raise Refusal("the margins are too wide for the jumps in them")
    short = [[arb_poly([c.mid() for c in entry.coeffs()[:_TERMS]]) for entry in row] for row in matrix]

    def times(rows: Sequence[Sequence[arb_poly]], y: list[arb_poly]) -> list[arb_poly]:
        return [sum((entry * part for entry, part in zip(row, y, strict=True)), zero) for row in rows]

    ends = arb_mat(2 * n, 2 * n), arb_mat(2 * n, 2 * n)
    for column in range(2 * n):
        y = start = [arb_poly([int(column == i), int(column == n + i)]) for i in range(n)]
        for _ in range(_ROUNDS):
            y = [
                a + b.truncate(_TERMS).integral().integral()
                for a, b in zip(start, times(short, y), strict=True)
            ]
        misses = (
            part.derivative().derivative() - force for part, force in zip(y, times(matrix, y), strict=True)
        )
        residual = (max(map(size, misses)) + (drift + leak) * max(map(size, y))) / (1 - leak * gain)
        for end, t in zip(ends, (-1, 1), strict=True):
            for i, part in enumerate(y):
                end[i, column] = part(t) + ball(residual * gain)
                end[n + i, column] = part.derivative()(t) + ball(residual * slope_gain)
    return ends


def inverse(matrix: arb_mat) -> arb_mat:
    try:
        return matrix.inv()
    except ZeroDivisionError:
        raise Refusal("a matrix cannot be told from a singular one") from None
