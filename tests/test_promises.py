"""All that was released is kept: names, arguments, attributes, flags, JSON keys and key bindings.

`released.json` holds what `library`, `flags`, `keys` and `bindings` found in a checkout of each release.
Add a release to it, and never take from it. `files/stored/COMMIT` holds files that a release wrote.
"""

import inspect
import io
import json
import re
import shutil
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pytest

import solver
from gapsol_tui.cli import main
from gapsol_tui.explorer.shell.keymap import action_names, table_name
from gapsol_tui.explorer.stored.bookmarks import bookmarks
from gapsol_tui.explorer.stored.config import read_config
from gapsol_tui.explorer.stored.saved import last_saved
from tests.explorer.conftest import explore  # noqa: F401

RELEASES = json.loads(Path(__file__).with_name("released.json").read_text())
STORED = Path(__file__).parent / "files" / "stored" / "dbb5217"


def released(kind):
    names = {}
    for release in RELEASES.values():
        for path, found in release.get(kind, {}).items():
            names.setdefault(path, set()).update(found.split() if isinstance(found, str) else found)
    return names


def lost(kind, found):
    missing = {path: names - found.get(path, set()) for path, names in released(kind).items()}
    return {path: names for path, names in missing.items() if names}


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
        if each.kind is each.VAR_KEYWORD:
            continue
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
        "prove": solver.prove(solver.solve(equation, [1])),
        "solve_periodic": solver.solve_periodic(equation, [1, 0]),
        "InputError": solver.InputError("why"),
    }
    found = {"__all__": {name for name in solver.__all__ if hasattr(solver, name)}}
    for name in solver.__all__:
        offered = getattr(solver, name)
        if name in ("Equation", "Run", "Settings") or name.islower():
            found[f"{name}()"] = arguments(offered)
        if inspect.isclass(offered):
            own = {*dir(offered), *getattr(offered, "__dataclass_fields__", ())} - {
                *dir(tuple),
                *dir(Exception),
            }
            found[f"class {name}"] = {each for each in own if each[0] != "_"}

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


def bindings(app):
    """Each action's name in config.toml with each of its keys, by its table."""
    return {
        table_name(group): {
            f"{name}={key}"
            for each in group.bindings
            for name in action_names(each)
            for key in each.key.split(",")
        }
        for group in app.groups()
    }


def test_the_library_keeps_its_names_arguments_and_attributes():
    found = library()
    # It may pass its keywords on to `Equation`, and then only a call shows them.
    terms, from_depth = {"harmonics": (1,), "g": (2,), "quintic": 3}, solver.Equation.from_depth
    assert from_depth(4, 6) == solver.Equation(1, -3)
    assert from_depth(4, 6, **terms) == solver.Equation(1, -3, **terms)
    found["Equation.from_depth()"] |= found["Equation()"] - {"0:omega", "1:A"}
    # An argument that has become optional still takes every call that gave it.
    found["Equation()"] |= {"1:A"} if "1:A=None" in found["Equation()"] else set()
    assert lost("library", found) == {}


@pytest.mark.parametrize("command", released("flags"))
def test_a_command_keeps_its_flags(command):
    assert released("flags")[command] <= flags(command)


@pytest.mark.parametrize("line", released("keys"))
def test_a_command_keeps_its_json_keys(line, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "work"))
    printed("solve -o one.csv")
    assert released("keys")[line] <= keys(json.loads(printed(f"{line} --json")))


async def test_the_explorer_keeps_its_keys_and_their_names(explore):  # noqa: F811
    async with explore() as user:
        assert lost("bindings", bindings(user.app)) == {}


@pytest.mark.parametrize("setting", ["theme", "marker"])
def test_the_preferences_keep_their_values(setting, tmp_path):
    for value in released("preferences")[setting]:
        (tmp_path / "config.toml").write_text(f'format = 1\n{setting} = "{value}"')
        assert getattr(read_config(tmp_path / "config.toml"), setting) == value


@pytest.mark.parametrize("kind", ["csv", "dat", "json", "mat", "npz"])
def test_a_stored_profile_opens_with_its_equation(kind, monkeypatch):
    monkeypatch.chdir(STORED)
    found = json.loads(printed(f"identify pair.{kind} --json"))
    assert (found["code"], found["omega"], found["A"], found["quintic"]) == ([1, -1], 0.7, -4.1, 0.1)


@pytest.mark.parametrize(("name", "omega"), [("all-codes", 1), ("periodic", -70)])
def test_a_stored_certificate_still_proves(name, omega, monkeypatch):
    monkeypatch.chdir(STORED)
    assert json.loads(printed(f"prove --check {name}-proof.json --json"))["omega"] == omega


def test_a_stored_sweep_is_resumed_with_nothing_to_add(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED, tmp_path / "work"))
    assert "0 new" in printed("sweep --omega 1:2.5:2 --code 1 --code 1,-1 --stability --prove -o sweep.jsonl")
    assert Path("sweep.jsonl").read_bytes() == (STORED / "sweep.jsonl").read_bytes()


async def test_a_stored_explorer_opens_whole(explore, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setenv("GAPSOL_STATE", str(shutil.copytree(STORED / "explorer", tmp_path / "state")))
    saved = last_saved()
    assert saved.place.problem.node == (1, -1) and list(bookmarks().values()) == [saved.place]
    async with explore(saved=saved) as user:
        now = user.workspace.tabs.choices()
        assert saved.views and all(old.items() <= now[view].items() for view, old in saved.views.items())
