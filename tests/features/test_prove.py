"""Proofs as users meet them. The checker has its own tests."""

import csv
import json
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from solver import Equation, Settings, solve
from solver.analyses import proof
from solver.sweep.cases import Recipe, solve_cases
from solver.sweep.plan import Case
from solver.sweep.writer import Writer
from tests.features.test_sweep_command import MIXED, STORED, read

NO_DENIAL = "does not mean that there is no soliton"


def test_the_bounds_hold_the_norm_to_thirty_digits_in_text_and_json(gapsol):
    found, text = gapsol("prove --mu 4 --V0 6 --json").json, gapsol("prove --mu 4 --V0 6").out
    norm = solve(Equation(1, -3), [1], digits=30).shown("norm")
    assert found["proved"] and 0 < found["distance"] < 1e-9
    assert norm - Decimal("1e-8") < found["norm"]["lower"] < norm < found["norm"]["upper"]
    assert text.startswith("Proved: a soliton exists at μ = 4, V₀ = 6\n")
    assert "not proved  the stability" in text and found["statement"] in " ".join(text.split())
    printed = [Decimal(number) for number in re.findall(r"at (?:least|most) +(\S+)", text)]
    assert printed == [found["distance"], *found["norm"].values()]


@pytest.mark.parametrize(
    ("options", "claim"),
    [
        ("--code 1,0 --periodic", "periodic"),
        ("--left -1 --code 0 --right 1", "wall"),
        ("--all-codes", "all codes"),
    ],
)
def test_a_certificate_gives_what_the_command_that_made_it_gave(gapsol, options, claim):
    made = gapsol(f"prove {options} -o p.json --json").json
    assert made["claim"] == claim and gapsol("prove --check p.json --json").json == made


@pytest.mark.parametrize(
    "options", ["--code 1,0,-1", "--code 1,0 --periodic", "--left -1 --code 0 --right 1"]
)
def test_the_headline_names_no_code_and_is_all_that_the_certificate_gives(gapsol, options):
    headline = gapsol(f"prove {options} -o p.json").out.splitlines()[0]
    assert re.fullmatch("Proved: [a-z ]+ exists at ω = 1, A = -3", headline)
    assert gapsol("prove --check p.json").out.splitlines()[0] == headline


def test_all_codes_say_what_is_near_what_also_in_ascii(gapsol):
    found, text = gapsol("prove --all-codes --json").json, gapsol("prove --all-codes --ascii").out
    text = " ".join(text.split())
    assert f"solution lies within {found['distance']:e} of the profile that the certificate pieces" in text
    assert f"no other solution stays within {found['uniqueness']:e}" in text
    assert "as x -> +-inf." in text and text.isascii()


def test_a_check_loads_no_solver_and_fails_for_another_equation(gapsol):
    assert gapsol("prove -o p.json").status == 0
    script = (
        f"import sys; sys.path.insert(0, {str(Path(__file__).parents[2])!r}); from gapsol_tui import cli\n"
        "cli.main(['prove', '--check', 'p.json']); print(*sys.modules)"
    )
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert out.startswith("Proved") and " flint " in out
    assert not re.findall(r"\b(?:numba|scipy|solver\.(?:flow|orbit|strips|solutions|linear)\.\w+)", out)
    Path("p.json").write_text(json.dumps(json.loads(Path("p.json").read_text()) | {"omega": 1.000001}))
    assert NO_DENIAL in gapsol("prove --check p.json").refusal(3)


@pytest.mark.parametrize("options", ["--omega -0.6 --code 1,0,1", "--all-codes --max-words 2"])
def test_a_failure_denies_no_soliton_and_saves_nothing(gapsol, options):
    assert NO_DENIAL in gapsol(f"prove {options} -o p.json").refusal(3)
    ended = gapsol(f"prove {options} --json")
    assert (ended.status, json.loads(ended.out)["proved"], Path("p.json").exists()) == (3, False, False)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("--check p.json --code 1", "--code does not go with --check"),
        ("--check p.json -A-3", "-A does not go with --check"),
        ("--check=p.json --all-codes", "--all-codes does not go with --check"),
        ("--check p.json -o q.json", "-o does not go with --check"),
        ("--check p.json", "no such file"),
        ("--all-codes --digits=12", "--digits does not go with --all-codes"),
        ("--all-codes --max-words many", "max-words"),
        ("--all-codes --omega 3", "in a band"),
        ("--max-words 50", "give --all-codes too"),
        ("-o p.csv", "end the name 'p.csv' in .json"),
    ],
)
def test_bad_input_is_refused(gapsol, options, complaint):
    assert complaint in gapsol(f"prove {options}").refusal()


def test_the_help_states_the_limit_on_words(gapsol):
    assert f"(default: {proof.DEFAULT_WORDS})" in " ".join(gapsol("prove --help").out.split())


