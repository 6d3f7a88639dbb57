from decimal import Decimal
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from gapsol_tui.explorer import wording
from gapsol_tui.explorer.panes.interval import ends
from gapsol_tui.plots.funnel import child_cells, word
from solver import Equation, solve
from solver.model.records import Child


@given(st.lists(st.floats(0, 1), min_size=6, max_size=34), st.integers(17, 120))
def test_every_child_has_cells_of_its_own_in_order(places, width):
    places.sort()
    children = tuple(Child(0, 1, *pair, 0) for pair in zip(places[::2], places[1::2], strict=False))
    cells = child_cells(children, width)
    assert all(cells)
    assert cells[0].start >= 0
    assert cells[-1].stop <= width
    assert all(left.stop <= right.start for left, right in pairwise(cells))


def test_ends_fit_differ_and_are_right_to_the_last_digit():
    offsets = set()
    for bracket in solve(Equation(4, -10), [2, -1, 2, 2, 1]).brackets:
        for width in (24, 60):
            left, right = (text.plain for text in ends(bracket, width))
            assert left != right
            assert max(len(left), len(right)) <= width
            offsets.add("ε" in left)
            truths = (
                (bracket.left_offset, bracket.right_offset) if "ε" in left else (bracket.left, bracket.right)
            )
            for text, truth in zip((left, right), truths, strict=True):
                shown = Decimal(text.lstrip("= ε").replace(" ", ""))
                assert abs(shown - Decimal(str(truth))) <= Decimal("0.5").scaleb(shown.as_tuple().exponent)
    assert offsets == {False, True}


def test_numbers_and_words_gain_and_lose_no_digits():
    assert [wording.number(Decimal(text)) for text in ("1.2e3", "1200", "0.250", "1e-9")] == [
        "1.2e3",
        "1200",
        "0.250",
        "1e-9",
    ]
    assert word((2, 0, 0, 0, 0, -1, 0), 20) == "2 0 0 0 0 -1 0"
    assert word((2, *[0] * 9, -1, 0), 20) == "2 (9 zeros) -1 0"
    assert {word((-1,) * 50, width) for width in (7, 8, 9)} == {"… -1 -1"}
