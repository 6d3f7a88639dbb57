"""The flags that set any figure for a paper."""

import csv
import shlex

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

from gapsol_tui.cli import main
from gapsol_tui.plots.figure_data import figure_table
from gapsol_tui.plots.finishing import Finish, finish_figure, offer_mu
from solver import Equation, solve


def rows_of(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def test_a_figure_has_its_size_limits_and_font_and_its_data_beside_it(tmp_path, monkeypatch):
    saved, savefig = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda f, *a, **k: saved.append(f) or savefig(f, *a, **k))
    flags = "--size 76.2x50.8mm --xlim -1:7 --ylim :3 --font-size 7 --figure-data"
    assert main(["solve", "-o", str(tmp_path / "a.png"), *flags.split()]) == 0
    axes = saved[0].axes[0]
    assert imread(tmp_path / "a.png").shape[:2] == (600, 900)
    assert (axes.get_xlim(), axes.get_ylim()[1], axes.xaxis.label.get_size()) == ((-1, 7), 3, 7)
    x, y = np.array([[row["x"], row["y"]] for row in rows_of((tmp_path / "a.png.csv").read_text())], float).T
    assert len(x) > 500 and np.abs(solve(Equation(1, -3), "1")(x) - y).max() < 1e-6


def test_mu_stands_above_its_omega():
    axes = (figure := Figure()).add_subplot()
    offer_mu(axes, -3)
    finish_figure(figure, Finish(xlim=(1, 2), mu_axis=True))
    figure.draw_without_rendering()
    assert axes.child_axes[0].get_xlim() == (4, 5)


def test_bars_meshes_regions_and_rules_are_in_the_table_in_the_axes_units():
    axes = (figure := Figure()).add_subplot()
    axes.axvline(7, label="edge")
    axes.barh([2], [5], 1)
    axes.pcolormesh([0, 1], [10, 20], [[1, 2], [3, 4]])
    axes.fill([], [], color="#ff0000", label="island")
    axes.imshow([[[1, 1, 1], [1.0, 0, 0]]], origin="lower", extent=(0, 4, 0, 2))
    rows = {tuple(row.values())[2:] for row in rows_of(figure_table(figure, "gapsol"))}
    assert rows >= {
        ("line", "edge", "7", "", ""),
        ("outline", "", "5", "2.5", ""),
        ("mesh", "", "1", "20", "4"),
    }
    assert {row[2:4] for row in rows if row[:2] == ("runs", "island")} == {("2", "1"), ("4", "1")}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--xlim 1:2", "--xlim is for a figure"),
        ("-o a.csv --font-size 7", "--font-size is for a figure"),
        ("-o a.pdf --ylim 2:1", "must rise"),
        ("-o a.pdf --size 8x6", "like 8.6x6cm"),
        ("-o a.pdf --mu-axis", "needs an axis of ω"),
        ("-o a.pdf --log --ylim 0:1", "logarithmic"),
        ("-o a.pdf --size 1x1in --font-size 40", "no room"),
        ("-o b.pdf --figure-data", "'b.pdf.csv' exists"),
    ],
)
def test_refusals_leave_no_file(flags, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "b.pdf.csv").touch()
    assert main(["solve", *shlex.split(flags)]) == 2
    assert words in capsys.readouterr().err and not list(tmp_path.glob("*.pdf"))