def test_an_old_sweep_gains_its_proofs_and_keeps_them(gapsol):
    path = Path(shutil.copy(STORED, "s.jsonl"))
    before = {(line["omega"], *line["code"]): line for line in read()}
    summary = gapsol(f"sweep {MIXED} --prove -o s.jsonl --json").json
    assert (summary["new"], summary["kept"], summary["proofs"]) == (3, 6, {"proved": 3})
    assert sum(summary["verdicts"].values()) == 3 and len(read()) == 9
    for line in read():
        old = before.pop((line["omega"], *line["code"]))
        if old["status"] == "ok":
            assert line["verdict"] == old["verdict"] and line["distance"] < 1e-9
            assert line["norm_lower"] - Decimal("1e-10") < old["norm"] < line["norm_upper"] + Decimal("1e-10")
        else:
            assert line == old
    proved = path.read_bytes()
    for flag in "", "--prove":
        assert gapsol(f"sweep {MIXED} {flag} -o s.jsonl --json").json["new"] == 0
    assert path.read_bytes() == proved
    # A kill leaves the old lines before the new ones.
    path.write_bytes(STORED.read_bytes() + proved)
    assert gapsol(f"sweep {MIXED} -o s.jsonl --json").json["proofs"] == {"proved": 3}
    assert sorted(path.read_bytes().splitlines()) == sorted(proved.splitlines())
    assert gapsol("sweep --export s.csv --where proved").status == 0
    with open("s.csv") as file:
        assert [(row["proved"], float(row["distance"]) < 1e-9) for row in csv.DictReader(file)] == [
            ("true", True)
        ] * 3


def test_a_sweep_keeps_a_soliton_that_is_not_proved_and_says_why(gapsol, monkeypatch):
    def refuse(_):
        raise proof.NotProvedError('=the "tube" is too thin, at x = 2')

    monkeypatch.setattr(proof, "prove", refuse)
    equation = Equation(1, -3)
    recipe, case = Recipe(equation, Settings(), None, prove=True), Case(equation.omega, equation.A, (1,))
    with Writer(Path("s.jsonl"), recipe) as writer:
        writer.append(solve_cases(recipe, [case]).lines)
    assert "not proved" in gapsol("sweep --code 1 --prove -o s.jsonl --export s.csv").out
    with open("s.csv") as file:
        (row,) = csv.DictReader(file)
    assert (row["status"], row["proved"], row["distance"]) == ("ok", "false", "")
    assert row["why_not_proved"] == 'the "tube" is too thin, at x = 2'


async def test_the_explorer_proves_the_soliton_in_view_and_all_codes(explore, until):
    async with explore(size=(80, 24), background=True) as user:
        await until(lambda: "proved" in user.heading())
        await user.press("V")
        assert "computed for 1 at ω = 1" in user.prose() and "3.94633063" in user.prose()
        assert "Not proved: the stability" in user.prose()
        await user.press("c", "escape")
        assert "3.94633063" in user.app.clipboard and "no other solution" in user.app.clipboard

        # This one is too long to be proved unasked, so a mark could only be the last one's.
        await user.press("c", *"(1,0)*51", "enter")
        assert "norm" in user.heading() and "proved" not in user.heading()
        await user.press("V", "x")
        assert "Stopped" in user.prose() and not user.app.session.link.running("proof")

        await user.press("escape", "(", "2")
        await user.press("t", "x", "escape")
        assert not user.app.session.link.running("proof of all codes")
        await user.press("t")
        await until(lambda: "two-sided sequence" in user.prose())
        await user.press("escape")
        assert "all codes proved" in user.prose()
        await user.press("}")
        assert "all codes proved" not in user.prose()


def test_a_region_and_its_certificate(gapsol):
    out = gapsol("prove --all-codes --omega -3.2:-2.8 -A -10.1:-9.9 -o p.json").out
    assert "for every ω in [-3.2, -2.8], A in [-10.1, -9.9]" in " ".join(out.split()).replace("omega", "ω")
    assert json.loads(gapsol("prove --check p.json --json").out)["A"] == {"lower": -10.1, "upper": -9.9}
    assert gapsol("prove --check p.json --latex").out.startswith("\\begin{theorem}")


@pytest.mark.parametrize(
    "options",
    [
        "--omega 0.9:1 --unstable",
        "--omega 0.9:1 --periodic",
        "--omega 0.9:1 --digits 20",
        "--all-codes --unstable",
        "--periodic --unstable",
        "--jobs 2",
        "--largest 2",
        "--json --latex",
    ],
)
def test_claims_that_do_not_go_together(gapsol, options):
    assert re.search("leave|give", gapsol(f"prove {options}").refusal(2))


async def test_the_explorer_asks_for_a_region_and_an_instability(explore, until):
    async with explore(size=(100, 30), background=True) as user:
        await until(lambda: "proved" in user.heading())
        await user.press("V", "l", "escape")
        assert user.app.clipboard.startswith("\\begin{theorem}")
        await user.press("V", "u")
        assert "--code 1 --unstable" in user.prose()
        await user.press("escape", "V", "r", "enter")
        assert "prove --omega 0.98:1.02 -A -3 --code 1" in user.prose()


def test_no_other_solutions_is_said_only_where_it_is_proved(gapsol):
    assert "and there are no others" in gapsol("prove --all-codes --complete").out
    assert not gapsol("prove --all-codes --json").json["complete"]
    for words in "--code 1", "--all-codes --omega 0.95:1.05":
        assert "--complete needs --all-codes" in gapsol(f"prove --complete {words}").refusal()
