"""Sweeps in a lattice of double wells. Code 1 is its odd state, and 1a a lopsided one."""

import csv
import json
from pathlib import Path

import pytest

from solver import Equation
from solver.numbers.ranges import parse_range
from solver.runtime.version import PROGRAM
from solver.sweep import suspects
from solver.sweep.plan import Plan

LATTICE = "-A -50 --harmonics 40 --jobs 1 -o s.jsonl"
OLD = Path(__file__).parents[1] / "files" / "stored" / "sweep1-wells.jsonl"
"""Written by gapsol 0.1.0: `sweep --omega -31.6:-24:2 -A -50 --harmonics 40 --code 1 --code 2`."""


def test_lettered_codes_are_read_solved_resumed_filtered_and_exported(gapsol):
    Path("codes.txt").write_text("1\n1a\n[2, \"-1b\"]\n(2, '-1b')\n3a\n")
    command = f"sweep --omega -24 {LATTICE} --codes codes.txt --json"
    assert gapsol(command).json["outcomes"] == {"ok": 3, "not in alphabet": 1}
    lines = {tuple(line["code"]): line for line in map(json.loads, Path("s.jsonl").read_text().splitlines())}
    assert lines["1a",]["norm"] == pytest.approx(5.967387774, abs=1e-9) and (2, "-1b") in lines
    assert lines[1,]["norm"] == pytest.approx(10.402225161, abs=1e-9)
    assert {line["program"] for line in lines.values()} == {PROGRAM}
    again = gapsol(command)
    assert (again.json["kept"], again.json["suspect"], again.err) == (4, 0, "")
    for where, codes in ("1a", ["[1a]"]), ("code=2,-1b", ["[2 -1b]"]), ("ok !1a length=1", ["[1]"]):
        assert gapsol(f"sweep --export s.csv --force --where '{where}'").status == 0
        rows = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
        assert [(row["code"], row["program"]) for row in rows] == [(code, PROGRAM) for code in codes]
    assert gapsol("sweep --export s.svg").status == 0 and "2, −1b" in Path("s.svg").read_text()


def test_each_point_takes_its_own_alphabet():
    equation = Equation(-24, -50, harmonics=[40])
    plan = Plan(equation, parse_range("-31.6:-24:2", "omega"), parse_range(-50, "A"))
    cases = [(case.omega, *case.code) for case in plan.cases()]
    assert sorted(cases, key=str) == sorted(
        [(-31.6, 2), (-31.6, 1), (-24, 2), (-24, 1), (-24, "1a")], key=str
    )
    assert plan.count() == (5, True)


def test_old_lines_are_pointed_out_where_a_cell_has_more_states_and_are_kept(gapsol, monkeypatch):
    Path("s.jsonl").write_bytes(OLD.read_bytes())
    for command in f"--omega -24 {LATTICE} --code 1 --code 1a", "--export s.csv":
        outcome = gapsol(f"sweep {command} --json")
        assert (outcome.json["suspect"], outcome.json["unchecked"]) == (2, 0)
        assert "2 lines from gapsol 0.1.0 may be wrong, at ω = -24 and A = -50" in outcome.err
    assert Path("s.jsonl").read_bytes().startswith(OLD.read_bytes())
    monkeypatch.setattr(suspects, "MOST_POINTS", 0)
    assert "4 lines from gapsol 0.1.0 went unchecked" in gapsol("sweep --export s.csv --force").err
