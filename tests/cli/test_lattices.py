"""Formulas and tables on the command line, in the commands that reproduce a result, and in exports."""

import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat

from gapsol_tui.cli import options
from gapsol_tui.cli.parser import Parser
from gapsol_tui.features.solve.options import overlays
from gapsol_tui.registry import COMMANDS
from gapsol_tui.text.arguments import equation_arguments, in_depth_form, overlay_argument
from solver import Equation, InputError, solve
from solver.files import export, read_lattice, read_samples


def table(rows, period=2.0):
    x = np.arange(rows) * period / rows
    return x, -9 * np.cos(2 * np.pi * x / period) + np.sin(4 * np.pi * x / period)


EQUATIONS = [
    Equation(1, -3, harmonics="0.5", g="1,0.25", quintic="0.1"),
    Equation(1, -5, U="-A*-cos 2x + σ sin 4x", parameters={"σ": "1.5"}),
    Equation(25, U="90*(mod(x, 1) > 0.7)", period=1, g="2 + b*(x==x)", parameters={"b": 1}),
    Equation(4, U="|8 sin x|", kinetic="0.5"),
    Equation(0, U=table(16)),
    Equation(0, U=table(600)),
]


def parsed(words):
    parser = Parser(COMMANDS["solve"])
    return parser.parse_args(parser.attached(words))


@pytest.fixture
def tables(monkeypatch, tmp_path):
    monkeypatch.setattr(
        "gapsol_tui.text.arguments.cache_folders", lambda kind: iter([tmp_path / "a b" / kind])
    )


@pytest.mark.parametrize("equation", EQUATIONS)
def test_a_printed_command_gives_the_same_equation(equation, tables):
    line = shlex.join(equation_arguments(equation))
    assert len(line) < 2000
    assert options.equation(parsed(shlex.split(line))) == equation
    for base in [Equation(1, -3), *EQUATIONS]:
        arguments = parsed([*equation_arguments(base), "--with", overlay_argument(equation, (1,), base)])
        assert overlays(arguments, options.problem(arguments))[0].equation == equation


def test_mu_goes_with_every_term_but_u(gapsol):
    words = in_depth_form(
        ["solve", *equation_arguments(equation := Equation(1, -3, kinetic="0.5", g="2+sin 2x"))]
    )
    assert words[1] == "--mu" and options.equation(parsed(words[1:])) == equation
    assert in_depth_form(words := ["solve", *equation_arguments(EQUATIONS[1])]) == words
    assert "--set V0" in gapsol("solve -U 'V0 sin(x)^2' --V0 6").refusal()


@pytest.mark.parametrize("formula", ["-A*cos(2*x)", "-A cos 2x", "-A/4*cos(2*x)"])
def test_a_formula_may_begin_like_a_flag(formula):
    assert options.equation(parsed(["-U", formula, "-A", "3"])) == Equation(1, 3, U=formula)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("-U -A -3", "-U needs a value"),
        ("-U 'cos 2x' -A 2", "no formula has A"),
        ("-U 'A cos 2x' --set A=2", "give it with -A"),
        ("-U 'cos 2x' --U-file u.csv", "leave one of them out"),
        ("--U-file u.csv", "cannot read 'u.csv'"),
    ],
)
def test_options_that_do_not_go_together(gapsol, line, words):
    assert words in gapsol(f"solve {line}").refusal()


@pytest.mark.parametrize("marker", ["braille", "ascii"])
def test_a_mistake_has_a_caret_under_it(gapsol, marker):
    status, out, err = gapsol(f"solve -U 'π cos 2x + [bold] 2' --marker {marker}")
    message, formula, caret = err.splitlines()
    assert (status, out) == (2, "") and "--set" in message
    assert formula[caret.index("^") - 1 :] == "[bold] 2"


