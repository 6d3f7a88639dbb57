"""Proofs against SciPy's boundary-value solver, and how they scale with the length of the code."""

from functools import partial

from solver import Equation, prove, prove_all_codes, prove_region, solve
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
    plain = Equation(1, -3)
    region, points = side_by_side(
        partial(prove_region, plain, omega="0:1.5"),
        lambda: [prove_all_codes(plain) for _ in range(10)],
        rounds=1,
    )
    yield Row("all codes for ω from 0 to 1.5, A = -3", region, "those at ω = 1", points / 10, None)
    for one in plain, equation:
        complete, codes = side_by_side(
            partial(prove_all_codes, one, complete=True), partial(prove_all_codes, one), rounds=2
        )
        yield Row(f"no other solutions at {one.place()}", complete, "all codes there", codes, None)
    pair = solve(plain, "1,-1")
    unstable, exists = side_by_side(partial(prove, pair, unstable=True), partial(prove, pair), rounds=2)
    yield Row("the proof that 1,-1 is unstable", unstable, "that it exists", exists, None)
