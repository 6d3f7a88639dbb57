import csv
import json
import shutil
import tracemalloc
from decimal import Decimal
from itertools import islice
from pathlib import Path

import pytest

from solver import Equation, InputError, solve
from solver.model.settings import Settings
from solver.numbers.ranges import parse_range
from solver.sweep.cases import Recipe
from solver.sweep.plan import Plan
from solver.sweep.writer import Writer

STORED = Path(__file__).parents[1] / "files" / "stored" / "sweep1.jsonl"
"""Written in format 1 by `gapsol sweep MIXED`."""
MIXED = "--omega -0.7:3.3:3 --code -1,1 --code 1,0,1 --code 2 --stability --jobs 1"


def read(name="s.jsonl"):
    return [json.loads(line, parse_float=Decimal) for line in Path(name).read_text().splitlines()]


@pytest.fixture
def stored(gapsol):
    return Path(shutil.copy(STORED, "s.jsonl"))


def test_a_failure_is_a_line_and_a_result_is_that_of_solve(gapsol):
    summary = gapsol(f"sweep {MIXED} -o s.jsonl --json").json
    assert summary["outcomes"] == {"ok": 3, "fold": 1, "not in alphabet": 2, "band": 3}
    found = {(str(line["omega"]), tuple(line["code"])): line for line in read()}
    assert found["1.3", (-1, 1)]["norm"] == solve(Equation(1.3, -3), [-1, 1]).shown("norm")
    assert found["1.3", (-1, 1)]["verdict"] == "exponential" and "in a band" in found["3.3", (2,)]["message"]


def test_format_1_resumes_grows_and_exports(gapsol, stored):
    assert gapsol(f"sweep {MIXED} -o s.jsonl --json").json["new"] == 0
    assert stored.read_bytes() == STORED.read_bytes()
    assert gapsol(f"sweep {MIXED} --code 1 -o s.jsonl --dry-run --json").json["kept"] == 9
    assert gapsol("sweep --export s.csv --where '!failed omega > 1'").status == 0
    with open("s.csv") as file:
        rows = list(csv.DictReader(file))
    assert sorted((row["code"], row["verdict"]) for row in rows) == [
        ("[-1 1]", "exponential"),
        ("[1 0 1]", "exponential"),
    ]
    assert "--force" in gapsol("sweep --export s.csv").refusal()
    assert (
        gapsol("sweep -o s.jsonl --export map.svg").status == 0
        and "exponential" in Path("map.svg").read_text()
    )


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-1],
        lambda data: data + b'{"form',
        lambda data: data + b"\0" * 100,
        lambda data: data + data.splitlines(keepends=True)[0],
        lambda data: data.replace(b"}\n", b"}\n\0\0\0", 1),
        lambda data: data.replace(b"}\n", b'}\n\n{"format": 1, "kind": "sweep", "om\n', 1),
    ],
)
def test_what_a_crash_leaves_is_cleared(gapsol, stored, damage):
    stored.write_bytes(damage(stored.read_bytes()))
    assert gapsol(f"sweep {MIXED} -o s.jsonl --json").json["kept"] == 9
    assert stored.read_bytes() == STORED.read_bytes()


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda data: data, "--digits 20", "digits = '12' and this run has '20'"),
        (lambda data: data, "--threshold 1e-5", "threshold"),
        (lambda data: data, "--quintic 0.1", "quintic"),
        (lambda data: b"my notes", "", "line 1 is not one of a sweep"),
        (lambda data: b'{\n "format": 1\n}', "", "line 2 is not one of a sweep"),
        (lambda data: data + b"\x1b[2J", "", "line 10"),
        (lambda data: data.decode().encode("utf-16-le"), "", "not one of a sweep"),
        (lambda data: data.replace(b"}\n", b"}", 1), "", "line 1"),
        (lambda data: data.replace(b'"format": 1', b'"format": 3'), "", "upgrade"),
        (lambda data: data.replace(b'"band"', b'"=cmd()"'), "", "damaged"),
    ],
)
def test_a_file_that_is_not_this_sweeps_is_left_alone(gapsol, stored, change, options, cause):
    stored.write_bytes(before := change(stored.read_bytes()))
    assert cause in gapsol(f"sweep {MIXED} {options} -o s.jsonl").refusal()
    assert stored.read_bytes() == before


