"""Lists of codes for `sweep --codes`, as other programs write them."""

import json

import numpy as np
import pytest

from solver import InputError
from solver.files import read_codes

PADDED = [[1, 0, 0], [1, -1, 0], [1, 0, 1]]
CODES = ((1,), (1, -1), (1, 0, 1))


@pytest.mark.parametrize("options", [{}, {"delimiter": ",", "header": "a b c"}, {"fmt": "%.1f"}])
def test_savetxt(options, tmp_path):
    np.savetxt(path := tmp_path / "codes.gz", PADDED, **options)
    assert read_codes(path) == CODES


@pytest.mark.parametrize("indent", [None, 2])
def test_json(indent, tmp_path):
    (path := tmp_path / "codes").write_text(json.dumps([*CODES, [2.0, "-1a"]], indent=indent))
    assert read_codes(path) == (*CODES, (2, "-1a"))


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("1\n1.000000000000000001e+00", "line 2"),
        ("1.0 nan", "line 1"),
        ("[[1], [1.5]]", "item 2"),
        ("[[1], 1]", "item 2"),
        ("[[1], [[1]]]", "item 2"),
        ("[[true]]", "item 1"),
        ("[[1],\n[1", "line 2"),
    ],
)
def test_nothing_is_rounded_or_guessed(text, place, tmp_path):
    (path := tmp_path / "codes").write_text(text)
    with pytest.raises(InputError, match=place):
        read_codes(path)
