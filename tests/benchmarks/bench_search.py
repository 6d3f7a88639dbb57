"""The search against SciPy's boundary-value solver, its scaling with the code's length, and wide solitons."""

import subprocess
import sys
from functools import partial
from itertools import product

import numpy as np
import pytest

from solver import Equation, NoSolutionError, solve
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
        alone, whole = (partial(fresh_solve, *example, brackets=brackets) for brackets in (False, True))
        *ours, theirs = side_by_side(alone, whole, bvp_call(alone()), rounds=11)
        yield Row(f"the {name} example", ours[0], "`solve_bvp`", theirs, 1 / 30)
        yield Row("the same with its brackets", ours[1], "`solve_bvp`", theirs, 1 / 15)
    equation, code = GAP_2
    words = [word for word in product(range(-2, 3), repeat=5) if any(word)]
    shared, lone = side_by_side(
        lambda: [solve(equation, word).norm for word in words],
        partial(fresh_solve, equation, code[:5]),
        rounds=3,
    )
    yield Row("each five-symbol word in gap 2", shared / len(words), "one alone", lone, 1 / 3)
    formula = Equation(4, U="-10*cos(2*x) + sin(4*x)")
    attractive = Equation(-8, -10, g=-1), code
    calls = (partial(fresh_solve, *each, brackets=True) for each in ((formula, code), attractive, GAP_2))
    smooth, joined, cosine = side_by_side(*calls, rounds=11)
    yield Row("the gap 2 code in a ratchet's formula", smooth, "in the cosine", cosine, 2)
    yield Row("that code with g = -1 at ω = -8", joined, "with repulsion", cosine, 2)
    matrix = np.random.default_rng(0).standard_normal((2000, 2000))
    wide, dense = side_by_side(partial(fresh_solve, WIDE, [1]), partial(np.linalg.eigvals, matrix), rounds=3)
    yield Row("code 1 at ω = 16.7122883, A = 8.324, where M = 2,771", wide, "`eigvals`, size 2,000", dense)
    refusal, answer = side_by_side(refuse, partial(fresh_solve, *GAP_2, brackets=True), rounds=11)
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
