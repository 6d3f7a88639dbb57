"""The caller's arithmetic settings change nothing, and are not changed."""

import decimal
import io

import gmpy2
import pytest

from solver import Equation, branch, identify, linear_stability, solve, solve_periodic
from solver.files.exporting import profile_dataset, write_json, write_npz
from solver.model.settings import Settings
from solver.numbers import parse_range
from solver.solutions.solving import solve_steps
from solver.solutions.verifying import verify_steps

TRAPS = ("underflow", "overflow", "inexact", "invalid", "erange", "divzero")
CONTEXTS = [
    {f"trap_{name}": True for name in TRAPS},
    {
        "precision": 2,
        "round": gmpy2.RoundUp,
        "emin": -3,
        "emax": 3,
        "subnormalize": True,
        "allow_complex": True,
    },
]


def everything():
    equation = Equation("1.1", "-3")
    found = [*solve_steps(equation, (1, -1), Settings())][-1]
    fine, paper = solve(equation, [1], digits=25), solve(equation, [1], method="paper")
    wave = solve_periodic(equation, [1, -1], digits=20)
    values = [wave.samples(), wave.shown("energy"), wave(40.0), wave.psi_error]
    for soliton in found, fine, paper:
        values += [soliton.epsilon, soliton.brackets, soliton.orbit, soliton.samples(), soliton(0.5)]
        values += [soliton.shown("norm"), soliton.dpsi_error, soliton.digits_wanted]
        values.append(soliton.edge_orbits(1, [0.0])[0].tolist())
        write_json(profile_dataset(soliton, ".json"), text := io.BytesIO())
        write_npz(profile_dataset(soliton, ".npz"), io.BytesIO())
        values.append(profile_dataset(soliton, ".dat", parse_range("-50:50:7", "grid")).rows)
        values.append(text.getvalue())
    x, psi, _ = found.samples()
    values += [[*verify_steps(found)][-1], linear_stability(found), identify(equation, x, psi).code]
    return [*values, [point.norm for point in branch(found, to=1.15).points]]


@pytest.fixture(scope="module")
def usual():
    return everything()


@pytest.mark.parametrize("settings", CONTEXTS)
def test_results_and_their_attributes_ignore_the_context(usual, settings):
    with gmpy2.context(**settings), decimal.localcontext(prec=2, traps=[decimal.Inexact]):
        before = repr(gmpy2.get_context())
        values = everything()
        assert repr(gmpy2.get_context()) == before
    assert values == usual


def test_the_caller_has_its_own_context_between_steps():
    with gmpy2.context(precision=7):
        steps = solve_steps(Equation(1, -3), (1,), Settings(digits=25))
        assert {gmpy2.get_context().precision for _ in steps} == {7}
