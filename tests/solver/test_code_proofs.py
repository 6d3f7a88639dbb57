"""The proof of a state's code, and the theorem in LaTeX."""

import json
import re
from decimal import Decimal
from functools import cache

import numpy as np
import pytest
from flint import arb, arb_poly
from scipy.integrate import solve_ivp

from solver import (
    Equation,
    InputError,
    check_certificate,
    prove,
    prove_all_codes,
    solve,
    solve_periodic,
    solve_wall,
)
from solver.analyses.proof import NotProvedError, save_certificate
from solver.analyses.proof.checking import verified
from solver.analyses.proof.linear import fundamental
from solver.analyses.proof.lobes import lobes
from solver.model.steps import finished

PLAIN = Equation(1, -3)
PROOFS = {
    "gap 2": lambda: prove(solve(Equation(4, -10), "2,-1")),
    "attractive": lambda: prove(solve(Equation(-2, -6, g=-1), "2")),
    "defect": lambda: prove(solve(Equation(0, -6, W="-2*exp(-x^2)", first_cell=0), "1")),
    "periodic": lambda: prove(solve_periodic(PLAIN, "1,0")),
    "wall": lambda: prove(solve_wall(Equation(-3, -10), "0", left="1,0,-1", right="1,-1")),
    "codes": lambda: prove_all_codes(Equation(-3, -10)),
}


@cache
def proved(name):
    return PROOFS[name]()


def refused(certificate, why):
    with pytest.raises(NotProvedError, match=why):
        finished(verified(certificate))


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("gap 2", (2, -1)),
        ("attractive", (2,)),
        ("defect", (1,)),
        ("periodic", (1, 0)),
        ("wall", (0,)),
        ("codes", None),
    ],
)
def test_the_code_is_proved_and_saved(name, code, tmp_path):
    save_certificate(proved(name), tmp_path / "proof.json")
    proof = check_certificate(tmp_path / "proof.json")
    assert proof.code == code and proof.reading == proved(name).reading
    assert "read from its lobes above" in proof.statement and "the code" not in proof.left_out


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *(
            ("gap 2", {"code": code})
            for code in ([2, 1], [1, -1], [2, -2], [-2, 1], [2], [0, 2, -1], [2, -1, 1], [2, -3])
        ),
        ("attractive", {"code": [1]}),
        ("defect", {"code": [2]}),
        ("periodic", {"code": [0, 1]}),
        ("periodic", {"code": [1]}),
        ("wall", {"left": [-1, 0, 1]}),
        ("wall", {"right": [1]}),
        ("wall", {"right": [0]}),
    ],
    ids=str,
)
def test_an_edited_code(name, change):
    refused(proved(name).certificate | change, "the code is wrong")


def test_a_code_that_cannot_be_read():
    refused(proved("gap 2").certificate | {"code": [2, "-1a"]}, "letter")
    refused(proved("periodic").certificate | {"code": [1, 0, 1]}, "do not fit|does not repeat")
    refused(proved("wall").certificate | {"right": [1, -1] * 5 + [1]}, "does not repeat")


@pytest.mark.parametrize(
    "change",
    [
        {"level": 0},
        {"level": -1},
        {"level": 9},
        {"level": Decimal("1e-6")},
        {"border": 0},
        {"width": 1},
        {"width": 1001},
    ],
    ids=str,
)
def test_an_edited_reading(change):
    certificate = proved("gap 2").certificate
    refused(certificate | {"reading": certificate["reading"] | change}, "the code|level")


def test_all_codes_with_their_signs_exchanged():
    certificate = proved("codes").certificate
    cells = [cell | {"word": [-symbol for symbol in cell["word"]]} for cell in certificate["cells"]]
    refused(certificate | {"cells": cells}, "the code is wrong")


@pytest.mark.parametrize("change", [{"reading": 1}, {"reading": {}}, {"code": "1"}, {"code": []}], ids=str)
def test_a_malformed_reading(change, tmp_path):
    save_certificate(proved("periodic"), path := tmp_path / "proof.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError):
        check_certificate(path)


def test_without_a_reading_the_code_is_only_a_label():
    certificate = {key: value for key, value in proved("periodic").certificate.items() if key != "reading"}
    proof = finished(verified(certificate | {"code": [7]}))
    assert proof.code is None and "code" not in proof.statement and "the code" in proof.left_out


def test_a_lobe_that_is_only_possible_spoils_the_reading():
    high, low, near = ((arb(x, 0.1), arb(x)) for x in (2, -2, -0.95))
    assert lobes([high, near, low, high], arb(1)) == [1, -1, 1]
    assert lobes([high, near, high], arb(1)) is None
    assert lobes([(arb(0, 3), arb(2))], arb(1)) is None


@pytest.mark.parametrize("drift", [0, 0.05])
def test_a_linear_step_holds_every_system_within_its_drift(drift):
    rows = [[[0.3, 0.1], [0.2]], [[-0.2], [-0.4, 0, 0.1]]]
    ends = fundamental([list(map(arb_poly, row)) for row in rows], arb(drift), arb(0))

    def rates(t, y):
        matrix = np.array([[np.polyval(c[::-1], t) for c in row] for row in rows]) + drift * np.eye(2)
        return np.concatenate((y[2:], matrix @ y[:2]))

    for end, t in zip(ends, (-1, 1), strict=True):
        for column, start in enumerate(np.eye(4)):
            found = solve_ivp(rates, (0, t), start, "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]
            assert all(end[row, column].overlaps(arb(found[row], 1e-11)) for row in range(4))
            assert end[0, column].rad() < 1e-12 + 8 * drift


@pytest.mark.parametrize("name", PROOFS)
def test_the_latex_is_plain_ascii_with_the_same_bounds(name):
    proof = proved(name)
    assert proof.latex.isascii() and proof.latex.count("$") % 2 == 0 and "$" not in proof.statement
    assert proof.latex.count("{") == proof.latex.count("}")
    assert f"{proof.distance:e}" in re.sub(r"\\times10\^\{(-?\d+)\}", r"e\1", proof.latex)
    assert "^" not in "".join(proof.latex.split("$")[::2])
