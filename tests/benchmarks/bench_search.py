"""The search against SciPy's boundary-value solver, its scaling with the code's length, and wide solitons."""

import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from solver import Equation, NoSolutionError
from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import GAP_2, GAP_3, bvp_call, fresh_solve

WIDE = Equation("16.7122883", "8.324")

# ru_maxrss would be inherited from this process, so the child reads its own high-water mark.
PEAK_MEMORY = """
from solver import Equation
from solver import solve
solve(Equation({0.omega}, {0.A}), {1} * {2})
print(next(line for line in open("/proc/self/status") if "VmHWM" in line).split()[1])
"""


def megabytes(equation, code, repeats):
    script = PEAK_MEMORY.format(equation, code, repeats)
    return int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) / 1000


def refuse():
    with pytest.raises(NoSolutionError, match="empty wells"):
        fresh_solve(WIDE.at("16.71248"), [1])


def rows():
    for name, example in ("gap 2", GAP_2), ("gap 3", GAP_3):
        ours, theirs = side_by_side(
            partial(fresh_solve, *example), bvp_call(fresh_solve(*example)), rounds=11
        )
        yield Row(f"the {name} example, with its brackets", ours, "`solve_bvp`", theirs, 1 / 30)
    matrix = np.random.default_rng(0).standard_normal((2000, 2000))
    wide, dense = side_by_side(partial(fresh_solve, WIDE, [1]), partial(np.linalg.eigvals, matrix), rounds=3)
    yield Row("code 1 at ω = 16.7122883, A = 8.324, where M = 2,771", wide, "`eigvals`, size 2,000", dense)
    refusal, answer = side_by_side(refuse, partial(fresh_solve, *GAP_2), rounds=11)
    yield Row("its refusal as too wide at ω = 16.71248", refusal, "the gap 2 example", answer)
    yield Row("memory for the gap 3 example", megabytes(*GAP_3, 1), "allowed", 400, unit="MB")
    equation, code = GAP_2
    # The short code is solved ten times over, so that both timings average the machine's load alike.
    long, ten_short = side_by_side(
        lambda: fresh_solve(equation, code * 1000),
        lambda: [fresh_solve(equation, code * 100).norm for _ in range(10)],
        rounds=3,
    )
    yield Row("10,000 symbols", long, "1,000 symbols", ten_short / 10, 12)
    yield Row("memory for 10,000 symbols", megabytes(equation, code, 1000), "allowed", 1000, unit="MB")
