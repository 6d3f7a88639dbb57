"""The paper's algorithm against the anchored search, automatic digits, and the accuracy check."""

from itertools import islice

import gmpy2
import numpy as np
import pytest

from solver import Equation, InputError, NoSolutionError, solve
from solver.model.records import Progress
from solver.model.settings import Settings
from solver.numbers.decimals import known
from solver.solutions.solving import solve_steps
from solver.solutions.verifying import verify_steps


@pytest.mark.parametrize(
    ("equation", "code", "options"),
    [
        (Equation(1, -3), [1], {"M": 3, "K": 3}),
        (Equation(1, 3), [1, -1], {"M": 2, "K": 2, "step": 0.1}),
        (Equation(4, -10), [2], {"M": 2, "K": 1}),
        (Equation(1, -3, g=(1, 0.2), quintic=0.1), [-1], {"M": 2, "K": 1, "psi_inf": 100}),
    ],
)
def test_the_two_methods_agree_within_the_stated_errors(equation, code, options):
    paper, strips = (solve(equation, code, method=method, **options) for method in ("paper", "strips"))
    error = paper.error.rounding
    assert paper.route == "paper" and error < 1e-5
    assert f"gives {paper.digits} of the 12 digits" in paper.note
    for name in ("epsilon", "norm", "multiplier"):
        assert abs(getattr(paper, name) / getattr(strips, name) - 1) < error
    x = np.linspace(-10, 20, 300)
    assert np.abs(paper(x) - strips(x)).max() < error * strips.peak
    for a, b in zip(paper.brackets, strips.brackets, strict=True):
        assert (a.word, a.s) == (b.word, b.s)
        assert max(abs(a.left - b.left), abs(a.right - b.right)) < a.end_error
        for name in ("left_offset", "right_offset", "width"):
            assert abs(getattr(a, name) - getattr(b, name)) < a.offset_error < 5e-3 * a.width
        for c, d in zip(a.children, b.children, strict=True):
            assert (c.symbol, c.s) == (d.symbol, d.s)
            assert abs(c.width / d.width - 1) < 2e-3


def test_the_error_is_of_fourth_order():
    exact = solve(Equation(1, -3), [1], M=2, K=1).norm
    coarse, fine = (
        solve(Equation(1, -3), [1], M=2, K=1, method="paper", step=step).norm - exact for step in (0.02, 0.01)
    )
    assert coarse / fine == pytest.approx(16, rel=0.3)


def test_thin_brackets_move_to_gmpy2_and_leave_its_context_alone():
    before, stages = gmpy2.get_context().precision, set()
    for step in islice(solve_steps(Equation(4, -10), (2, 2, 2), Settings(M=2, K=1, method="paper")), 60):
        assert gmpy2.get_context().precision == before
        if isinstance(step, Progress):
            stages.add(step.stage)
    assert any("bits" in stage for stage in stages)


@pytest.mark.parametrize(("omega", "A"), [(-0.7, -3), (1, -1)])
def test_it_fails_where_the_coding_does(omega, A):
    with pytest.raises(NoSolutionError, match="only where the coding holds"):
        solve(Equation(omega, A), [1], method="paper")


@pytest.mark.parametrize("option", [{"method": "rk4"}, {"step": 0}, {"step": "1"}, {"digits": "many"}])
def test_bad_settings_name_their_field(option):
    with pytest.raises(InputError) as refusal:
        Settings(**option)
    assert refusal.value.field in option


def test_automatic_digits_tell_all_ends_apart_at_the_same_M_and_K():
    plain, fine = (solve(Equation(4, -10), [2, -2, 2, -2], digits=digits) for digits in (12, "auto"))
    assert (fine.M, fine.K) == (plain.M, plain.K) and 20 < fine.digits < 40
    for soliton, apart in ((plain, False), (fine, True)):
        assert (
            all(known(b.left, b.end_error) < known(b.right, b.end_error) for b in soliton.brackets) == apart
        )


def test_automatic_digits_stop_at_the_limit():
    steps = solve_steps(Equation(4, -10), (2, -2) * 70, Settings(digits="auto"))
    first = next(step for step in steps if hasattr(step, "note"))
    assert first.digits_wanted > 500 and "limit of 500" in first.note and not first.final


def test_verifying_measures_the_truncation_and_not_the_rescaling():
    short = solve(Equation(1, -3), [1, -1], M=2, K=2)
    *_, moved = verify_steps(short)
    assert moved.M > 2 and moved.K > 2 and moved.psi_inf == 1e8
    assert moved.profile == pytest.approx(float(short.error.truncation), rel=0.5)
    assert moved.norm == pytest.approx(abs(solve(short.equation, short.code).norm / short.norm - 1), rel=0.01)
    assert moved.epsilon < 1e-5 and moved.widths < 1e-4

    *_, moved = verify_steps(solve(short.equation, short.code, digits=30))
    assert max(moved.norm, moved.energy, moved.epsilon, moved.profile) < 1e-29
