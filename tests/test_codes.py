import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Equation
from solver.errors import InputError
from solver.linear import check_alphabet
from solver.model.codes import format_code, mirrored, negated, parse_code

codes = st.lists(st.integers(-3, 3), min_size=1, max_size=12).filter(any).map(parse_code)


@pytest.mark.parametrize(
    "spelling",
    [
        "1,-1",
        "1 -1",
        " 1,\t−1\n",
        "1; -1",
        "1, − 1",
        "[+1, -1]",
        "(1, -1,)",
        "[ 1 -1]",
        "0,0,1,-1,0",
        "{…,0,1,−1,0,…}",
        "{. . . , 0, 1, −1, 0, . . .}",
        "...,0,0,1,-1,0,...",
        "…0 1 -1 0…",
        r"\{\ldots,0,1,-1,0,\ldots\}",
        r"$\{\ldots, 0, 1, -1, 0,\ldots\}$;",
        r"\{\ldots,0,0,1,-1,0,0\ldots\}",
        r"\(\left\{\dots,\,0,\,1,~-1,\;0,\cdots\right\}\)",
        [0, 1, -1],
        np.array([1, -1, 0]),
    ],
)
def test_spellings(spelling):
    code = parse_code(spelling)
    assert code == (1, -1)
    assert {type(symbol) for symbol in code} == {int}


@pytest.mark.parametrize(
    ("value", "says"),
    [
        ("", "empty"),
        ("[]", "empty"),
        ("0,0", "zeros"),
        ("{…,0,…}", "zeros"),
        ("1,x", "'x'"),
        ("1.5", "'1.5'"),
        ("1-1", "'1-1'"),
        ("1 - 1", "'-'"),
        ("01", "'01'"),
        ("1,,1", "comma"),
        (",1", "comma"),
        ("[1,1", "'[1'"),
        ("[1],[1]", "'1]'"),
        ("1,\x1b[2J", r"\x1b"),
        ("9" * 5000, "cannot read"),
        ("…", "every symbol"),
        ("1,0,…,0,1", "every symbol"),
        ("…,1,1,0", "repeats"),
        ("0,1,1,...", "repeats"),
        ([1.5], "integers"),
        ([True], "integers"),
        ({1, -1}, "in order"),
        (b"1", "in order"),
        (1, "in order"),
        ([1] * 10_001, "10,000"),
        (itertools.repeat(0), "10,000"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_nothing_is_guessed(value, says):
    with pytest.raises(InputError) as caught:
        parse_code(value)
    assert caught.value.field == "code"
    assert says in str(caught.value)
    assert "code" in str(caught.value)
    assert str(caught.value).isprintable()


def test_outer_zeros_do_not_count_towards_the_limit():
    assert len(parse_code([0] + [1] * 10_000 + [0])) == 10_000


def test_alphabet():
    check_alphabet((2, 0, -2), Equation(4, -10))
    with pytest.raises(InputError, match=r"symbol -3 \(place 2.* from -2 to 2"):
        check_alphabet((1, -3), Equation(4, -10))
    with pytest.raises(InputError, match="commas"):
        check_alphabet(parse_code("101"), Equation(1, -3))


def test_mirror_turns_the_symbols_with_an_odd_number_of_nodes():
    assert mirrored((1, 0, -1, -1), 1) == (-1, -1, 0, 1)
    assert mirrored((2, 0, -1), 2) == (1, 0, 2)
    assert mirrored((3, 2, 1), 3) == (1, -2, 3)


@given(codes)
def test_symmetries_are_commuting_involutions(code):
    assert negated(code) != code
    assert negated(negated(code)) == code
    assert mirrored(mirrored(code, 3), 3) == code
    assert mirrored(negated(code), 3) == negated(mirrored(code, 3))


@given(codes)
def test_a_formatted_code_reads_back(code):
    assert parse_code(format_code(code)) == code


@given(st.text(alphabet="01-+, .…[]{}$\\−x"))
def test_any_text_is_a_code_or_an_input_error(text):
    try:
        code = parse_code(text)
    except InputError as error:
        assert error.field == "code"
    else:
        assert code[0] and code[-1]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("1,0*3,1", (1, 0, 0, 0, 1)),
        ("[1 0 × 3 1]", (1, 0, 0, 0, 1)),
        ("(1,0,-1)*40", (1, 0, -1) * 40),
        ("((1,0)*2,-1)*3", (1, 0, 1, 0, -1) * 3),
        ("((1,2)*2,(1a)*2)", (1, 2, 1, 2, "1a", "1a")),
        ("1, − 1*2", (1, -1, -1)),
        (r"$\{\ldots,0,\left(1,-1\right)\times 2,0,\ldots\}$", (1, -1, 1, -1)),
        ("(" * 2000 + "1" + ")*1" * 2000, (1,)),
    ],
    ids=range(8),
)
def test_parts_repeat(text, code):
    assert parse_code(text) == code


@pytest.mark.parametrize(
    "text",
    ["1*0", "1*", "*2", "1*-2", "1*2*3", "1*1,000", "()*2", "(1,0*2", "1)*2", "(1),(1)", "2(1)*2", "- (1)*2"],
)
def test_a_doubtful_repeat_is_refused(text):
    with pytest.raises(InputError):
        parse_code(text)


@pytest.mark.parametrize("text", ["1*10001", "1*" + "9" * 5000, "(((1*999)*999)*999)*999"], ids=range(3))
def test_a_repeat_is_measured_before_it_is_written_out(text):
    with pytest.raises(InputError, match="too long"):
        parse_code(text)
