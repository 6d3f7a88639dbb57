"""Branches against SciPy's boundary-value solver, and verdicts against a dense eigenvalue solve."""

from functools import partial
from itertools import islice

import numpy as np

from solver import Equation, linear_stability, solve
from solver.analyses.branch.following import BranchPoint, branch_steps
from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import bvp_call

BRANCHES = (1, -3, (1,), -5), (1, -3, (1, 0, 1), -5), (4, -10, (2, 2), -5)
VERDICTS = (1, -3, (1,)), (1.5, -3, (1, 1, -1)), (4, -10, (2,)), (4, -10, (1, 2, -1))


def hundred_points(soliton, to):
    points = (step for step in branch_steps(soliton, to=to) if isinstance(step, BranchPoint))
    assert len(list(islice(points, 100))) == 100


def name(omega, A, code):
    return f"{','.join(map(str, code))} at ω = {omega}, A = {A}"


def rows():
    for omega, A, code, to in BRANCHES:
        soliton = solve(Equation(omega, A), code)
        ours, theirs = side_by_side(partial(hundred_points, soliton, to), bvp_call(soliton), rounds=7)
        yield Row(f"100 points of the branch of {name(omega, A, code)}", ours, "`solve_bvp`", theirs, 5)
    matrix = np.random.default_rng(0).standard_normal((2000, 2000))
    verdicts = [partial(linear_stability, solve(Equation(omega, A), code)) for omega, A, code in VERDICTS]
    dense, *times = side_by_side(partial(np.linalg.eigvals, matrix), *verdicts, rounds=3)
    for case, time in zip(VERDICTS, times, strict=True):
        yield Row(f"the verdict on {name(*case)}", time, "`eigvals`, size 2,000", dense)
