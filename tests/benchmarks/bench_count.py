"""The count of real eigenvalues against the solve of the same soliton."""

from functools import partial

from solver import Equation, solve
from solver.analyses.stability import count_real
from solver.model.steps import finished
from tests.benchmarks.measure import Row, side_by_side

CASES = (1, -3, "1"), (10, -20, "2,1,-3,1"), (1, -3, "(1,-1,0,1)*250"), (0.48, -1, "1,-1"), (0.4712, -1, "1")


def rows():
    for omega, A, code in CASES:
        solving = partial(solve, Equation(omega, A), code)
        soliton = solving()
        ours, theirs = side_by_side(lambda s=soliton: finished(count_real(s)), solving, rounds=7)
        yield Row(f"`real_at_least` of {code} at ω = {omega}, A = {A}", ours, "its solve", theirs, 2)
