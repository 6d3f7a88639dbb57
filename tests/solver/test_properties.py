"""What must hold for every code: symmetries, nesting, and the code read back."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import Equation, solve
from solver.errors import CodeMismatchError
from solver.model.codes import mirrored, negated
from solver.orbit.cell import check_code
from solver.solutions.soliton import profile_of
from solver.strips.search import StripTree

POINTS = [(1, -3, 1), (0.7, 4.1, 1), (4, -10, 2), (10, -20, 3), (20, -50, 4), (-70, -100, 1), (75, -200, 8)]
quick = settings(max_examples=25, deadline=None)


@st.composite
def problems(draw):
    omega, A, L = draw(st.sampled_from(POINTS))
    end = st.integers(-L, L).filter(bool)
    rest = draw(st.one_of(st.just([]), st.tuples(st.lists(st.integers(-L, L), max_size=4), end)))
    return Equation(omega, A), (draw(end), *(rest and (*rest[0], rest[1]))), L


@quick
@given(problems())
def test_negation_and_mirror(problem):
    equation, code, L = problem
    soliton = solve(equation, code)
    x = np.linspace(equation.well(-1), equation.well(len(code) + 2), 200)
    centre, tolerance = (x[0] + x[-1]) / 2, 3e-12 * soliton.peak
    assert solve(equation, negated(code))(x) == pytest.approx(-soliton(x), abs=tolerance)
    assert solve(equation, mirrored(code, L))(2 * centre - x) == pytest.approx(soliton(x), abs=tolerance)


@quick
@given(problems())
def test_brackets_nest_around_epsilon(problem):
    equation, code, L = problem
    soliton = solve(equation, code)
    assert len(soliton.brackets) == 1 + len(code) + soliton.K
    for outer, inner in itertools.pairwise(soliton.brackets):
        assert outer.left_offset < inner.left_offset < 0 < inner.right_offset < outer.right_offset
        assert [child.symbol for child in outer.children] == [outer.s * i for i in range(-L, L + 1)]
        assert all(a.end <= b.start for a, b in itertools.pairwise(outer.children))
        child = outer.children[L + outer.s * inner.word[-1]]
        assert child.s == inner.s
        assert abs(child.width / inner.width - 1) < 1e-3
        place = (inner.left_offset - outer.left_offset) / outer.width
        assert abs(place - child.start) < 1e-3 * inner.width / outer.width + 1e-10


@quick
@given(problems())
def test_each_well_holds_the_state_that_its_symbol_names(problem):
    equation, code, L = problem
    soliton = solve(equation, code)
    for k, symbol in enumerate(code, start=1):
        psi = soliton(equation.well(k) + np.linspace(-math.pi / 2, math.pi / 2, 801))
        size = np.abs(psi)
        lobes = psi[1:-1][
            (size[1:-1] > size[:-2]) & (size[1:-1] >= size[2:]) & (size[1:-1] > 0.2 * size.max())
        ]
        if symbol:
            assert (len(lobes), np.sign(lobes[0])) == (L - abs(symbol) + 1, np.sign(symbol))
        else:
            assert size[200:-200].max() < 0.25 * soliton.peak


def test_another_code_does_not_read_back():
    profile = profile_of(solve(Equation(4, -10), [2, -1]))
    for wrong in (2, 1), (1, -1), (2,), (2, -1, 1):
        with pytest.raises(CodeMismatchError):
            check_code(profile.lattice, profile.chain, profile.M, wrong)


def test_the_tree_holds_the_brackets_of_the_search():
    equation = Equation(4, -10)
    tree, soliton = StripTree(equation, 3), solve(equation, [2, 0, -1], M=3, K=1)
    for bracket in soliton.brackets:
        node = tree.bracket(bracket.word[3:])
        assert (node.word, node.s, node.children) == (bracket.word, bracket.s, bracket.children)
        assert abs(node.left - bracket.left) <= node.end_error + bracket.end_error


def test_widths_pass_the_range_of_a_double():
    soliton = solve(Equation(10, -20), [3, -3] * 30)
    a, b, c = (soliton.brackets[k].width for k in (20, 40, 60))
    assert float(c) == 0 < c
    assert float(a * c / b**2) == pytest.approx(1, abs=1e-9)


def test_a_thin_child_that_lies_across_its_first_marks_keeps_its_width():
    equation = Equation("48.319817", "89.864", harmonics=["0.61"], g=[1, "0.187", "0.344"], quintic="0.093")
    soliton = solve(equation, [-2, -3])
    bracket = next(bracket for bracket in soliton.brackets if bracket.depth == 5)
    child = next(child for child in bracket.children if child.symbol == 5)
    inner = StripTree(equation, soliton.M).bracket((*bracket.word[soliton.M :], 5))
    assert abs(child.width / inner.width - 1) < 1e-3
