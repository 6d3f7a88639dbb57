from dataclasses import replace
from xml.etree import ElementTree

import numpy as np

import solver
from solver.solutions.soliton import way_so_far

EQUATION = solver.Equation(1, -3)


def rows(result):
    table = ElementTree.fromstring(result._repr_html_())
    return {name.text: value.text for name, value in table.iter("tr")}


def test_a_soliton_shows_its_known_digits_and_its_note_as_text():
    pair = solver.solve(EQUATION, [1, -1])
    shown = rows(replace(pair, _way=way_so_far(pair)._replace(note="<b>a & b</b>"), code=(1,) * 5000))
    assert (shown["equation"], shown["norm"]) == ("ω = 1, A = -3", str(pair.shown("norm")))
    assert shown["note"] == "<b>a & b</b>"
    assert shown["code"].endswith("(5,000 symbols)") and len(shown["code"]) < 80


def test_each_result_shows_what_it_found():
    one, x = solver.solve(EQUATION, [1]), np.linspace(-10, 20, 600)
    branch, islands = solver.branch(one, to=0.99), solver.find_islands(EQUATION)
    for result, name, value in (
        (solver.solve_wall(EQUATION, [0], left=[1]), "left", "1"),
        (solver.linear_stability(one), "verdict", "stable"),
        (solver.evolve(one, 0.1), "trusted", "True"),
        (solver.identify(EQUATION, x, one(x)), "code", "1"),
        (solver.prove(one), "equation", "ω = 1, A = -3"),
        (solver.spectrum(0), "gap 1", "closed"),
        (branch, "end", "target"),
        (branch.points[-1], "omega", "0.99"),
        (islands, "count", "3"),
        (islands.evidence, "coded", "True"),
    ):
        assert rows(result)[name] == value and len(rows(result)) < 15
