async def test_the_islands_follow_the_tree_and_the_keys(explore):
    async with explore(omega=4, A=-10, code=(2, -1)) as user:
        await user.press("2")
        await user.settle()
        view = user.desk.deck.front
        whole = user.read(view)
        assert "5 islands, looks coded" in whole
        assert all(f"D{symbol}" in whole for symbol in range(-2, 3))
        assert whole.count("●") > 2

        await user.press("o")
        assert user.read(view).count("●") == 1
        await user.press("o", "z")
        assert "D2" in user.read(view)
        assert "D0" not in user.read(view)
        await user.press("plus", "greater_than_sign", "0")
        assert user.read(view) == whole

        await user.press("left")
        await user.settle()
        assert user.read(view) != whole
        await user.press("i")
        assert "evidence, not proof" in user.prose(view)
        assert user.prose(view).count("holds") == 4
