import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapsol_tui.plots.canvas import rasterise
from gapsol_tui.plots.chart import Chart, Curve, Label
from gapsol_tui.plots.ticks import decade_ticks, pi_ticks, plain_ticks

UNIT = (0.0, 1.0)


def dots(rows):
    return sum((ord(glyph) - 0x2800).bit_count() for row in rows for glyph in row if glyph != " ")


def test_a_point_lights_the_dot_that_holds_it():
    assert rasterise([0, 1, 0.5], [0, 1, 0.55], UNIT, UNIT, (3, 2), False) == (" ⢀⠈", "⡀  ")


def test_a_line_is_clipped_where_it_leaves_and_not_bent_along_the_edge():
    rows = rasterise([0, 1], [0.5, 1e9], UNIT, UNIT, (4, 2), True)
    assert rows == ("⡇   ", "    ")


def test_a_value_that_is_not_finite_breaks_the_line():
    x = [0, 0.2, 0.5, 0.8, 1]
    (whole,) = rasterise(x, [0.5] * 5, UNIT, UNIT, (10, 1), True)
    (broken,) = rasterise(x, [0.5, 0.5, math.nan, 0.5, 0.5], UNIT, UNIT, (10, 1), True)
    assert dots([whole]) == 20
    assert broken[3:8].isspace()
    assert dots([broken]) == 9


@pytest.mark.parametrize("y", [[0, 0], [5, 5], [1e-300, 2e-300], [-1e308, 1e308], [5e-324, 0], [1, math.inf]])
def test_awkward_data_is_still_drawn(y):
    plot = Chart([Curve([0, 1], y)]).render(40, 10).plain
    assert any("⠀" < glyph <= "⣿" for glyph in plot)


@given(st.lists(st.tuples(st.floats(), st.floats()), max_size=8), st.integers(0, 40), st.integers(0, 12))
def test_a_chart_fills_its_size_exactly_or_is_empty(points, width, height):
    curve = Curve([x for x, _ in points], [y for _, y in points])
    rows = Chart([curve]).render(width, height).plain.splitlines()
    assert [len(row) for row in rows] in ([], [width] * height)


def test_labels_are_plain_text_and_never_cut():
    labels = [Label(0.5, "[red]"), Label(0.55, "12"), Label(1, "345")]
    top = Chart([], UNIT, UNIT, labels=labels).render(40, 8).plain.splitlines()[0]
    assert top.split() == ["[red]"]


def test_ticks():
    assert [text for _, text in pi_ticks((-4, 7), 9)] == ["-π", "0", "π", "2π"]
    assert [text for _, text in pi_ticks((0, 3200), 3)] == ["0", "500π", "1000π"]
    assert [text for _, text in pi_ticks((2.7, 3.6), 9)] == ["0.9π", "0.95π", "π", "1.05π", "1.1π"]
    assert [text for _, text in plain_ticks((0, 2.1e-300), 3)] == ["0", "1e-300", "2e-300"]
    assert decade_ticks((-4.5, 0.5), 3) == [(-4, "1e-4"), (-2, "1e-2"), (0, "1")]
