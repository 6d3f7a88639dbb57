def test_the_document(gapsol):
    found = gapsol("islands --omega 4 -A -10 --json").json
    assert (found["format"], found["count"], found["coded"]) == (1, 5, True)
    assert [island["symbol"] for island in found["islands"]] == [-2, -1, 0, 1, 2]
    assert found["islands"][2]["fixed_point"] == {"psi": 0, "dpsi": 0}


def test_the_text_says_what_fails(gapsol):
    text = gapsol("islands --omega 1 -A -1").out
    assert "not coded: Hypotheses 1 and 2 fail" in text
    assert "evidence, not proof" in text


def test_a_bad_picture_is_refused(gapsol):
    assert "letters from umwosv" in gapsol("islands --layers uz").refusal()
    assert "X,Y,SIZE" in gapsol("islands --frame 0,0").refusal()


async def test_the_islands_follow_the_tree_and_the_keys(explore):
    async with explore(omega=4, A=-10, code=(2, -1)) as user:
        await user.press("2")
        await user.settle()
        whole, text = picture(user), user.read()
        assert "5 islands, looks coded" in text
        assert all(f"D{symbol}" in text for symbol in range(-2, 3))
        assert user.read(user.workspace.tabs).count("●") > 2

        await user.press("o")
        assert user.read(user.workspace.tabs).count("●") == 1
        await user.press("o", "z")
        assert "D2" in user.read()
        assert "D0" not in user.read()
        await user.press("plus", "greater_than_sign", "0")
        assert picture(user) == whole

        await user.press("left")
        await user.settle()
        assert picture(user) != whole
        await user.press("i")
        assert "evidence, not proof" in user.prose()
        assert user.prose().count("holds") == 4


def picture(user):
    """The screen's dots."""
    return [cell for cell in user.read() if "⠀" < cell <= "⣿"]
