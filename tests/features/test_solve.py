import json
import math
import re
from decimal import Decimal
from pathlib import Path

import pytest

from solver import Equation, NoSolutionError, solutions, solve
from solver.errors import InputError

PAIR = "solve --omega 4 -A -10 --code 2,-1"


def test_json_has_the_promised_keys(gapsol):
    outcome = gapsol(f"{PAIR} -M 3 -K 2 --json")
    result = outcome.json
    expected = {"format": 1, "omega": 4, "A": -10, "code": [2, -1], "gap": 2, "L": 2, "M": 3, "K": 2}
    expected |= {"psi_inf": 10**6, "digits": 12, "route": "strips"}
    assert {key: result[key] for key in expected} == expected
    assert all(isinstance(result[key], Decimal) for key in ("multiplier", "norm", "energy"))
    assert isinstance(result["epsilon"], str)
    assert result["error"]["truncation"] > result["error"]["rounding"] > 0
    assert [float(point["x"]) / math.pi for point in result["orbit"]] == pytest.approx(
        [0, 1, 2, 3], abs=1e-14
    )
    assert [bracket["word"] for bracket in result["brackets"]] == [
        [0, 0, 0, 2, -1, 0, 0][:n] for n in range(3, 8)
    ]


def test_brackets_hold_epsilon_and_show_no_unknown_digit(gapsol):
    for bracket in gapsol(f"{PAIR} --json").json["brackets"]:
        assert Decimal(bracket["left_offset"]) < 0 < Decimal(bracket["right_offset"])
        for keys, error in (("left right", "end_error"), ("left_offset right_offset width", "offset_error")):
            for key in keys.split():
                assert Decimal(1).scaleb(Decimal(bracket[key]).as_tuple().exponent) >= Decimal(bracket[error])


def test_json_numbers_carry_more_digits_than_a_double(gapsol):
    short, long = (gapsol(f"solve -M 2 -K 2 --digits {digits} --json").json for digits in (25, 40))
    for pick in (lambda r: r["norm"], lambda r: Decimal(r["epsilon"]), lambda r: r["orbit"][1]["psi"]):
        assert len(pick(long).as_tuple().digits) >= 40
        assert abs(pick(short) - pick(long)) <= Decimal(1).scaleb(pick(short).as_tuple().exponent)
    assert str(long["orbit"][1]["x"]).startswith("3.14159265358979323846264338327950288419")


def test_the_report_shows_the_numbers_of_the_json_and_fits_the_window(gapsol):
    result, outcome = gapsol(f"{PAIR} --json").json, gapsol(PAIR)
    assert (outcome.status, outcome.err) == (0, "")
    assert "Soliton 2,-1 at ω = 4, A = -10" in outcome.out
    assert all(f" {result[key]}\n" in outcome.out for key in ("norm", "energy", "epsilon", "multiplier"))
    assert round(result["norm"], 8) == Decimal("19.84445563")
    assert len(re.findall(r"^  \d.* (?:rises|falls)( +\S+e-\d+){3}$", outcome.out, re.MULTILINE)) == len(
        result["brackets"]
    )
    assert re.search("[⠁-⣿]", outcome.out)
    assert "\x1b" not in outcome.out and "Note" not in outcome.out
    assert max(map(len, outcome.out.splitlines())) <= 80


def test_a_large_truncation_error_is_pointed_out(gapsol):
    assert "finite problem" in gapsol("solve -M 1 -K 1").out
    outcome = gapsol("solve -M 1 -K 1 --json")
    assert outcome.json["M"] == 1
    assert "finite problem" in outcome.err


def test_a_long_code_is_abbreviated_for_people_only(gapsol):
    code = [1, -1, 0, 1] * 20
    line = f"solve --code '{code}'"
    lines = gapsol(line).out.splitlines()
    assert len(lines) < 70 and max(map(len, lines)) <= 80
    assert any("(80 symbols)" in line for line in lines)
    assert "The first 18 of 80 symbols   × unstable link" in lines
    result = gapsol(f"{line} --json").json
    assert f"  … {len(result['brackets']) - 30} more: --json has them all" in lines
    assert result["brackets"][-1]["word"] == [0] * result["M"] + code + [0] * result["K"]


