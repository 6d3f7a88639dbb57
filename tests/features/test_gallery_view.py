async def test_a_walk_through_the_gallery(explore):
    async with explore(size=(80, 24)) as user:
        await user.press("4")
        await user.settle()
        assert "page 1 at ω = 1, A = -3" in user.read() and "1,0,-1" in user.read()
        await user.press(">")
        assert "page 2" in user.read() and "▶1,1,1,1" in user.read()
        await user.press("f", "f", "right", "right", "right")
        assert "Figure 9" in user.read() and "▶(d) 2,-1" in user.read()
        await user.press("enter")
        assert "code 2,-1 at ω = 4, A = -10" in user.prose()
