"""More digits, stopping, and the paper's method, driven by keys."""

import re

from solver import Equation, solve


async def test_automatic_digits_can_be_read_in_full_and_undone(explore):
    code = (2, -2, 2, -2, 2, -2)
    async with explore(4, -10, code) as user:
        await user.press("d")
        fine = solve(Equation(4, -10), code, digits="auto")
        assert fine.digits > 30 and f"digits auto ({fine.digits})" in user.prose(user.workspace.parameters)
        await user.press("n")
        assert f"{fine.shown('norm')}" in user.read() and "r − ε" in user.read()
        await user.press("n", "d")
        assert user.state.current.soliton.digits == 12


async def test_stopping_keeps_the_double_result(explore, until):
    async with explore(code=(1, -1) * 20, digits=500, settled=False) as user:
        await until(lambda: user.state.outline and "refining" in user.heading())
        await user.press("x")
        assert user.state.current.soliton.digits < 20
        assert "Stopped at these digits" in user.prose(user.workspace.readout)
        assert "Code 1,-1,1" in user.heading()


async def test_the_papers_method_is_a_parameter(explore):
    async with explore(M=2, K=1) as user:
        tree = re.findall(r"\S+e-\d+", user.read(user.workspace.strips))
        await user.press("c", "down", *"paper", "enter")
        assert "step 0.02" in user.prose(user.workspace.parameters)
        assert "RK4" in user.prose(user.workspace.readout)
        assert re.findall(r"\S+e-\d+", user.read(user.workspace.strips)) == tree != []


async def test_digits_beyond_the_truncation_error_come_with_it(explore):
    warning = re.compile(r"These digits belong to the finite problem with M = 2 and K = 1;.*estimated.*3e-6")
    async with explore(M=2, K=1, digits=30) as user:
        await user.press("n")
        assert warning.search(user.prose()) and "Relative errors, estimated" in user.prose()
        await user.press("n", "C")
        assert re.findall(r"(\S+) \(truncation ≈ 3e-6\)", user.read()) == ["ε", "norm", "energy"]
        await user.press(*"norm", "enter")
        assert user.app.clipboard == str(solve(Equation(1, -3), [1], M=2, K=1, digits=30).shown("norm"))
        assert warning.search(user.prose())


async def test_digits_of_the_true_soliton_come_with_no_warning(explore):
    async with explore() as user:
        await user.press("n")
        assert "rounding" in user.prose() and "These digits" not in user.prose()
        await user.press("n", "C")
        assert "multiplier" in user.prose() and "truncation" not in user.prose()
