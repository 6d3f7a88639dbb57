"""Random cases from the whole range, each checked without trusting the solver's own verdict.

`python -m tests.survey COUNT [FIRST_SEED]` runs that many and counts the outcomes by family; the test suite
runs a few. It also tries to prove each soliton, and sums up the share proved and the reasons for the rest.
"""

import argparse
import math
import re
import time
from collections import Counter, defaultdict
from functools import lru_cache

import numpy as np

from solver import Equation, NoSolutionError, Settings, Soliton, prove, solve
from solver.analyses.branch.following import Branch, branch_steps
from solver.analyses.proof import NotProvedError
from solver.linear.bands import find_gap, spectrum
from solver.linear.floquet import own_lattice
from solver.model.codes import format_code, letter, mirrored, negated, number, parse_code
from solver.model.steps import finished, last_step
from solver.orbit.accuracy import make_cutoff
from solver.orbit.cell import alphabet, check_code, is_shot
from solver.solutions import solve_steps
from solver.solutions.routes import Request, without_strips
from solver.solutions.soliton import profile_of
from solver.solutions.uncoded import follow_leg, reach

SECOND_DERIVATIVE = np.array([-1 / 560, 8 / 315, -1 / 5, 8 / 5, -205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])
FAMILIES = "cosine", "superlattice", "double well", "g", "quintic", "mixed"
WIDEST_COMPARED = 200
"""A soliton with a larger M takes seconds to solve, and is not compared with others."""


def family(seed):
    return FAMILIES[seed % len(FAMILIES)]


def terms(name, A, random):
    """The harmonics, g and the quintic term of one family."""
    found = {}
    if name in ("superlattice", "mixed"):
        found["harmonics"] = (A * random.uniform(-0.6, 0.6, random.integers(1, 3))).round(2).tolist()
    if name == "double well":
        found["harmonics"] = [round(abs(A) * random.uniform(0.25, 1.2), 2)]
    if name in ("g", "mixed"):
        found["g"] = [1, *random.uniform(-0.45, 0.45, random.integers(1, 3)).round(3).tolist()]
    if name in ("quintic", "mixed"):
        found["quintic"] = round(10 ** random.uniform(-2, 0.5), 3)
    return found


def case(seed):
    """|A| from 1 to 100, one of gaps 1 to 8 if wider than 0.1, and ω up to 10⁻³ of its width from an edge."""
    random = np.random.default_rng(seed)
    A = round(float(random.choice([-1, 1]) * 10 ** random.uniform(0, 2)), 3)
    lattice = Equation(0, A, **terms(family(seed), A, random))
    gap = random.choice([gap for gap in spectrum(A, lattice.harmonics).gaps if gap.width > 0.1])
    near_edge = 10 ** random.uniform(-3, -1)
    height = random.choice([random.uniform(0.001, 0.999), 1 - near_edge, near_edge], p=[0.8, 0.13, 0.07])
    equation = lattice.at(round(gap.lower + float(height) * gap.width, 7))
    length = int(random.choice([random.integers(1, 5), 10 ** random.uniform(1, 2)], p=[0.97, 0.03]))
    alphabets = [alphabet(equation, well) for well in range(1, length + 1)]
    code = [
        symbols[k] for symbols, k in zip(alphabets, random.integers(list(map(len, alphabets))), strict=True)
    ]
    code[0] = code[0] or 1
    return equation, parse_code(code)


def command(equation, code):
    series = {"--harmonics": equation.harmonics, "--g": equation.g, "--quintic": [equation.quintic]}
    options = "".join(f" {name} {','.join(map(str, values))}" for name, values in series.items() if values)
    return f"--omega {equation.omega} -A {equation.A}{options} --code {format_code(code)}"


def residual(soliton):
    """The equation's largest residual by finite differences of eighth order, relative to its largest term."""
    equation = soliton.equation
    x = np.random.default_rng(0).uniform(equation.well(-1), equation.well(len(soliton.code) + 2), 400)
    potential = [0, equation.A, *equation.harmonics]
    step = 0.04 / math.sqrt(sum(map(abs, potential)) + abs(equation.omega) + 4 * len(potential) ** 2)
    psi, curvature = soliton(x), soliton(x[:, None] + step * np.arange(-4, 5)) @ SECOND_DERIVATIVE / step**2
    U, g = (sum(c * np.cos(2 * k * x) for k, c in enumerate(series)) for series in (potential, equation.g))
    miss = curvature + (equation.omega - U - g * psi**2 - equation.quintic * psi**4) * psi
    return np.abs(miss).max() / np.abs(curvature).max()


def cells(soliton):
    """ψ over the code's cells, on a grid that is symmetric about their centre, over the peak."""
    equation, length = soliton.equation, len(soliton.code)
    x = np.linspace(equation.borders(1)[0], equation.borders(length)[1], 60 * length)
    return soliton(x) / soliton.peak


def read_back(soliton):
    """Check the code; a continued soliton is first taken back to where codes can be read."""
    profile = profile_of(soliton)
    if soliton.route == "continuation" and not is_shot(profile.lattice):
        return
    if soliton.route == "continuation":
        _, seed = finished(reach(profile.lattice, soliton.code))
        for start, target, path in reversed(seed.route):
            leg = target, start, path
            profile, fold = finished(follow_leg(profile, soliton.code, leg))
            assert not fold, "the way back to the coded point folds"
    check_code(profile.lattice, profile.chain, profile.M, soliton.code)


def attempt(equation, code):
    try:
        return solve(equation, code)
    except NoSolutionError:
        return None


