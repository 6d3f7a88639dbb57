"""The search against SciPy's boundary-value solver, and how it scales with the length of the code."""

import subprocess
import sys
from functools import partial

from tests.benchmarks.measure import Row, side_by_side
from tests.benchmarks.peers import GAP_2, GAP_3, bvp_call, fresh_solve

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


def rows():
    for name, example in ("gap 2", GAP_2), ("gap 3", GAP_3):
        ours, theirs = side_by_side(
            partial(fresh_solve, *example), bvp_call(fresh_solve(*example)), rounds=11
        )
        yield Row(f"the {name} example, with its brackets", ours, "`solve_bvp`", theirs, 1 / 10)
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
