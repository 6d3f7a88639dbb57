import math

import numpy as np
import pytest

from gapsol_tui.plots.sampling import sample_profile
from gapsol_tui.plots.soliton import soliton_plot
from solver import Equation, solve


@pytest.mark.parametrize(("A", "tick"), [(-3, 0), (3, 0.5)])
def test_each_symbol_stands_over_its_hump(A, tick):
    profile = sample_profile(solve(Equation(1, A), [1, 0, -1]), 100)
    symbols, top, *_ = soliton_plot(profile, 100, 16).plain.splitlines()
    hump = [column for column, glyph in enumerate(top) if "⠀" < glyph <= "⣿"]
    assert symbols.split() == ["ψ", "0", "0", "1", "0", "-1", "0", "0"]
    assert hump[0] <= symbols.index("1") <= hump[-1]
    assert profile.psi.x[np.argmax(profile.psi.y)] == pytest.approx((1 + tick) * math.pi, abs=0.1)


def test_no_peak_is_lost_when_many_wells_share_a_column():
    soliton = solve(Equation(1, -3), [1] + [0] * 20 + [-1] + [0] * 20 + [1])
    profile = sample_profile(soliton, 10)
    assert len(profile.psi.y) <= 40
    assert (min(profile.psi.y), max(profile.psi.y)) == pytest.approx((-soliton.peak, soliton.peak), rel=0.01)


def test_a_log_plot_survives_a_tail_that_underflows():
    profile = sample_profile(solve(Equation(1, -3), [1]), 60, window=(0, 2000), log=True)
    assert -math.inf in profile.psi.y
    assert "1e-200┤" in soliton_plot(profile, 60, 14).plain
