"""More digits, stopping, and the paper's method, driven by keys."""

import re

from solver import Equation, solve


async def test_automatic_digits_can_be_read_in_full_and_undone(explore):
    code = (2, -2, 2, -2, 2, -2)
    async with explore(4, -10, code) as user:
        await user.press("d")
        fine = solve(Equation(4, -10), code, digits="auto")
        assert fine.digits > 30 and f"digits auto ({fine.digits})" in user.prose(user.desk.parameters)
        await user.press("n")
        assert f"{fine.shown('norm')}" in user.read() and "r − ε" in user.read()
        await user.press("n", "d")
        assert user.state.current.soliton.digits == 12


async def test_stopping_keeps_the_double_result(explore, until):
    async with explore(code=(1, -1) * 20, digits=500, settled=False) as user:
        await until(lambda: user.state.outline and "refining" in user.heading())
        await user.press("x")
        assert user.state.current.soliton.digits < 20
        assert "Stopped at these digits" in user.prose(user.desk.readout)
        assert "Code 1,-1,1" in user.heading()


async def test_the_papers_method_is_a_parameter(explore):
    async with explore(M=2, K=1) as user:
        tree = re.findall(r"\S+e-\d+", user.read(user.desk.strips))
        await user.press("c", "down", *"paper", "enter")
        assert "step 0.02" in user.prose(user.desk.parameters)
        assert "RK4" in user.prose(user.desk.readout)
        assert re.findall(r"\S+e-\d+", user.read(user.desk.strips)) == tree != []