def check_parity(soliton):
    """The profile is even or odd if its code is, and only then."""
    code, psi = soliton.code, cells(soliton)
    for sign, same in (1, code), (-1, negated(code)):
        miss = np.abs(psi - sign * psi[::-1]).max()
        assert miss < 1e-8 if mirrored(code, soliton.L) == same else miss > 1e-6, "parity"


def check_mirror(soliton):
    code, psi = soliton.code, cells(soliton)
    image = mirrored(code, soliton.L)
    if image not in (code, negated(code)) and (other := attempt(soliton.equation, image)):
        assert math.isclose(other.norm, soliton.norm, rel_tol=1e-9), "norm of the mirror code"
        assert np.abs(cells(other)[::-1] - psi).max() < 1e-7, "profile of the mirror code"


def check_distinct(soliton, random):
    """Change one symbol, to one of the same number if there is any: the soliton must change."""
    code = list(soliton.code)
    k = random.choice([k for k, symbol in enumerate(code) if symbol])
    others = [symbol for symbol in alphabet(soliton.equation, k + 1) if symbol not in (0, code[k])]
    code[k] = min(others, key=lambda s: abs(number(s) - number(code[k])) + random.uniform(0, 0.5))
    if other := attempt(soliton.equation, code):
        assert np.abs(cells(other) - cells(soliton)).max() > 1e-6, f"the same soliton as {format_code(code)}"


def check_branch(soliton, random):
    """Follow it a tenth of the gap or less, away from the nearer edge, and solve there afresh.

    Returns whether `solve` refused a soliton that the branch arrived at.
    """
    equation, gap = soliton.equation, find_gap(soliton.equation)
    side = 1 if equation.omega < gap.lower + gap.width / 2 else -1
    omega = round(equation.omega + side * gap.width * random.uniform(0.01, 0.1), 7)
    found = last_step(branch_steps(soliton, to=omega, longest=0.15), Branch)
    if found.end != "target" or any(point.kind in ("fold", "crossing") for point in found.points):
        return False
    if other := attempt(equation.at(omega), found.codes[-1]):
        assert math.isclose(found.points[-1].norm, other.norm, rel_tol=1e-8), f"branch differs at ω = {omega}"
    return other is None


@lru_cache(maxsize=1)
def soliton_of(seed):
    return solve(*case(seed))


def outcome(seed):
    """The route of a checked soliton, or the reason for having none. Anything else raises."""
    try:
        soliton = soliton_of(seed)
    except NoSolutionError as error:
        return error.reason
    check_lazy(seed)
    assert residual(soliton) < 1e-8, "residual"
    assert max(soliton.error.truncation, soliton.error.rounding) < 1e-12, "error estimate"
    if soliton.equation.even:
        check_parity(soliton)
    if soliton.M > WIDEST_COMPARED:
        return f"{soliton.route}, not compared"
    read_back(soliton)
    if soliton.equation.even:
        check_mirror(soliton)
    random = np.random.default_rng([seed, 1])
    check_distinct(soliton, random)
    return soliton.route + ", refused further along its branch" * check_branch(soliton, random)


def check_lazy(seed):
    """Compare the soliton that is joined and read by its half turns with the one that the strips find."""
    equation, code = case(seed)
    lattice, settings = own_lattice(equation), Settings()
    if not without_strips(Request(lattice, make_cutoff(lattice), code, settings, None, None, 12)):
        return "not joined"
    quick, full = solve(equation, code), last_step(solve_steps(equation, code, settings), Soliton)
    assert np.abs(cells(quick) * quick.peak - cells(full) * full.peak).max() < 1e-10 * full.peak, (
        "lazy profile"
    )
    assert quick.route == full.route, "lazy route"
    return "the same"


def proof_outcome(seed):
    """`proved`, or why not; None without a soliton. The proved norm must agree with the solver's."""
    try:
        soliton = soliton_of(seed)
    except NoSolutionError:
        return None
    try:
        lower, upper = map(float, prove(soliton).norm)
    except NotProvedError as error:
        return error.cause
    assert lower * (1 - 1e-11) <= soliton.norm <= upper * (1 + 1e-11), "norm outside the proved bounds"
    return "proved"


def report_proofs(proofs):
    """`proofs` has each seed's outcome. Reasons that differ only in their numbers are put together."""
    seeds = defaultdict(list)
    for seed, result in proofs.items():
        seeds[re.sub(r"-?\d+([.,]\d+)*(e[-+]?\d+)?", "…", result)].append(seed)
    proved = len(seeds.pop("proved", []))
    print(f"proved: {proved} of {len(proofs)} solitons ({proved / max(len(proofs), 1):.1%})")
    for reason, those in seeds.items():
        print(f"{len(those)} (seeds {', '.join(map(str, those))}): {reason}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    arguments = parser.parse_args()
    counts = {name: Counter() for name in (*FAMILIES, "all", "of which lettered")}
    proofs = {}
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.count):
        start, why = time.process_time(), ""
        try:
            result = outcome(seed)
            if why := proof_outcome(seed) or "":
                proofs[seed] = why
        except Exception as error:
            result, why = "FAILED", repr(error)
        equation, code = case(seed)
        for name in family(seed), "all", *["of which lettered"] * any(map(letter, code)):
            counts[name][result] += 1
        seconds = f"{time.process_time() - start:.2f} s"
        print(seed, family(seed), result, seconds, command(equation, code), why, sep="\t", flush=True)
    for name, count in counts.items():
        print(f"{name} ({count.total()}):", ", ".join(f"{result} {n}" for result, n in count.most_common()))
    report_proofs(proofs)
    return 1 if counts["all"]["FAILED"] else 0


if __name__ == "__main__":
    raise SystemExit(main())
