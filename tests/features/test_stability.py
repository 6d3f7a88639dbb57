"""Reference eigenvalues are from Fourier collocation."""

from decimal import Decimal

import pytest


def test_a_verdict_as_json_and_as_text(gapsol):
    found = gapsol("stability --code 1,-1 --json").json
    assert (found["verdict"], found["threshold"]) == ("exponential", Decimal("1e-6"))
    assert [(float(z["re"]), z["im"]) for z in found["eigenvalues"]] == [
        (pytest.approx(0.7220899, abs=1e-7), 0)
    ]
    text = gapsol("stability --box").out
    assert "stable: no eigenvalue with Re λ > 1e-6" in text and "collocation on a box" in text
    assert "1e-9 to 1e-2" in gapsol("stability --threshold 0").refusal()


async def test_the_verdict_in_the_tree_and_in_its_view(explore, until):
    async with explore(code=(1, -1), size=(80, 24), background=True) as user:
        await until(lambda: "unstable" in user.read())
        await user.press("7")
        assert "unstable: 1 eigenvalue with Re λ > 1e-6" in user.read()
        assert "λ = 0.7220898959" in user.read() and "collocation" not in user.read()
        await user.press("w")
        assert "collocation on a box" in user.read()
        await user.press("t")
        assert "Re λ > 1e-7" in user.read()