@pytest.mark.parametrize("equation", EQUATIONS)
def test_every_export_gives_its_equation_back(equation, tmp_path):
    soliton = solve(equation, [1])
    for suffix in ".csv", ".dat", ".json", ".mat", ".npz":
        export(soliton, path := tmp_path / f"one{suffix}")
        assert read_samples(path).equation == equation
    version = 1 if equation is EQUATIONS[0] else 2
    assert json.loads((tmp_path / "one.json").read_text())["format"] == version
    assert np.load(tmp_path / "one.npz")["format"] == loadmat(tmp_path / "one.mat")["format"] == version
    terms = [line for line in (tmp_path / "one.csv").read_text().splitlines() if line[:4] in ("# U:", "# g:")]
    assert all(len(row) == 1 for mark in ",;" for row in csv.reader(terms, delimiter=mark))


def test_an_export_that_has_lost_its_formula_is_refused(tmp_path):
    export(solve(Equation(1, -3, U="A cos 2x + sin 4x"), [1]), path := tmp_path / "one.csv")
    path.write_text("".join(line for line in path.read_text().splitlines(True) if "# U:" not in line))
    with pytest.raises(InputError, match="lost a term"):
        read_samples(path)


def test_a_periodic_state_keeps_both_periods(gapsol):
    found = gapsol("solve --omega -0.5 -U '2 cos x' --period 2pi --code 1,0 --periodic --json").json
    assert (found["format"], found["period"], found["lattice_period"]) == (2, 2, "2pi")


def test_a_table_is_read_from_any_format(gapsol):
    x, U = table(32)
    np.savetxt("u.dat", np.c_[x, U])
    np.savetxt("u.csv", np.c_[x, np.exp(-(x**2)), U], delimiter=";", header="x;psi;U", comments="")
    np.save("u.npy", [x, U])
    np.savez("u.npz", x=x, V=U, g=1 + x)
    savemat("u.mat", {"x": x, "U": U})
    Path("u.json").write_text(json.dumps({"z": x.tolist(), "n": U.tolist()}))
    for path in Path().iterdir():
        assert options.equation(parsed(["--U-file", str(path)])) == Equation(1, U=(x, U))


def test_a_table_keeps_its_jumps_and_its_precision(tmp_path):
    x, U = table(32)
    np.savetxt(path := tmp_path / "u.dat", np.c_[np.r_[0, x], np.r_[50, U]])
    assert len(read_lattice(path)[0].x) == 33
    np.save(tmp_path / "u.npy", np.float32([x, U]))
    assert all(value == float(f"{value:.9g}") for value in read_lattice(tmp_path / "u.npy")[0].values)


def test_a_doubtful_table_is_refused(gapsol):
    x, U = table(32)
    np.savetxt("three.dat", np.c_[x, U, 1 + x])
    np.savez("lossy.npz", x=x, U=U + 0.01j * x)
    np.savez("both.npz", x=x, u=np.exp(-x), V=U)
    np.savez("other.npz", x=x, psi=np.exp(-x), W=U)
    gapsol("solve -o one.csv")
    assert all("--U-columns" in gapsol(f"solve --U-file {name}.npz").refusal() for name in ("both", "other"))
    for name, words in ("three.dat", "--U-columns"), ("lossy.npz", "real"), ("one.csv", "a soliton"):
        assert words in gapsol(f"solve --U-file {name}").refusal()
    assert options.equation(parsed(["--U-file", "three.dat", "--U-columns", "1,2"])) == Equation(1, U=(x, U))


def test_without_evenness_mirror_images_are_other_classes(gapsol):
    codes = gapsol("codes --no-mirror --json").json["codes"]
    assert codes == [[1], [1, 1], [1, -1], *([1, b, c] for b in (1, -1, 0) for c in (1, -1))]
    page = gapsol("gallery -U '-5 cos 2x + 1.5 sin 4x' --count 9 --json").json
    norms = {tuple(each["code"]): each["norm"] for each in page["solitons"]}
    assert list(map(list, norms)) == codes and page["format"] == 2
    assert abs(norms[1, 1, -1] - norms[1, -1, -1]) > 1e-6
