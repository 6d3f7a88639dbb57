"""Everything that was released is still offered: names, arguments, attributes, flags and JSON keys.

`released.json` holds what the three functions here found at commit a932c17. Add to it at a release, and never
take from it. That stored files still open is tested with the files in `tests/files/stored`.
"""

import inspect
import io
import json
import re
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pytest

import solver
from gapsol_tui.cli import main

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())


def printed(line):
    with redirect_stdout(io.StringIO()) as out:
        assert main(line.split()) == 0
    return out.getvalue()


def flags(command):
    """Those that the help lists, not those that its sentences mention."""
    entries = re.findall(r"^  (-\S.*?)(?:  |$)", printed(f"{command} --help"), re.MULTILINE)
    return {flag for entry in entries for flag in re.findall(r"(?:^|, )(-[\w-]+)", entry)}


def keys(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in {path + name} | keys(item, f"{path}{name}.")}
    return set()


def arguments(function):
    """Each by its name and default, and with its place if it can be given by place."""
    found = set()
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default}"
        found.add(("" if each.kind is each.KEYWORD_ONLY else f"{place}:") + each.name + default)
    return found


def library():
    """The arguments of each function, and the attributes of each kind of result, by the way to reach it."""
    equation = solver.Equation(1, -3)
    pair, x = solver.solve(equation, [1, -1]), np.linspace(-10, 20, 600)
    results = {
        "Equation": equation,
        "solve": pair,
        "solve_wall": solver.solve_wall(equation, [0], left=[-1], right=[1]),
        "spectrum": solver.spectrum(-3),
        "coded_regions": list(solver.coded_regions(equation, depths=[-3], omegas=(0, 1), resolution=0.5)),
        "find_islands": solver.find_islands(equation),
        "coding_evidence": solver.coding_evidence(equation),
        "identify": solver.identify(equation, x, pair(x)),
        "branch": solver.branch(pair, to=0.9),
        "linear_stability": solver.linear_stability(pair),
        "evolve": solver.evolve(pair, 12, mode=True),
        "InputError": solver.InputError("why"),
    }
    found = {"__all__": {name for name in solver.__all__ if hasattr(solver, name)}}
    for name in solver.__all__:
        if name == "Equation" or name.islower():
            found[f"{name}()"] = arguments(getattr(solver, name))

    def visit(path, value):
        if isinstance(value, float) or (isinstance(value, solver.Equation) and path != "Equation"):
            return
        if type(value) in (list, tuple) and value:
            visit(path, value[0])
        elif type(value).__module__.startswith("solver.") and path.count(".") < 4:
            inherited = [name for base in (tuple, Exception) if isinstance(value, base) for name in dir(base)]
            own = [name for name in dir(value) if name[0] != "_" and name not in inherited]
            found[path] = {*own, *getattr(value, "_fields", ())}
            for name in found[path]:
                visit(f"{path}.{name}", getattr(value, name))
        elif inspect.ismethod(value):
            found[f"{path}()"] = arguments(value)

    for name, result in results.items():
        visit(name, result)
    return found


def test_the_library_keeps_its_names_arguments_and_attributes():
    found = library()
    # It may pass its keywords on to `Equation`, and then only a call shows them.
    terms, from_depth = {"harmonics": (1,), "g": (2,), "quintic": 3}, solver.Equation.from_depth
    assert from_depth(4, 6) == solver.Equation(1, -3)
    assert from_depth(4, 6, **terms) == solver.Equation(1, -3, **terms)
    found["Equation.from_depth()"] |= found["Equation()"] - {"0:omega", "1:A"}
    lost = {path: set(names.split()) - found.get(path, set()) for path, names in RELEASED["library"].items()}
    assert {path: names for path, names in lost.items() if names} == {}


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    assert set(RELEASED["flags"][command].split()) <= flags(command)


@pytest.mark.parametrize("line", RELEASED["keys"])
def test_a_command_keeps_its_json_keys(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed("solve -o one.csv")
    assert set(RELEASED["keys"][line].split()) <= keys(json.loads(printed(f"{line} --json")))
