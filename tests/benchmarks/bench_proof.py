"""Proofs against SciPy's boundary-value solver, and how they scale with the length of the code."""

from functools import partial

from solver import prove, prove_all_codes, solve
from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import GAP_2, bvp_call


def rows():
    equation, code = GAP_2
    short, long = solve(equation, code), solve(equation, code * 10)
    peer = bvp_call(short)
    ours, theirs = side_by_side(partial(prove, short), peer, rounds=7)
    yield Row("the proof of the gap 2 example", ours, "`solve_bvp`", theirs)
    # The short code is proved ten times over, so that both timings average the machine's load alike.
    hundred, ten_short = side_by_side(
        partial(prove, long), lambda: [prove(short) for _ in range(10)], rounds=3
    )
    yield Row("the proof of 100 symbols", hundred, "10 symbols", ten_short / 10, 12)
    every, ten_calls = side_by_side(
        partial(prove_all_codes, equation), lambda: [peer() for _ in range(10)], rounds=3
    )
    yield Row("the proof of all codes at ω = 4, A = -10", every, "`solve_bvp`", ten_calls / 10, 30)