def test_no_answer_is_status_3_and_no_file(gapsol, monkeypatch):
    def fail(*problem):
        raise NoSolutionError("the branch folds")

    monkeypatch.setattr(solutions, "solve_steps", fail)
    assert "folds" in gapsol("solve --json -o a.csv").refusal(3)
    assert not list(Path().iterdir())


def test_the_saved_json_is_the_printed_one_with_a_profile(gapsol):
    printed = gapsol("solve --json -o a.json").json
    saved = json.loads(Path("a.json").read_text(), parse_float=Decimal)
    assert list(saved.pop("profile")) == ["x", "psi", "dpsi"]
    assert saved == printed
    assert float(saved["norm"]) == pytest.approx(solve(Equation(1, -3), [1]).norm, rel=1e-11)


@pytest.mark.parametrize(
    ("name", "says"),
    [("a.txt", ".mat or .npz"), ("''", ".csv"), ("no/a.csv", "folder"), ("old.csv", "--force")],
)
def test_a_bad_destination_is_refused_before_solving(gapsol, monkeypatch, name, says):
    Path("old.csv").write_text("old")
    monkeypatch.setattr(solutions, "solve_steps", None)
    assert says in gapsol(f"solve -o {name}").refusal()
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("old.csv", "old")]


def test_force_overwrites(gapsol):
    Path("a.csv").write_text("old")
    assert gapsol("solve -o a.csv --force").err == "gapsol: saved 'a.csv'\n"
    assert Path("a.csv").read_text().startswith("x,psi,dpsi\n")


@pytest.mark.parametrize(("typed", "status"), [("y\n", 0), ("n\n", 2), ("\n", 2), ("", 2)])
def test_at_a_terminal_overwriting_is_asked(gapsol, terminal, typed, status):
    Path("a.csv").write_text("old")
    terminal("stdin", typed)
    screen = terminal("stderr")
    assert gapsol("solve --json -o a.csv").status == status
    assert "Overwrite it? [y/N]" in screen.getvalue()
    assert (Path("a.csv").read_text() == "old") == bool(status)


def test_a_failed_save_still_prints_the_result(gapsol, monkeypatch):
    def fail(*_, **__):
        raise InputError("no space left")

    monkeypatch.setattr("solver.files.export_dataset", fail)
    status, out, err = gapsol("solve -o a.csv")
    assert (status, err) == (2, "gapsol: no space left\n")
    assert "  norm  " in out


def test_a_continued_soliton_says_so_and_has_no_brackets(gapsol):
    text = gapsol("solve -A -1").out
    assert "continued" in text and "Brackets" not in text
    outcome = gapsol("solve -A -1 --json")
    assert (outcome.json["route"], outcome.json["brackets"]) == ("continuation", [])
    assert outcome.err == f"gapsol: {outcome.json['note']}\n"


def test_the_papers_method_prints_only_the_digits_of_its_step(gapsol):
    run = gapsol("solve -M 2 -K 1 --method paper --step 0.03 --json")
    paper, strips = run.json, gapsol("solve -M 2 -K 1 --json").json
    assert paper["route"] == "paper" and "RK4" in run.err
    assert len(paper["norm"].as_tuple().digits) == paper["digits"] < 12
    assert abs(paper["norm"] - strips["norm"]) < 10.0 ** (1 - paper["digits"])
    assert "coding" in gapsol("solve --omega -0.7 --method paper").refusal(3)
    assert "strips or paper" in gapsol("solve --method rk4").refusal()


def test_verify_reports_what_moved(gapsol):
    check = gapsol("solve -M 2 -K 2 --verify --json").json["verify"]
    assert check["M"] > 2 and check["moved"]["profile"] > check["resolution"]
    assert "none above the rounding" in gapsol("solve --verify --digits auto").out
    assert gapsol("solve --omega -0.7 --verify --json").json["verify"]["moved"]["widths"] is None
