"""What the package offers, and the table of the equation's terms."""

import ast
import dataclasses
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from solver.model import PARAMETERS, TERMS, Equation, stored_terms

PACKAGE = Path(solver.__file__).parent


def test_the_stub_gives_a_home_to_each_public_name():
    assert sorted(solver.__all__) == dir(solver)
    assert [getattr(solver, name).__name__ for name in solver.__all__] == solver.__all__


def test_no_module_uses_a_private_attribute_that_it_does_not_define():
    allowed = {"_asdict", "_exit", "_fields", "_make", "_replace"}
    for path in set(PACKAGE.rglob("*.py")) - {
        PACKAGE / "runtime" / name for name in ("compiling.py", "internals.py")
    }:
        nodes = list(ast.walk(ast.parse(path.read_text())))
        defined = {node.name for node in nodes if isinstance(node, ast.FunctionDef)} | {
            ast.unparse(node).rpartition(".")[2]
            for node in nodes
            if isinstance(getattr(node, "ctx", None), ast.Store)
        }
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        private = {name for name in used if name.startswith("_") and not name.endswith("__")}
        assert private <= defined | allowed, path


def test_records_and_files_load_neither_numba_nor_scipy():
    script = (
        "import sys; from solver import Evolution, Identification, Stability, Stretch;"
        "from solver.files import Dataset, envelope, evolution_dataset, export, json_pieces, read_samples;"
        "from solver.sweep import Plan, Recipe, Writer, local_executor;"
        "print(*{'numba', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []


def test_the_table_lists_every_field_of_the_equation():
    assert {field.name for field in dataclasses.fields(Equation)} == {*PARAMETERS, "_depth"}


def test_the_plain_values_give_the_plain_equation():
    plain = Equation(1, -3, **{term.name: term.plain for term in TERMS})
    assert plain == Equation(1, -3) and not plain.extra_terms


def test_a_term_is_spelt_exactly():
    terms = {"harmonics": "0,0.1234567890123456789012", "g": "2,-0.5", "quintic": "1e-20"}
    assert Equation(1, -3, **terms).extra_terms == terms


def test_a_file_must_have_the_terms_that_were_always_stored():
    with pytest.raises(KeyError, match="quintic"):
        stored_terms({"harmonics": [], "g": [1]})
