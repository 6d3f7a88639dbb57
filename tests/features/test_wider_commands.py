"""The commands with attraction and with cells that differ. Norms are from spectral elements."""

import csv
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest

from solver.model import Alphabets, mirrored, negated
from solver.sweep import records, row_of

DEFECT = "--omega 0 -A -6 -W '-2*exp(-x^2)'"


def test_the_default_code_is_the_simplest_and_the_report_gives_the_way_to_it(gapsol):
    found = gapsol("solve --omega 1 --g -1 --json").json
    assert found["code"] == [2] and found["stages"][-1]["errors"][-1] < 1e-12
    text = gapsol("solve --omega -2 --g -1").out
    assert "built from its cells' states" in text and "0 (semi-infinite), with symbols 0, ±1, ±2" in text
    assert "the code starts in cell 0" in gapsol(f"solve {DEFECT} --at 0").out


def test_bands_has_the_semi_infinite_gap_and_each_end(gapsol):
    assert gapsol("bands --omega -2 --g -1 --json").json["gap"] == 0
    found = gapsol("bands -A 0 -W '-6*sech(x)^2' --json").json
    assert [mode["omega"] for mode in found["modes"]] == [-4, -1]
    found = gapsol("bands -A -6 -W '(x < pi/2)*(6 + 6*cos(2*x))' --json").json
    assert found["ends"]["left"] == [{"lower": 6, "upper": None}]
    assert abs(found["ends"]["right"][0]["lower"] - found["bottom"]) < 1e-6
    assert gapsol("bands -A -6 -W '0.002*x^2' --json").json["modes"] is None


@pytest.mark.parametrize("L", [0, 1])
def test_attractive_classes_are_those_of_all_words(L):
    symbols = (-L - 2, -L - 1, 0, L + 1, L + 2)
    found = Alphabets((symbols,), L, endless=True)

    def class_of(code):
        return frozenset([code, negated(code), mirrored(code, L), negated(mirrored(code, L))])

    words = {class_of(w) for n in range(1, 5) for w in product(symbols, repeat=n) if w[0] and w[-1]}
    listed = list(found.classes(4))
    assert set(map(class_of, listed)) == words and len(listed) == len(words) == sum(
        map(found.count, range(1, 5))
    )
    assert listed[0] == (L + 1,)


def test_codes_and_the_gallery_take_each_cells_alphabet(gapsol):
    deep = "-A -6 -W '-6*exp(-x^2)'"
    found = gapsol(f"codes --omega 0.5 {deep} --at -1 --max-length 2 --json").json
    assert found["codes"] == [[1], [1, 2], [1, -2], [1, 1], [1, -1]] and found["count"] == 5
    (only,) = gapsol(f"gallery --omega -5 {deep} --at 0 --json").json["solitons"]
    assert abs(only["norm"] - Decimal("4.4052178479")) < 1e-8


def test_a_sweep_over_cells_resumes_and_exports_them(gapsol):
    gapsol(f"sweep {DEFECT} --at 0:1 --jobs 1 -o cells.jsonl")
    found = gapsol(f"sweep {DEFECT} --at 0:1 -o cells.jsonl --json --export cells.csv --where at=0").json
    (row,) = csv.DictReader(Path("cells.csv").read_text().splitlines())
    assert (found["kept"], row["first_cell"], row["norm"][:10]) == (2, "0", "7.58326468")
    lines = list(records(Path("cells.jsonl")))
    assert {row_of(line).equation(line["settings"]).first_cell for line in lines} == {0, 1}


def test_a_sweep_takes_each_gaps_simplest_code(gapsol):
    lines = gapsol("sweep --omega -2:1:2 --g -1 --jobs 1 --json").json["lines"]
    assert [(line["gap"], line["code"]) for line in lines] == [(0, [1]), (1, [2])]
