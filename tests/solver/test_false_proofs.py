"""Attempts to make the checker prove something false, and cases in which each of its bounds is sharp."""

import json
import math
import re
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise, product

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import Polynomial
from scipy.integrate import solve_ivp

from solver import Equation, prove, prove_all_codes, solve, solve_periodic, solve_wall
from solver.analyses.proof import checker
from solver.analyses.proof.checker import Enclosure, check_distinct, code_edges, enclose, follows
from solver.analyses.proof.checking import verified
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.line import Line
from solver.model.steps import finished

PLAIN = Equation(1, -3)
PROOFS = {
    "soliton": lambda: prove(solve(PLAIN, [1])),
    "pair": lambda: prove(solve(Equation("-0.57", -3), [1, 0, 1])),
    "periodic": lambda: prove(solve_periodic(PLAIN, [1, 0])),
    "wall": lambda: prove(solve_wall(PLAIN, [1], left=[1])),
    "codes": lambda: prove_all_codes(PLAIN),
    "deep codes": lambda: prove_all_codes(Equation(-3, -10)),
}


@cache
def original(name):
    return PROOFS[name]().certificate


def certificate(name):
    """A copy to spoil."""
    cells = json.loads(json.dumps(original(name)["cells"]))
    return deepcopy(original(name) | {"cells": None}) | {"cells": cells}


def verdict(data):
    return finished(checker.check(data))


def refused(data, why="inequality|tube"):
    with pytest.raises(Refusal, match=why):
        verdict(data)


def all_steps(data):
    return [step for cell in data["cells"] for step in cell["steps"]]


def highest(data):
    return max(all_steps(data), key=lambda step: abs(sum(step["psi"][:1])))


@pytest.mark.parametrize("name", PROOFS)
def test_the_unspoilt_copies_hold(name):
    assert verdict(certificate(name)).uniqueness > 0


