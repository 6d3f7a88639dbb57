"""Branches against SciPy's boundary-value solver, and verdicts against a dense eigenvalue solve."""

import subprocess
import sys
from functools import partial
from itertools import islice

import numpy as np

from solver import Equation, linear_stability, solve
from solver.analyses.branch.following import BranchPoint, Tracer, branch_steps
from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import bvp_call

BRANCHES = (1, -3, (1,), -5), (1, -3, (1, 0, 1), -5), (4, -10, (2, 2), -5)
VERDICTS = (1, -3, (1,)), (1.5, -3, (1, 1, -1)), (4, -10, (2,)), (4, -10, (1, 2, -1))
HARD_VERDICTS = (8.872, 15.6, (1,)), (6.508, -7.23, (-1, 1)), (1, -3, (1, 1, -1, 1, -1, -1, 0, 1) * 4)
JUDGING = 0.44
"""A fifth of 2.2, which is the same ratio at dbb5217."""
# ru_maxrss would be inherited from this process, so the child reads its own high-water mark.
MEMORY = """
import re, runpy, sys
sys.argv = ["gapsol", "branch", "--to-A", "0"]
try:
    runpy.run_module("gapsol_tui", run_name="__main__")
except SystemExit as stop:
    assert stop.code in (0, 3)  # The tails outgrow their limit just before A = 0.
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def hundred_points(soliton, to):
    points = (step for step in branch_steps(soliton, to=to) if isinstance(step, BranchPoint))
    assert len(list(islice(points, 100))) == 100


def judge_all(tracer, unjudged):
    tracer.trace = unjudged
    for _ in tracer.judge():
        pass


def judging_row():
    tracer = Tracer(Equation(1, -3), (1,), "omega", (-1, 3))
    list(tracer.follow())
    peer = bvp_call(solve(Equation(1, -3), [1]))
    ours, theirs = side_by_side(
        partial(judge_all, tracer, tracer.trace), lambda: [peer() for _ in range(30)], rounds=3
    )
    points = sum(bool(each.stability) for each in tracer.trace.points)
    return Row(
        f"a point's verdict along the branch of {name(1, -3, (1,))}",
        ours / points,
        "`solve_bvp`",
        theirs / 30,
        JUDGING,
    )


def name(omega, A, code):
    symbols = ",".join(map(str, code)) if len(code) < 10 else f"{len(code)} symbols"
    return f"{symbols} at ω = {omega}, A = {A}"


def branch_megabytes():
    child = subprocess.run([sys.executable, "-c", MEMORY], capture_output=True, text=True, check=True)
    return int(child.stdout.split()[-1]) / 1024


def rows():
    for omega, A, code, to in BRANCHES:
        soliton = solve(Equation(omega, A), code)
        ours, theirs = side_by_side(partial(hundred_points, soliton, to), bvp_call(soliton), rounds=7)
        yield Row(f"100 points of the branch of {name(omega, A, code)}", ours, "`solve_bvp`", theirs, 5)
    yield judging_row()
    yield Row("memory for `branch --to-A 0`", branch_megabytes(), "allowed", 400, unit="MB")
    cases = VERDICTS + HARD_VERDICTS
    matrix = np.random.default_rng(0).standard_normal((2000, 2000))
    verdicts = [partial(linear_stability, solve(Equation(omega, A), code)) for omega, A, code in cases]
    dense, *times = side_by_side(partial(np.linalg.eigvals, matrix), *verdicts, rounds=3)
    for case, time in zip(cases, times, strict=True):
        yield Row(f"the verdict on {name(*case)}", time, "`eigvals`, size 2,000", dense, 0.4)
