import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.files.jsontext import json_line, json_pieces
from solver.numbers.parsing import parse_number

decimals = st.builds(
    lambda m, e: Decimal(f"{m}e{e}"), st.integers(-(10**500), 10**500), st.integers(-900, 20)
)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text() | decimals,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(st.text(), values, max_size=3))
def test_any_document_reads_back(document):
    lazy = {key: iter(value) if isinstance(value, list) else value for key, value in document.items()}
    text = "".join(json_pieces(lazy))
    assert text.isascii()
    assert json.loads(text, parse_float=Decimal) == document


def test_known_zeros_and_exact_parameters_keep_their_digits():
    long = "0." + "7" * 60
    assert json_line([Decimal("1.500"), Decimal("1.20E-400"), parse_number(long, "A")]) == (
        f"[1.500, 1.20e-400, {long}]"
    )


def test_arrays_are_streamed():
    items = iter(range(1000))
    for piece in json_pieces({"items": items}):
        if piece.endswith("5"):
            break
    assert next(items) == 6


def test_numbers_of_unknown_accuracy_are_refused():
    with pytest.raises(TypeError):
        json_line(0.1)
    with pytest.raises(ValueError, match="NaN"):
        json_line(Decimal("NaN"))
