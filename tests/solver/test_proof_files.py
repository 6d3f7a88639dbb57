"""Certificates as files: saved, checked again, and read as untrusted input."""

import ast
import json
import os
import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from solver import Equation, InputError, check_certificate, prove, solve_periodic
from solver.analyses.proof import (
    NotProvedError,
    certificates,
    checker,
    cover,
    curves,
    instability,
    line,
    linear,
    lobes,
    save_certificate,
    tails,
)

STORED = Path(__file__).parents[1] / "files" / "stored" / "certificate1.json"


@pytest.fixture(scope="module")
def proof():
    return prove(solve_periodic(Equation("1.000000000000000000001", -3), "1"))


@pytest.fixture
def path(proof, tmp_path):
    save_certificate(proof, tmp_path / "proof.json")
    return tmp_path / "proof.json"


def test_a_saved_certificate_gives_the_same_theorem(proof, path):
    assert check_certificate(path).document() == proof.document()
    with pytest.raises(InputError, match="exists"):
        save_certificate(proof, path)


def test_a_certificate_of_format_1_holds_without_the_solver(proof):
    script = f"""
import pickle, sys, solver
pickle.loads(sys.stdin.buffer.read()).statement
assert "flint" not in sys.modules
print(*solver.check_certificate({str(STORED)!r}).norm)
assert not {{"numba", "solver.flow", "solver.analyses.proof.proving"}} & set(sys.modules)
"""
    run = subprocess.run([sys.executable, "-c", script], input=pickle.dumps(proof), capture_output=True)
    assert not run.stderr
    lower, upper = map(Decimal, run.stdout.decode().split())
    assert lower < Decimal("12.3314435503021075") < upper < lower + Decimal("1e-11")


@pytest.mark.parametrize("module", [checker, cover, curves, instability, line, linear, lobes, tails])
def test_the_checker_shares_no_numerics_with_the_search_and_has_no_float(module):
    source = Path(module.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {name for name in modules if name.split(".")[0] not in sys.stdlib_module_names} <= {
        "flint",
        "solver.model.equation",
        *(
            f"solver.analyses.proof.{name}"
            for name in ("checker", "curves", "line", "linear", "record", "tails")
        ),
        *(f"solver.formula.{name}" for name in ("parsing", "program", "series", "table")),
        *(f"solver.numbers.{name}" for name in ("balls", "parsing")),
    }
    assert not any(isinstance(getattr(node, "value", None), float) for node in nodes)
    assert "float" not in {node.id for node in nodes if isinstance(node, ast.Name)}
    assert len(source.splitlines()) < 300


def changed(path, **keys):
    path.write_text(json.dumps(json.loads(path.read_text()) | keys))
    return path


def test_a_changed_equation_fails_and_the_message_says_where(path):
    with pytest.raises(NotProvedError, match=r"(inequality|tube).* at x = [\d.]+ \(step \d+ of cell 0\)"):
        check_certificate(changed(path, omega=1.000001))


def test_a_label_is_not_claimed(path):
    proof = check_certificate(changed(path, proved="7777", distance=7777, symbols=[7777]))
    assert "7777" not in str(proof.document())


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"format": 4}, "newer release"),
        ({"format": True}, "format must be"),
        ({"kind": "soliton"}, "not a certificate"),
        ({"omega": "1"}, "omega is missing, or is not a number"),
        ({"omega": float("nan")}, "NaN"),
        ({"A": 1e300}, "too deep"),
        ({"A": 10**400}, "too large an exponent"),
        ({"harmonics": [1] * 17}, "harmonics must be a list"),
        ({"g": [[1]]}, "not a number"),
        ({"claim": ["soliton"]}, "claim must be"),
        ({"claim": "soliton"}, "loops must be"),
        ({"claim": "all codes", "symbols": [0, "\x1b[2J"]}, "symbols must hold"),
        ({"claim": "all codes", "symbols": [0, 1]}, "in cell 0, word must be"),
        ({"bits": 10**9}, "bits must be"),
        ({"steps": 0}, "steps must be"),
        ({"steps": 3}, "in cell 0, steps must be a list of 3"),
        ({"offset": 0.5}, "offset must be"),
        ({"allowance": -1}, "allowance must be"),
        ({"cells": []}, "cells must be"),
        ({"cells": [None]}, "in cell 0"),
    ],
)
def test_a_bad_header(path, keys, why):
    with pytest.raises(InputError, match=why):
        check_certificate(changed(path, **keys))


@pytest.mark.parametrize("name", ["psi", "unstable", "stable", "radii", "tube"])
@pytest.mark.parametrize("value", [None, "1", 0.5, [0.5, 1], [True, 1], [1] * 401, [2**900, 1], [[1], 1]])
def test_a_bad_step(path, name, value):
    cells = json.loads(path.read_text())["cells"]
    cells[0]["steps"][2][name] = value
    with pytest.raises(InputError, match=f"in cell 0, {name} must"):
        check_certificate(changed(path, cells=cells))


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda text: b"", "empty"),
        (lambda text: text[:5000], "cut short"),
        (lambda text: b"\x89PNG\xff" + text, "not text"),
        (lambda text: b"[" * 100_000, "nested too deeply"),
        (lambda text: b"[" + b"[]," * 4_000_000 + b"0]", "more values"),
        (lambda text: b"[" + b"0.5," * 20_000 + b"0]", "only whole numbers"),
        (lambda text: text.replace(b'"A": -3', b'"A": -4, "A": -3'), "'A' twice"),
        (lambda text: text.replace(b'"A": -3', b'"A": 1e-99999999'), "exponent"),
        (lambda text: text.replace(b'"A": -3', b'"A": 1e' + b"9" * 30), "too long"),
        (lambda text: text.replace(b'"A": -3', b'"A": ' + b"9" * 5000), "too long"),
    ],
)
def test_a_broken_file(path, spoil, why):
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(InputError, match=why):
        check_certificate(path)


def test_what_is_no_file_or_too_large(path):
    os.mkfifo(path.parent / "pipe")
    os.truncate(path, certificates.MAX_BYTES + 1)
    for name, why in ("pipe", "ordinary"), (".", "ordinary"), ("none", "no such file"), (path.name, "200 MB"):
        with pytest.raises(InputError, match=why):
            check_certificate(path.parent / name)


def test_what_could_not_be_read_again_is_not_saved(proof, tmp_path, monkeypatch):
    monkeypatch.setattr(certificates, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        save_certificate(proof, tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_have_saved_it_again(proof, path, encoding):
    path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert check_certificate(path).document() == proof.document()
