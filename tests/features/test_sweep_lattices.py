"""Sweeps in lattices that are formulas, and over their parameters."""

import csv
import json
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from scipy.io import loadmat

from gapsol_tui.features.sweep.figure import draw_sweep
from gapsol_tui.features.sweep.selection import Survey
from solver import Equation, solve
from solver.numbers import parse_range
from solver.sweep import Plan, records, row_of

U = "-5*cos(2*x) + a*sin(4*x)"
SWEEP = f"sweep -U '{U}' --jobs 1 -o s.jsonl --json"


def test_a_parameter_is_swept_resumed_and_exported(gapsol):
    assert gapsol(f"{SWEEP} --set a=0:1.5:2 --omega 0.5:1:2").json["new"] == 4
    with Path("s.jsonl").open("a") as file:
        file.write('{"format": 2, "kind": "sweep", "prog')
    again = gapsol(f"{SWEEP} --set a=0:1.50:3 --omega 0.5:1:2").json
    assert (again["kept"], again["new"]) == (4, 2)
    lines = list(records(Path("s.jsonl")))
    rows = list(map(row_of, lines))
    for line, row in zip(lines, rows, strict=True):
        equation = Equation(row.omega, U=U, parameters=line["parameters"])
        assert line["format"] == 2 and row.equation(line["settings"]) == equation
        assert float(row.norm) == pytest.approx(solve(equation, [1]).norm, rel=1e-11)
    for other in "sweep --omega 1", "sweep -U '-5*cos(2*x)'", f"sweep -U '{U}' --set a=0 --kinetic 0.9":
        assert "one choice of settings" in gapsol(f"{other} -o s.jsonl").refusal()

    gapsol("sweep -o s.jsonl --export s.csv --where 'set_a>0.5 omega=1'")
    table = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
    assert sorted((row["set_a"], row["U"]) for row in table) == [("0.75", f"[{U}]"), ("1.5", f"[{U}]")]
    gapsol("sweep -o s.jsonl --export s.mat")
    assert loadmat("s.mat")["format"] == 2 and len(loadmat("s.mat")["set_a"]) == 6

    draw_sweep([row for row in rows if row.omega == 1], {}, False, figure := Figure(layout="constrained"))
    assert figure.axes[0].get_xlabel() == "a"
    (survey := Survey()).add(sorted(rows, key=lambda row: row.point), True, {})
    survey.move_in_lattice(1)
    assert survey.case_map.held == {"A": 0, "set_a": 0.75} and survey.case_map.axis == "omega"
    assert "set" in survey.columns and "A" not in survey.columns


def test_each_point_has_the_classes_of_its_own_symmetry():
    equation, one = Equation(1, U=U, parameters={"a": 0}), parse_range(1, "omega")
    plan = Plan(equation, one, parse_range(0, "A"), max_length=3, axes={"a": parse_range("0:1:2", "a")})
    assert [case.parameters[0][1] for case in plan.cases()] == [0] * 8 + [1] * 9
    assert plan.count() == (17, True)


def test_a_formula_that_fails_inside_a_range_fails_only_its_case(gapsol):
    found = gapsol("sweep -U '-5 cos(2x) / b' --set b=-1:1:3 --max-length 1 --jobs 1 --json").json
    assert [line["status"] for line in found["lines"]] == ["ok", "bad input", "ok"]


def test_a_cosine_sum_has_the_lines_and_columns_of_format_1(gapsol):
    gapsol("sweep --g 1,0.2 --jobs 1 -o s.jsonl --export s.csv")
    line = json.loads(Path("s.jsonl").read_text())
    assert line["format"] == 1 and "parameters" not in line
    heading = Path("s.csv").read_text().splitlines()[0]
    assert ",harmonics,g,quintic,psi_inf," in heading and heading.endswith("growth_below")
