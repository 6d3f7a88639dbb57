"""The proof that every code exists, against the solver's own solitons."""

import math

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

from solver import Equation, InputError, NoSolutionError, alphabet, prove_all_codes, solve
from solver.analyses.proof import Proof, all_codes_steps, check_certificate, save_certificate
from solver.model.records import Progress


def pieced_together(certificate, code, well):
    """The x of each step's centre in the cell of this well, and the certificate's ψ there."""
    symbols = dict(enumerate(code, start=1))
    (cell,) = (
        cell
        for cell in certificate["cells"]
        if all(symbols.get(k, 0) == symbol for k, symbol in enumerate(cell["word"], well - cell["middle"]))
    )
    count = certificate["steps"]
    x = math.pi * (well + (certificate["offset"] + 2 * np.arange(count)) / (2 * count))
    return x, [polyval(0, step["psi"]) / 2 ** certificate["bits"] for step in cell["steps"]]


@pytest.mark.parametrize(
    ("equation", "code"),
    [
        (Equation(1, -3), (1, 0, -1, -1, 1)),
        (Equation(4, -10), (1, 2, -2, 0, -1)),
        (Equation(2, 3), (1, 0, 0, 0, -1, 1)),
        (Equation(-0.45, -3), (1, 0, 1, -1)),
        (Equation(0.5, 5, g=[1, 0.4], quintic=0.2, harmonics=[0.8]), (1, 1, 0, -1)),
        (Equation(-24, -50, harmonics=[40]), ("1a", 2, 0, "-1b")),
    ],
)
def test_a_soliton_is_where_the_proof_puts_it(equation, code):
    proof, soliton = prove_all_codes(equation), solve(equation, code)
    assert proof.symbols == alphabet(equation) and proof.uniqueness > 1e-4
    assert proof.distance < 0.2 * soliton.peak
    for well in range(-2, len(code) + 4):
        x, psi = pieced_together(proof.certificate, code, well)
        assert np.abs(soliton(x) - psi).max() <= proof.distance


def test_only_runs_of_zeros_need_long_words_near_the_upper_edge():
    words = [cell["word"] for cell in prove_all_codes(Equation(2.1, -3)).certificate["cells"]]
    longest = max(words, key=len)
    assert len(longest) > 7
    assert len(words) < 400
    assert np.count_nonzero(longest) <= 2


def test_a_code_that_does_not_exist_is_named():
    with pytest.raises(NoSolutionError, match=r"the code -?1,0,-?1 was not found.*fold"):
        prove_all_codes(Equation(-0.6, -3))


@pytest.mark.parametrize(("most", "why"), [(2, "there are 3 symbols"), (10, "edge inequalities.*widest box")])
def test_the_limit_is_stated(most, why):
    with pytest.raises(NoSolutionError, match=f"{why}.*the limit is {most} words"):
        prove_all_codes(Equation(1, -3), most)


@pytest.mark.parametrize(("equation", "most"), [(Equation(3, -3), 100), (Equation(1, -3), 0)])
def test_bad_input(equation, most):
    with pytest.raises(InputError):
        prove_all_codes(equation, most)


def test_progress_and_then_a_proof_that_can_be_saved(tmp_path):
    *signs, proof = all_codes_steps(Equation(-24, -50, harmonics=[40]))
    assert {type(sign) for sign in signs} == {Progress}
    assert isinstance(proof, Proof)
    save_certificate(proof, tmp_path / "codes.json")
    assert check_certificate(tmp_path / "codes.json").document() == proof.document()
