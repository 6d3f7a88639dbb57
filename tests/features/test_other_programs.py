""".dat and .mat files, read by NumPy, SciPy, Octave and gnuplot, and compared with the .csv."""

import csv
import io
import json
import re
import shutil
import subprocess
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat

from solver import Equation, files, solve_periodic, solve_wall

SWEEP = "sweep --omega 1:2.5:2 --code 1 --code 1,1 --jobs 1 -o s.jsonl"
WORDS = {"": "nan", "false": 0, "true": 1}
TABLES = (
    "solve --code 1,-1 -o",
    "bands -o",
    "gallery --count 2 -o",
    "branch --to 0.99 -o",
    "stability --code 1,-1 -o",
    "evolve --time 0.1 -o",
    f"{SWEEP} --export",
)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def rows_of(text):
    return [[Decimal(cell) for cell in line.split()] for line in text.splitlines() if line[0] != "#"]


@pytest.mark.parametrize("line", TABLES)
def test_dat_and_mat_hold_all_that_the_csv_does(gapsol, line):
    for suffix in "csv", "dat", "mat":
        assert gapsol(f"{line} t.{suffix}").status == 0
    lines, dat, mat = Path("t.csv").read_text().splitlines(), Path("t.dat").read_text(), loadmat("t.mat")
    names, *rows = csv.reader(line for line in lines if line[0] != "#")
    assert rows and dat.startswith("# format: 1\n") and mat["format"].item() == 1
    assert {line for line in lines if line[0] == "#"} <= set(dat.splitlines())
    assert json.loads(mat["header"].item())["kind"] == mat["kind"].item()
    legend = {key: text.strip('"') for key, text in re.findall(r"# (\w+_id\.\d+): (.*)", dat)}
    headings = re.findall("^# (.*)", dat, re.MULTILINE)[-1].split()
    numbers = np.loadtxt("t.dat", ndmin=2).T
    for name, heading, cells, column in zip(names, headings, zip(*rows, strict=True), numbers, strict=True):
        stored = mat.get(f"row_{name}", mat[name])[:, 0]
        if heading == f"{name}_id":
            assert tuple("" if np.isnan(k) else legend[f"{heading}.{k:.0f}"] for k in column) == cells
            assert tuple("".join(cell) for cell in stored) == cells
        else:
            np.testing.assert_array_equal(column, [float(WORDS.get(cell, cell)) for cell in cells])
            np.testing.assert_allclose(stored, column, rtol=0, atol=1e-11)


def test_mat_keeps_exact_decimals_and_many_digits(gapsol):
    line = "solve --omega 1.00000000000000000001 --harmonics 0.1,0.2 --digits 20 --grid -1:1:3"
    printed = gapsol(f"{line} -o -").out
    gapsol(f"{line} -o p.mat")
    mat = loadmat("p.mat", squeeze_me=True)
    assert (mat["omega"], mat["omega_text"]) == (1, "1.00000000000000000001")
    assert (mat["harmonics"].tolist(), mat["harmonics_text"]) == ([0.1, 0.2], "0.1 0.2")
    assert [Decimal(text) for text in mat["psi_text"]] == [row[1] for row in rows_of(printed)]
    assert len(mat["psi_text"][2].strip()) > 19


def test_mat_has_letters_and_only_ascii(tmp_path):
    header = files.envelope("gallery") | {"note": "ω is low", "code": (2, "1a")}
    files.export_dataset(files.Dataset(header, ["why"], [["ψ = 0"], [None]]), tmp_path / "t.mat")
    mat = loadmat(tmp_path / "t.mat", squeeze_me=True)
    assert (mat["note"], mat["why"][0], [*mat["code"]]) == (r"\u03c9 is low", r"\u03c8 = 0", ["2", "1a"])


