from solver.model.equation import Equation


async def test_a_branch_its_fold_and_its_verdicts(explore, until):
    async with explore(code=(1, 0, 1)) as user:
        deck = user.desk.deck
        await user.press("6")
        await user.press("f")
        assert "back as 1,-1,1" in user.read(deck) and "ω = -0.575906836  N = 0.9821116  fold" in user.read(
            deck
        )
        await user.press("less_than_sign", "less_than_sign", "less_than_sign", "less_than_sign", "enter", "1")
        assert user.state.current.problem.code == (1, -1, 1)
        assert (
            user.state.problem.equation == Equation(user.state.problem.equation.omega, -3) != Equation(1, -3)
        )

        await user.type("6", "s")
        await until(lambda: "exponential" in user.read(deck))
        await user.press("x")
        assert "Stopped" in user.read(deck)


async def test_the_verdict_in_the_tree_and_in_its_view(explore, until):
    async with explore(code=(1, -1), size=(80, 24)) as user:
        await until(lambda: "-1 E" in user.read(user.desk.strips))
        await user.press("7")
        assert (
            "exponential: 1 eigenvalue with Re λ > 1e-6" in user.read() and "λ = 0.7220898959" in user.read()
        )
        assert "collocation" not in user.read()
        await user.press("w")
        assert "collocation on a box" in user.read()
        await user.press("t")
        assert "Re λ > 1e-7" in user.read()


async def test_a_run_in_time_fits_its_rate_and_can_be_stopped(explore, until):
    async with explore(code=(1, -1)) as user:
        await user.press("8")
        assert "rate 0.72" in user.read() and "Re λ 0.72209" in user.read()
        await user.type("+", "+", "+", "+")
        await until(lambda: "evolving" in user.read())
        await user.press("x")
        assert "Stopped" in user.read()
