"""Proofs over intervals of ω and A, and of a real eigenvalue: true claims and false ones."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import cache

import pytest
from flint import arb, arb_mat

from solver import Equation, InputError, check_certificate, prove, prove_region, solve, solve_periodic
from solver.analyses.proof import NotProvedError, region_steps, save_certificate
from solver.analyses.proof.checking import verified_whole
from solver.analyses.proof.cover import box_of, check_cover
from solver.analyses.proof.curves import Refusal
from solver.analyses.proof.instability import Scattering, evans_sign
from solver.analyses.proof.line import Line
from solver.model.steps import finished

PLAIN, DEEP = Equation(1, -3), Equation(-3, -10)
PROOFS = {
    "soliton": lambda: prove_region(PLAIN, "1", omega="0.96:1.04", A=("-3.01", "-2.99")),
    "codes": lambda: prove_region(DEEP, omega="-3.5:-2.5"),
    "unstable": lambda: prove(solve(Equation(-2, -3, g=-1), "1,1"), unstable=True),
}


@cache
def proved(name):
    return PROOFS[name]()


def refused(certificate, why):
    with pytest.raises(NotProvedError, match=why):
        finished(verified_whole(certificate))


def decimals(*texts):
    return list(map(Decimal, texts))


@pytest.mark.parametrize("name", PROOFS)
def test_a_saved_proof_says_the_same(name, tmp_path):
    save_certificate(proved(name), tmp_path / "proof.json")
    assert check_certificate(tmp_path / "proof.json").document() == proved(name).document()
    assert proved(name).latex.isascii() and pickle.loads(pickle.dumps(proved(name))).latex


def test_a_region_holds_the_norms_at_its_corners():
    proof = proved("soliton")
    assert proof.region.boxes > 1 and proof.code == (1,) and proof.certificate["format"] == 3
    assert proof.statement.startswith("Let ω ∈ [0.96, 1.04] and A ∈ [-3.01, -2.99].")
    assert all(
        proof.norm.lower < solve(Equation(*at), "1").norm < proof.norm.upper
        for at in (("0.96", "-2.99"), ("1.04", "-3.01"))
    )


def test_other_workers_give_the_same_proof():
    with ThreadPoolExecutor(2) as pool:
        *_, proof = region_steps(DEEP, None, "-3.5:-2.5", None, submit=pool.submit)
    assert proof.certificate == proved("codes").certificate


@pytest.mark.parametrize("name", ["soliton", "codes"])
def test_any_box_removed(name):
    boxes = proved(name).certificate["boxes"]
    for n in range(len(boxes)):
        refused(proved(name).certificate | {"boxes": boxes[:n] + boxes[n + 1 :]}, "do not cover")


@pytest.mark.parametrize("key", ["omega", "A"])
@pytest.mark.parametrize(("end", "change"), [(0, "-1e-20"), (1, "1e-20")])
def test_a_region_widened_or_a_box_narrowed(key, end, change):
    def moved(keys, by):
        return keys | {key: [value + by * (k == end) for k, value in enumerate(keys[key])]}

    region = proved("soliton").certificate
    refused(moved(region, Decimal(change)), "do not cover")
    first, second, *rest = region["boxes"]
    refused(region | {"boxes": [first, moved(second, -Decimal(change)), *rest]}, "do not cover")


def test_boxes_that_meet_only_at_a_corner():
    boxes = [{"omega": [0, 1], "A": [0, 1]}, {"omega": [1, 2], "A": [1, 2]}]
    with pytest.raises(Refusal, match="do not cover"):
        check_cover({"claim": "soliton", "omega": [0, 2], "A": [0, 2], "boxes": boxes})


@pytest.mark.parametrize("name", ["soliton", "codes"])
@pytest.mark.parametrize("key", ["omega", "A"])
def test_a_box_widened_about_its_own_centre(name, key):
    box = proved(name).certificate["boxes"][0]
    box = box | {key: [box[key][0] - 1, box[key][1] + 1]}
    region = proved(name).certificate | {"omega": box["omega"], "A": box["A"], "boxes": [box]}
    refused(region, "inequality|tube")


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"code": [-1]}, "the code is wrong"),
        ({"g": [2]}, "inequality|tube"),
        ({"claim": "wall"}, "only a soliton or all codes"),
        ({"eigenvalue": [1, 2]}, "only a soliton or all codes"),
        ({"g": "1 + 1e-30*A"}, "no formula that has A"),
    ],
    ids=str,
)
def test_an_edited_region(change, why):
    refused(proved("soliton").certificate | change, why)


def test_a_box_cannot_bring_its_own_equation():
    region = proved("soliton").certificate
    assert box_of(region | {"g": [2]}, region["boxes"][0] | {"g": [1], "claim": "wall"})["g"] == [2]


def test_a_box_holds_its_corners_coefficients():
    keys = box_of(region := proved("soliton").certificate, region["boxes"][0])
    for k in 0, 1:
        corner = Line(keys | {"omega": keys["omega"][k], "A": keys["A"][1 - k]})
        for n in range(keys["steps"]):
            assert Line(keys).coefficients(n).v(1).overlaps(corner.coefficients(n).v(1))


@pytest.mark.parametrize(
    "change", [{"boxes": []}, {"boxes": [1]}, {"omega": 1}, {"A": [1, 0]}, {"format": 2}], ids=str
)
def test_a_malformed_region(change, tmp_path):
    save_certificate(proved("codes"), path := tmp_path / "proof.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError):
        check_certificate(path)


def test_a_region_that_is_wrong_or_false():
    for omega in "1:2.5", "1:5", "1:2:3":
        with pytest.raises(InputError):
            prove_region(PLAIN, omega=omega)
    with pytest.raises(InputError, match="needs the lattice A cos 2x"):
        prove_region(Equation(1, -3, U="A*cos(2*x)"), A="-3.1:-3")
    with pytest.raises(NotProvedError, match=r"at ω = -0\.6.*fold"):
        prove_region(PLAIN, "1,0,1", omega="-0.65:-0.55")


def test_the_eigenvalue_of_the_specification():
    """The bounds come from dense matrices on spectral elements. Units scale λ as they do ω."""
    proof = prove(
        solve(Equation(5, U="-15*cos(2*pi*x)", g=5, period=1, kinetic="0.5066059182116889"), "1,-1"),
        unstable=True,
    )
    assert (
        Decimal("0.7220898") < proof.eigenvalue.lower / 5 < proof.eigenvalue.upper / 5 < Decimal("0.7220900")
    )
    assert "linearly unstable" in proof.statement and "stab" not in proof.left_out


@pytest.mark.parametrize(
    ("interval", "why"),
    [
        (decimals("0.3991677", "0.5"), "the same sign"),
        (decimals("0.01", "0.3991674"), "the same sign"),
        (decimals("0.4", "0.39"), "an interval above 0"),
        (decimals("-0.4", "0.4"), "an interval above 0"),
        (decimals("1e-60", "0.4"), "tails are too large"),
    ],
    ids=str,
)
def test_an_eigenvalue_moved(interval, why):
    refused(proved("unstable").certificate | {"eigenvalue": interval}, why)


def test_a_soliton_without_a_real_eigenvalue():
    soliton = solve(Equation(-2, -3, g=-1), "1")
    with pytest.raises(NotProvedError, match="This does not mean that the soliton is stable"):
        prove(soliton, unstable=True)
    refused(prove(soliton).certificate | {"eigenvalue": decimals("0.01", "3")}, "the same sign")
    refused(prove(solve_periodic(PLAIN, "1")).certificate | {"eigenvalue": [1, 2]}, "needs a soliton")


def test_the_unknown_tails_count():
    def part(through, reflected):
        one = arb_mat([[1, 0], [0, 1]])
        return Scattering(one * through, one * reflected, one * reflected, one * through, 1)

    assert evans_sign(part(0.01, 0.9), part(0.01, 0.9)) == 1
    for through, reflected in (0.2, 0.9), (0, arb(1)):
        with pytest.raises(Refusal):
            evans_sign(part(through, reflected), part(through, reflected))