@pytest.mark.parametrize("name", ["soliton", "periodic", "wall"])
def test_a_scaled_profile(name):
    data = certificate(name)
    for step in all_steps(data):
        step["psi"] = [c + c // 10**9 for c in step["psi"]]
    refused(data)


@pytest.mark.parametrize("name", ["soliton", "periodic", "codes"])
@pytest.mark.parametrize(("key", "change"), [("offset", 1), ("offset", -2), ("bits", 1)])
def test_a_shifted_or_halved_profile(name, key, change):
    data = certificate(name)
    data[key] += change
    refused(data)


def test_a_shift_by_a_period_is_true():
    data = certificate("periodic")
    data["offset"] += 2 * data["steps"]
    assert verdict(data).distance < 1e-9


@pytest.mark.parametrize(
    "change",
    [
        {"omega": Decimal("1.000000001")},
        {"omega": 3},  # in a band
        {"A": Decimal("-3.000000001")},
        {"A": 3},
        {"harmonics": [Decimal("1e-9")]},
        {"g": [Decimal("1.000000001")]},
        {"g": [1, Decimal("1e-9")]},
        {"quintic": Decimal("1e-9")},
    ],
    ids=str,
)
def test_another_equation(change):
    refused(certificate("soliton") | change)


@pytest.mark.parametrize("name", ["pair", "codes"])
@pytest.mark.parametrize("omega", ["-0.58", "-1", "3"])
def test_past_a_fold_or_outside_the_gap(name, omega):
    """At A = −3 the code 1,0,1 ends at ω = −0.576, and gap 1 runs from −0.73 to 2.17."""
    refused(certificate(name) | {"omega": Decimal(omega)})


@pytest.mark.parametrize("name", ["soliton", "deep codes"])
@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize(
    ("factor", "why"),
    [(Fraction(1, 10), "inequality"), (10, "inequality|tube"), (0, "not positive"), (-1, "not positive")],
)
def test_one_radius_changed(name, which, factor, why):
    data = certificate(name)
    radii = highest(data)["radii"]
    radii[which] = int(radii[which] * factor)
    refused(data, why)


@pytest.mark.parametrize(("factor", "why"), [(0, "tube"), (-1, "tube"), (10**15, "tube|inequality")])
def test_one_tube_changed(factor, why):
    data = certificate("soliton")
    highest(data)["tube"] *= factor
    refused(data, why)


@pytest.mark.parametrize("power", [0, 1, 2, 7, -1])
def test_one_coefficient_changed(power):
    data = certificate("soliton")
    highest(data)["psi"][power] += 2 ** data["bits"] // 10**9
    refused(data)


@pytest.mark.parametrize("name", ["soliton", "deep codes"])
@pytest.mark.parametrize(
    "frame",
    [
        lambda u, s: (u, u),
        lambda u, s: (s, u),
        lambda u, s: ([], s),
        lambda u, s: (u, []),
        lambda u, s: (u[:2], s[:2]),
    ],
    ids=["singular", "swapped", "no unstable", "no stable", "straight"],
)
def test_one_frame_changed(name, frame):
    data = certificate(name)
    step = highest(data)
    step["unstable"], step["stable"] = frame(step["unstable"], step["stable"])
    refused(data)


def test_a_step_or_a_cell_missing():
    data = certificate("soliton")
    middle = len(data["cells"]) // 2
    refused(data | {"cells": data["cells"][:middle] + data["cells"][middle + 1 :]})
    refused(data | {"cells": []}, "does not fill")
    refused(data | {"steps": 0, "cells": [{"steps": []}] * 2}, "does not fill")
    for cell in data["cells"]:
        cell["steps"].pop()
    refused(data, "does not fill")


def test_half_of_a_period_does_not_close():
    data = certificate("periodic")
    refused(data | {"cells": data["cells"][:1]}, "inequality")


@pytest.mark.parametrize("loops", [[3, 1], [1, 3]])
def test_a_wall_needs_both_loops_to_close(loops):
    data = certificate("soliton")
    middle = len(data["cells"]) // 2
    refused(data | {"claim": "wall", "loops": [middle if n > 1 else 1 for n in loops]}, "inequality")


@pytest.mark.parametrize("loops", [[0, 1], [1, 0], [-1, 1], [1, 1000]])
def test_loops_that_do_not_fit(loops):
    refused(certificate("soliton") | {"loops": loops}, "do not fit")


def test_what_does_not_decay_is_no_soliton():
    refused(certificate("wall") | {"claim": "soliton"}, "exactly zero")
    refused(certificate("soliton") | {"claim": "Soliton"}, "unknown")
    for end in 0, -1:
        data = certificate("soliton")
        data["cells"][end]["steps"][3]["psi"] = [0, 1]
        refused(data, "exactly zero")


def zero_cell():
    return next(cell for cell in certificate("deep codes")["cells"] if cell["word"] == [0])


def test_zero_is_no_soliton():
    data = certificate("deep codes") | {"claim": "soliton", "loops": [1, 1], "cells": [zero_cell()] * 3}
    refused(data, "not told apart from")


def test_two_symbols_with_one_cell():
    data = certificate("deep codes")
    for symbol in 0, 1:
        twin = next(cell for cell in data["cells"] if cell["word"] == [symbol]) | {"word": [2]}
        refused(data | {"symbols": [*data["symbols"], 2], "cells": [*data["cells"], twin]}, "not told apart")


def test_a_symbol_is_told_apart_in_all_of_its_words():
    cells = [{"word": [a, b], "middle": 1} for a, b in product((0, 1), repeat=2)]
    check_distinct({"cells": cells}, [[arb(x, 0.1)] for x in (0, 1, 0.2, 0.5)])
    for values in (0, 1, 0.2, 0.3), (0.2, 0.3, 0, 1), (0, 1, 1, 0):
        with pytest.raises(Refusal, match="not told apart"):
            check_distinct({"cells": cells}, [[arb(x, 0.1)] for x in values])


def without_steps(name):
    return original(name) | {"cells": [cell | {"steps": []} for cell in original(name)["cells"]]}


def test_any_word_missing_doubled_or_moved():
    data = without_steps("codes")
    for n, cell in enumerate(cells := data["cells"]):
        for stead in [], [cell, cell], [cell | {"middle": 0}], [cell | {"word": [*cell["word"], 0]}]:
            with pytest.raises(Refusal, match="do not cover"):
                list(code_edges(data | {"cells": cells[:n] + stead + cells[n + 1 :]}))


@pytest.mark.parametrize(
    ("symbols", "why"),
    [([-1, 0, 1, 2], "do not cover"), ([-1, 0, 1, 1], "must differ"), ([0, 1], "not listed")],
)
def test_another_alphabet(symbols, why):
    refused(certificate("deep codes") | {"symbols": symbols}, why)


def test_the_symbol_0_must_be_the_empty_well():
    data = certificate("deep codes")
    refused(data | {"symbols": [0], "cells": [zero_cell()]}, "must differ")
    filled = [cell for cell in data["cells"] if cell["word"] != [0]]
    refused(data | {"symbols": [-1, 1], "cells": filled}, "must differ")
    for cell in data["cells"]:
        cell["word"] = [(cell["word"][0] + 2) % 3 - 1]
    refused(data, "exactly zero")


def test_two_words_exchanged():
    data = certificate("codes")
    a, b = (cell for cell in data["cells"] if cell["word"] in ([1, 1, 0], [-1, 1, 0]))
    a["word"], b["word"] = b["word"], a["word"]
    refused(data, "inequality")


def test_every_pair_of_neighbours_is_an_edge():
    words = [([0], 0), ([0, 1], 1), ([1, 1, 0], 1), ([0, 1, 1, 1], 2), ([1, 1, 1, 1], 2)]
    cells = [{"word": word, "middle": middle, "steps": []} for word, middle in words]

    def read(code, well):
        (n,) = (n for n, (w, m) in enumerate(words) if list(code[well - m :][: len(w)]) == w)
        return n

    neighbours = {(read(code, 2), read(code, 3)) for code in product((0, 1), repeat=5)}
    assert set(code_edges({"symbols": [0, 1], "cells": cells})) == neighbours


def linear_step(matrix, miss=(0, 0), radii=(1, 1)):
    """An affine map in the frame (2, 1), (1, 3), whose determinant is not 1."""
    frame = np.array([[2, 1], [1, 3]])
    start, end = (
        tuple((arb(x), arb(y)) for x, y in (centre + 5, *(frame @ columns).T))
        for centre, columns in ((np.zeros(2), np.eye(2)), (frame @ np.array(miss, float), np.array(matrix)))
    )
    return Enclosure(start, end, tuple(map(arb, radii)), *[arb(0)] * 4, arb(1))


@pytest.mark.parametrize("signs", [(1,) * 6, (-1,) * 6, (1, -1) * 3, (-1, 1) * 3])
def test_the_edge_inequalities_are_sharp(signs):
    """The box ±2 × ±4 goes to one with |s| ≤ 2.25 whose two ends have |u| ≥ 6.5. The numbers are exact."""
    entries = np.array([4, 0.25, 0.5, 0.25, 0.5, 0.25]) * signs
    a = linear_step(entries[:4].reshape(2, 2), entries[4:], (2, 4))
    assert float(follows(a, linear_step(np.eye(2), radii=(6.49, 100)))) == pytest.approx(7.49 / 8)
    assert float(follows(a, linear_step(np.eye(2), radii=(1, 2.26)))) == pytest.approx(2 / 2.26)
    for radii, why in ((6.5, 100), "the unstable"), ((1, 2.25), "the stable"):
        with pytest.raises(Refusal, match=why):
            follows(a, linear_step(np.eye(2), radii=radii))


def test_an_edge_takes_the_least_stretch():
    a = linear_step([[4.0, 0], [0, 0.25]])
    doubtful = a._replace(end=(a.end[0], (arb(8, 2), arb(4)), a.end[2]))  # m_uu = 4 ± 1.2
    follows(doubtful, linear_step(np.eye(2), radii=(2.7, 1)))
    with pytest.raises(Refusal, match="the unstable"):
        follows(doubtful, linear_step(np.eye(2), radii=(2.9, 1)))


HALF = math.pi / 8
FREE = {
    "format": 1,
    "bits": 50,
    "steps": 4,
    "offset": 0,
    "omega": 0,
    "A": 0,
    "harmonics": [],
    "g": [0],
    "quintic": 0,
}


def crude_step(p, u, s, radii, tube):
    p, u, s, radii, (tube,) = ([round(c * 2**50) for c in row] for row in (p, u, s, radii, [tube]))
    return {"psi": p, "unstable": u, "stable": s, "radii": radii, "tube": tube}


def orbit(keys, start):
    """ψ and dψ/dt at t = 0 and 1, and ∫ψ² dx, by another integrator."""

    def rates(t, y):
        square = y[0] ** 2
        factor = (
            keys["A"] * math.cos(2 * HALF * t)
            - keys["omega"]
            + (keys["g"][0] / (1 + keys.get("saturation", 0) * square) + keys["quintic"] * square) * square
        )
        return y[1], HALF**2 * factor * y[0], HALF * square

    return solve_ivp(rates, (-1, 1), [*start, 0], "DOP853", [0, 1], rtol=1e-12, atol=1e-15).y.T


def holds(ball, value):
    return ball.overlaps(arb(float(value), 1e-9))


@pytest.mark.parametrize(
    "terms",
    [
        {"omega": -4},
        {"A": 3},
        {"g": [0.1]},
        {"quintic": 0.05},
        {"g": [0.1], "A": 1},
        {"g": [0.1], "saturation": 0.02},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("height", "radii"), list(product((0, 1), [(0.001, 0.001), (0.2, 0.001), (0.001, 0.2)]))
)
def test_a_step_encloses_its_orbits_where_the_bounds_are_nearly_sharp(terms, height, radii):
    """With such crude polynomials and a repelling force, the errors have one sign, and add up."""
    keys, line = FREE | terms, Line(FREE | terms)
    centre, u, s = np.array([[height, 0], [1, 0], [0, 0.5]])
    polynomials = [height], [1], [0.5, 0.5]
    tube = 0.5 if "quintic" in terms else 2.5
    for _ in range(4):
        found = enclose(line, crude_step(*polynomials, radii, tube), 0)
        tube = float(found.reach) * 1.001
    corner = centre + radii[0] * u + radii[1] * s
    middle, end = orbit(keys, corner)
    assert end[0] - height <= float(found.reach) + 1e-9
    assert holds(found.middle, middle[0])
    assert holds(found.norm, end[2])
    assert all(map(holds, found.end[0], orbit(keys, centre)[1]))
    for direction, image in zip((u, s), found.end[1:], strict=True):
        assert all(map(holds, image, (end - orbit(keys, corner - 1e-4 * direction)[1]) / 1e-4))
    with pytest.raises(Refusal, match="the tube does not hold"):
        enclose(line, crude_step(*polynomials, radii, 0.999 * (end[0] - height)), 0)


@pytest.mark.parametrize(
    "terms",
    [
        {"g": [1]},
        {"g": [-1]},
        {"quintic": 0.2},
        {"quintic": -0.2},
        {"g": [-1], "quintic": 0.2},
        {"g": [1], "quintic": -0.2},
        {"g": [1], "saturation": 2},
        {"g": [-1], "saturation": 0.1},
    ],
    ids=str,
)
@pytest.mark.parametrize("height", [0, 1])
def test_the_directions_allow_for_any_force_within_the_tube(terms, height):
    """Uniqueness needs the slope of f at the tube's very edge, where no orbit from the box goes."""
    keys, tube = FREE | terms, 0.5
    g, q = keys["g"][0] * HALF**2, keys["quintic"] * HALF**2
    s = keys.get("saturation", 0)
    here, edge = (
        g * u * (3 + s * u) / (1 + s * u) ** 2 + 5 * q * u * u for u in (height**2, (height + tube) ** 2)
    )
    cosh = Polynomial([0 if n % 2 else here ** (n // 2) / math.factorial(n) for n in range(16)])
    u = cosh(Polynomial([1, 1])).coef
    found = enclose(Line(keys), crude_step([height], u, u, (1e-6, 1e-6), tube), 0)
    k = complex(edge) ** 0.5
    for image in found.end[1:]:
        assert all(map(holds, image, (np.cosh(2 * k).real, (k * np.sinh(2 * k)).real)))
    assert float(found.room + found.reach) == pytest.approx(tube)


def test_the_lattice_keeps_its_remainder():
    """With four bits, the series of cos 2x stops early."""
    line = Line(FREE | {"bits": 4, "offset": 1, "A": 1, "harmonics": [0.5]})
    for phase, t in product(range(4), (-1, 1)):
        x = (1 + 2 * phase + t) * HALF
        assert holds(line.coefficients(phase).v(t), HALF**2 * (math.cos(2 * x) + 0.5 * math.cos(4 * x)))


def test_the_bounds_are_those_of_the_worst_step_and_of_both_tails():
    data = certificate("deep codes") | {"claim": "soliton", "loops": [1, 1]}
    data["cells"] = [zero_cell(), next(cell for cell in data["cells"] if cell["word"] == [1]), zero_cell()]
    line, count = Line(data), data["steps"]
    steps = [enclose(line, step, n % count) for n, step in enumerate(all_steps(data))]
    theta = max(float(follows(a, b)) for a, b in pairwise(steps))
    reach, inside = max(float(step.reach) for step in steps), sum(step.norm for step in steps)
    tails = 2 * sum(math.pi / count * (reach * theta**j) ** 2 for j in range(1, 10**5))
    bounds = verdict(data | {"allowance": 0})
    assert float(bounds.distance) == pytest.approx(reach)
    assert float(bounds.uniqueness) == pytest.approx(min(float(step.room) for step in steps), rel=1e-3)
    assert bounds.norm[0] < solve(Equation(-3, -10), [1]).norm < bounds.norm[1]
    assert bounds.norm[1] >= float(inside.upper()) + tails
    for sign in 1, -1:
        assert verdict(data | {"allowance": sign << data["bits"]}).distance >= 1 + reach / 2


@pytest.mark.parametrize("place", [0, -1], ids=["inside a cell", "between cells"])
def test_one_weak_edge_sets_the_contraction(monkeypatch, place):
    """Rounding upwards can give an edge θ = 1, although its inequalities hold."""
    data = certificate("deep codes")
    ratios = [arb(0.5)] * (3 * (data["steps"] - 1) + 9)
    ratios[place] = arb(1)
    monkeypatch.setattr(checker, "follows", lambda a, b: ratios.pop(0))
    refused(data, "too weak")


def test_a_word_without_a_middle():
    data = certificate("deep codes")
    data["cells"][0]["middle"] = 1
    refused(data, "no middle")


def test_both_ends_of_a_ball_are_kept():
    lower, upper = checker.exact(arb(3, 0.25))
    assert 2.74 < lower <= 2.75
    assert 3.25 <= upper < 3.26


@pytest.mark.parametrize("key", ["omega", "A", "g", "harmonics", "quintic"])
def test_the_statement_has_the_very_decimals_that_were_checked(key):
    value = Decimal({"omega": "-3.", "A": "-10.", "g": "1."}.get(key, "0.") + "0" * 40 + "7")
    data = certificate("deep codes") | {key: [value] if key in ("g", "harmonics") else value}
    numbers = re.findall(r"= (-?[\d.]+(?:e-?\d+)?)", finished(verified(data)).statement)
    assert value in map(Decimal, numbers)