def test_a_second_writer_is_noticed(tmp_path):
    recipe = Recipe(Equation(1, -3), Settings(), None)
    with Writer(tmp_path / "s", recipe) as one, Writer(tmp_path / "s", recipe) as other:
        one.append("line\n")
        with pytest.raises(InputError, match="something else is writing"):
            other.append("line\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--omega 0:1:100001 -A -3:-4:1000", "100,000,000"),
        ("--max-length 9999", "100,000,000"),
        ("--omega 4:5:1000000 -A -10 --max-length 5", "100,000,000"),
        ("--omega 0:1:0.1", "not a step"),
        ("--omega 0:1", "START:STOP:COUNT"),
        ("--omega 1:1:5", "told apart"),
        ("-A -3:-300:5", "too deep"),
        ("--code 1 --max-length 2", "not both"),
        ("--code 1 --jobs 2 --scheduler-file x", "one of them"),
        ("--codes none.txt", "no such file"),
        ("", "needs its cases"),
    ],
)
def test_refusals_leave_no_file(gapsol, options, cause):
    assert cause in gapsol(f"sweep {options} -o s.jsonl").refusal()
    assert not Path("s.jsonl").exists()


def test_codes_from_a_spreadsheet_over_a_range_of_depths_at_one_mu(gapsol):
    Path("codes.csv").write_text('code\r\n1,,\r\n"1,−1"\r\n\r\n[0 1]  # again\r\n', encoding="utf-16")
    assert gapsol("sweep --codes codes.csv --mu 4 --V0 6:7:2 -o s.jsonl --jobs 1").status == 0
    cases = {(float(line["omega"]), float(line["A"]), *line["code"]) for line in read()}
    assert cases == {(1, -3, 1), (1, -3, 1, -1), (0.5, -3.5, 1), (0.5, -3.5, 1, -1)}
    Path("codes.csv").write_text("1\n1.5\n")
    assert "line 2" in gapsol("sweep --codes codes.csv --dry-run").refusal()


@pytest.mark.parametrize("omegas", ["-8:12:41", "12:-8:41"])
def test_each_point_takes_the_alphabet_of_its_gap_and_the_count_is_exact(omegas):
    plan = Plan(Equation(1, -3), parse_range(omegas, "omega"), parse_range("-10:0:3", "A"), max_length=1)
    cases = list(plan.cases())
    assert plan.count() == (len(cases), True) and len(set(cases)) == len(cases)
    at = {
        omega: [case.code for case in cases if (case.omega, case.A) == (omega, -10)]
        for omega in (-8, 1, 4, 12)
    }
    assert at == {-8: [(1,)], 1: [(1,)], 4: [(2,), (1,)], 12: [(3,), (2,), (1,)]}


def test_cases_are_made_lazily():
    plan = Plan(Equation(1, -3), parse_range("0:1:10000000", "omega"), parse_range(-3, "A"), max_length=3)
    tracemalloc.start()
    assert plan.count() == (80_000_000, True) and sum(1 for _ in islice(plan.cases(), 20_000)) == 20_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


def test_an_export_does_not_pass_over_a_broken_line(gapsol, stored):
    stored.write_bytes(stored.read_bytes().replace(b"}}\n", b"},}\n", 1))
    assert "line 1 is broken" in gapsol("sweep --export s.csv").refusal()
    assert not Path("s.csv").exists()


def test_a_missing_scheduler_is_named_and_leaves_no_file(gapsol, monkeypatch):
    monkeypatch.setattr("solver.sweep.cluster.CONNECT_SECONDS", 0)
    assert "no scheduler file 'gone'" in gapsol("sweep --code 1 --scheduler-file gone -o s.jsonl").refusal()
    assert not Path("s.jsonl").exists()


def test_without_a_file_a_small_sweep_is_printed_and_a_large_one_refused(gapsol):
    lines = gapsol("sweep --omega 1.5 -A -3 --max-length 2 --jobs 1 --where length=2 --json").json["lines"]
    assert [line["code"] for line in lines] == [[1, 1], [1, -1]]
    assert "give -o FILE.jsonl" in gapsol("sweep --omega 0:1:501").refusal()