def test_standard_output_gets_the_dat_and_nothing_else(gapsol):
    for line in "solve --verify -o", f"{SWEEP} --export":
        printed = gapsol(f"{line} -").out
        gapsol(f"{line} t.dat --force")
        assert printed == Path("t.dat").read_text()
    assert [row[0] for row in rows_of(gapsol("sweep --omega 1:1.5:2 --jobs 1 -o -").out)] == [1, 1.5]
    assert not Path("-").exists()
    assert "--json" in gapsol("solve -o - --json").refusal()


@pytest.mark.parametrize(
    ("problem", "digits"), [("--code 1", 40), ("-A 3 --g 1,0.3 --quintic 0.1", 12), ("--periodic", 16)]
)
def test_every_digit_on_a_grid_holds(gapsol, problem, digits):
    """The finer solve has other nodes, M and K, so its tails begin elsewhere."""
    line = f"solve {problem} --grid -90:90:51 -o - --digits"
    rough, fine = (rows_of(gapsol(f"{line} {count}").out) for count in (digits, digits + 12))
    for k, (ours, true) in enumerate(zip(rough, fine, strict=True)):
        assert ours[0] == true[0] == Decimal("3.6") * k - 90
        for value, truth in zip(ours[1:], true[1:], strict=True):
            place = value.as_tuple().exponent if value else 2 - digits
            assert abs(value - truth) <= Decimal(10) ** place and place <= 2 - digits


def test_a_grid_agrees_with_the_librarys_own_profile(gapsol):
    equation = Equation(1, 3)
    for flags, state in (
        ("--code 1,0,-1 --periodic", solve_periodic(equation, [1, 0, -1])),
        ("--code 0 --right 1,-1", solve_wall(equation, [0], right=[1, -1])),
        ("--code 0 --left 1", solve_wall(equation, [0], left=[1])),
    ):
        x, psi, dpsi = np.loadtxt(io.StringIO(gapsol(f"solve -A 3 {flags} --grid -300:300:100 -o -").out)).T
        np.testing.assert_allclose([psi, dpsi], [state(x), state.derivative(x)], rtol=0, atol=2e-11)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("0:1:5", "add -o"),
        ("0:1:5 -o a.png", "data file"),
        ("3 -o -", "X0:X1:COUNT"),
        ("0:1:0.1 -o -", "not a step"),
        ("1:-1:5 -o -", "increasing"),
        ("0:1:1e9 -o -", "points"),
    ],
)
def test_a_bad_grid_is_refused(gapsol, flags, cause):
    assert cause in gapsol(f"solve --grid {flags}").refusal()


@pytest.fixture
def saved(gapsol):
    """A profile, a table with text and missing values, and one with no rows."""
    for suffix in "dat", "mat":
        gapsol(f"solve --code 1,-1 --grid -10:20:61 -o p.{suffix}")
        gapsol(f"gallery --count 2 -o g.{suffix}")
        gapsol(f"stability -o none.{suffix}")
    return np.loadtxt("p.dat")


@needs("octave-cli")
def test_octave_loads_both(saved):
    script = """p = load("p.dat"); s = load("p.mat"); g = load("g.mat"); none = load("none.mat");
        printf("%.15g ", size(p), p(27, 2), s.psi(27), str2double(s.psi_text(27, :)), s.code, s.A,
               size(load("g.dat")), strcmp(g.code{1}, "[1]"), isnan(load("none.dat")), numel(none.re))"""
    out = subprocess.run(["octave-cli", "-f", "--eval", script], capture_output=True, text=True, timeout=60)
    wanted = [61, 3, *[saved[26, 1]] * 3, 1, -1, -3, 2, 6, 1, 1, 1, 1, 0]
    assert list(map(float, out.stdout.split())) == pytest.approx(wanted, abs=1e-11), out.stderr


@needs("gnuplot")
def test_gnuplot_reads_the_dat(saved):
    script = "set print '-'; stats 'p.dat' using 2 nooutput; print STATS_records, STATS_max"
    out = subprocess.run(["gnuplot", "-e", script], capture_output=True, text=True, timeout=60)
    assert list(map(float, out.stdout.split())) == pytest.approx([61, saved[:, 1].max()], abs=1e-11)
