import math
import re
from itertools import pairwise

import pytest

from gapsol_tui.plots import funnel
from solver import Equation, solutions
from solver.model import Bracket, Settings
from solver.numbers import log10


def search(code, **settings):
    steps = list(solutions.solve_steps(Equation(4, -10), code, Settings(**settings)))
    final = steps[-1].brackets
    return [step for step in steps if isinstance(step, Bracket)][-len(final) :], final


@pytest.mark.parametrize(
    ("code", "settings"), [((2, -1), {}), ((2, -1) * 60, {}), ((1,), {"method": "paper", "M": 2, "K": 2})]
)
def test_bars_nest_and_a_running_search_places_them_as_the_result_does(code, settings):
    running, final = search(code, **settings)
    levels = range(len(final))
    for k, ends in enumerate(funnel.reaches(running, levels, True)[:-1]):
        assert ends == pytest.approx((log10(final[k].left_offset), log10(final[k].right_offset)), abs=0.02)
    for width in 25, 36, 100:
        rows = funnel.funnel(final, funnel.spread(len(final), 2, 8), 2, width)
        bars = [re.search("[╺━]+┿[━╸]+", row.plain).span() for row in rows[1:]]
        assert all(a[0] <= b[0] and b[1] <= a[1] for a, b in pairwise(bars))
        assert bars[0][0] < bars[-1][0] and bars[-1][1] < bars[0][1]
        assert max(map(len, rows)) <= width


def test_the_axis_reads_true_below_the_range_of_a_double():
    _, final = search((2, -1) * 70)
    assert log10(final[-1].width) < -308
    levels = funnel.spread(len(final), 77, 9)
    assert {0, 77, len(final) - 1} <= set(levels)
    axis, *rows = (row.plain for row in funnel.funnel(final, levels, 77, 120))
    ticks = [(tick.start() + len(tick[0]) // 2, int(tick[1])) for tick in re.finditer(r"\+1e(\S+)", axis)]
    (x0, e0), (x1, e1) = ticks[0], ticks[-1]
    for level, row in zip(levels, rows, strict=True):
        expected = x0 + (log10(final[level].right_offset) - e0) * (x1 - x0) / (e1 - e0)
        assert math.isclose(re.search("┿[━╸]+", row).end() - 1, expected, abs_tol=1.5)
