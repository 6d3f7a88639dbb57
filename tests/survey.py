"""Random cases from the whole range, each checked without trusting the solver's own verdict.

`python -m tests.survey 2000` runs that many and counts the outcomes; the test suite runs the first few.
"""

import math
import sys
import time
from collections import Counter

import numpy as np

from solver import Equation, NoSolutionError, solve
from solver.bands import spectrum
from solver.codes import parse_code
from solver.continuation import reach
from solver.orbit.readback import check_code
from solver.steps import finished

SECOND_DERIVATIVE = np.array([-1 / 560, 8 / 315, -1 / 5, 8 / 5, -205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])


def case(seed):
    """|A| from 1 to 100, one of gaps 1 to 5 if wider than 0.1, and ω up to 10⁻³ of its width from an edge."""
    random = np.random.default_rng(seed)
    A = round(float(random.choice([-1, 1]) * 10 ** random.uniform(0, 2)), 3)
    gap = random.choice([gap for gap in spectrum(A).gaps[:5] if gap.width > 0.1])
    near_edge = 10 ** random.uniform(-3, -1)
    height = random.choice([random.uniform(0.001, 0.999), 1 - near_edge, near_edge], p=[0.7, 0.2, 0.1])
    length = int(random.choice([random.integers(1, 7), 10 ** random.uniform(1, 2.5)], p=[0.95, 0.05]))
    code = random.integers(-gap.index, gap.index + 1, length).tolist()
    code[0] = code[0] or 1
    return Equation(round(gap.lower + float(height) * gap.width, 7), A), parse_code(code)


def residual(soliton):
    """The equation's largest residual by finite differences of eighth order, relative to its largest term."""
    equation = soliton.equation
    x = np.random.default_rng(0).uniform(equation.well(-1), equation.well(len(soliton.code) + 2), 400)
    step = 0.05 / math.sqrt(abs(equation.A) + abs(equation.omega))
    psi, curvature = soliton(x), soliton(x[:, None] + step * np.arange(-4, 5)) @ SECOND_DERIVATIVE / step**2
    miss = curvature + (equation.omega - equation.A * np.cos(2 * x) - psi**2) * psi
    return np.abs(miss).max() / np.abs(curvature).max()


def read_back(soliton):
    """Check the code; a continued soliton is first taken back to where codes can be read."""
    profile = soliton._profile
    if soliton.route == "continuation":
        seed, height, coded = finished(reach.first_coded(profile.lattice, soliton.code))
        steps = max(profile.lattice.model.steps, coded.lattice.model.steps)
        for start, target, path in reversed(reach.route(profile.lattice, seed, height)):
            profile = finished(reach.travel(profile, soliton.code, target, start, steps, path))
    check_code(profile.lattice, profile.chain, profile.M, soliton.code)


def outcome(seed):
    """The route of a checked soliton, or the reason for having none. Anything else raises."""
    try:
        soliton = solve(*case(seed))
    except NoSolutionError as error:
        return error.reason
    assert residual(soliton) < 1e-8
    assert max(soliton.error.truncation, soliton.error.rounding) < 1e-12
    read_back(soliton)
    return soliton.route


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1])):
        start = time.process_time()
        try:
            result = outcome(seed)
        except Exception as error:
            result = f"FAILED THE CHECK: {error!r}"
        counts[result] += 1
        equation, code = case(seed)
        print(
            seed,
            equation.omega,
            equation.A,
            code[:8],
            result,
            f"{time.process_time() - start:.2f} s",
            flush=True,
        )
    print(dict(counts))
