"""What the command line does, the explorer does too."""

import re
from pathlib import Path

import numpy as np
from textual import events

from gapsol_tui.cli.parser import Parser
from gapsol_tui.explorer.fields import LABELS
from gapsol_tui.explorer.shell.keymap import action_name, table_name
from gapsol_tui.features.identify.dialog import IdentifyForm
from gapsol_tui.registry import COMMANDS, VIEWS

ABSENT = {
    "h help version": "they describe the command line",
    "json": "it is for programs; the export of a .json file has the same object",
    "atlas.jobs atlas.scheduler atlas.scheduler-file atlas.file": "the view is for a small atlas",
    "branch.jobs": "the explorer has one worker, so that a shared machine is not filled",
    "sweep.dry-run": "a sweep shows its progress, and can be stopped and taken up again",
    "prove.largest": "the explorer proves all codes of the simplest symbols",
    "atlas.gap atlas.latex": "the view has the present equation's gap; C copies its command, for LaTeX",
    "gallery.count": "the size of the window decides it",
    "U-file U-columns": "a table is read when the explorer starts: gapsol --U-file FILE",
    "codes.symbols codes.max-length codes.no-mirror": "the list is for scripts; the Gallery draws it",
}
"""The flags with no place in the explorer, and why."""

ACTIONS = {
    "o force solve.grid sweep.export": "files.export",
    "xlim ylim panel size font-size mu-axis figure-data": "files.export",
    "set": "parameters.edit p",
    "at": "h-strips.shift shift+right",
    "norm gap": "everywhere.palette",
    "marker ascii": "everywhere.marker",
    "solve.verify": "files.verify",
    "solve.periodic prove.periodic": "states.switch",
    "solve.left solve.right prove.left prove.right": "states.edit",
    "solve.window": "soliton.zoom +",
    "solve.log": "soliton.toggle_option y",
    "solve.difference": "soliton.difference",
    "solve.level": "brackets.step ]",
    "solve.with branch.with": "moving-about.pin",
    "bands.plane": "bands.zoom +",
    "gallery.skip": "gallery.turn >",
    "gallery.figure": "gallery.figure",
    "branch.to-mu branch.to-A": "branch.type_options",
    "prove.all-codes prove.max-words": "files.save_certificate",
    "prove.complete prove.unstable prove.latex prove.jobs": "result.theorem",
    "prove.check": "files.check_certificate",
    "sweep.where": "sweep.filter",
    "sweep.max-length sweep.codes sweep.stability sweep.threshold sweep.prove": "sweep.run",
    "sweep.jobs sweep.scheduler sweep.scheduler-file": "sweep.run",
}
"""The flags that are neither a parameter nor a field of a view's form, each with its action."""


async def test_every_flag_has_a_place_in_the_explorer_or_a_reason(explore):
    async with explore(settled=False) as user:
        groups = user.app.groups()
    actions = {f"{table_name(group)}.{action_name(key)}" for group in groups for key in group.bindings}
    assert set(ACTIONS.values()) <= actions
    typed = {f"identify.{name}" for name in IdentifyForm.TYPED}
    for title, feature in VIEWS.items():
        view = feature.load("view", f"{title}View")
        typed |= {f"{feature.name}.{view.options.entry(name).label}" for name in view.TYPED}
    flags = {f"{name}.{flag.lstrip('-')}" for name in COMMANDS for flag in Parser(COMMANDS[name]).flags}
    left = {flag for flag in flags - typed if flag.partition(".")[2].replace("-", "_") not in LABELS}
    listed = {name for names in (*ABSENT, *ACTIONS) for name in names.split()}
    assert {flag if flag in listed else flag.partition(".")[2] for flag in left} == listed


async def test_a_certificate_is_saved_and_checked_and_a_false_one_refused(
    explore, until, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    Path("proof.json").write_text("{}")
    async with explore(code=(1, -1)) as user:
        await user.press("X", *"proof.json", "enter")
        await until(lambda: "esc stops" not in user.read())
        assert "certificate" in user.prose(user.app.overlay) and "Proved" not in user.read()
        await user.press("escape", "Z", "enter")
        assert "Overwrite it?" in user.read()
        await user.press("y")
        await until(lambda: "computed for the code 1,-1" in user.read())
        await user.press("escape", "X", *"proof.json", "enter")
        await until(lambda: "from the profile in 'proof.json'" in user.read())


async def test_a_soliton_is_verified_and_exported_on_a_grid(explore, until, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with explore() as user:
        await user.press("Y")
        await until(lambda: "Relative changes with M =" in user.read())
        await user.press("escape", "e", *"one.dat", "down", *"-2:3:11", "enter")
        await until(lambda: "Saved 'one.dat'" in user.read())
    assert np.loadtxt("one.dat")[:, 0].tolist() == [k / 2 - 2 for k in range(11)]


async def test_typed_options_reach_the_view_and_its_command(explore):
    async with explore(code=(1, -1)) as user:
        await user.press("7", "F", "1", "enter")
        assert "threshold" in user.prose(user.app.overlay) and "1e-9" in user.prose(user.app.overlay)
        await user.press("ctrl+u", *"3e-5", "down", "down", "1", "enter")
        assert " ".join(user.workspace.tabs.front.command()).endswith("3e-05 --modes --eigenfunction 1")
        await user.press("6", "F", *"1.1,1.2", "enter")
        assert "either side of the start" in user.prose()
        await user.press("ctrl+u", *"0.9,1.2", "enter")
        await user.press(*">" * 9)
        assert user.workspace.tabs.front.command()[-4:] == ["--to", "0.9", "--to", "1.2"]
        assert re.search(r"\+ ω . 1\.20* ", user.read())


async def test_the_palette_and_a_paste_take_values_and_codes(explore):
    async def paste(text):
        user.app.post_message(events.Paste(text))
        await user.settle()

    def place():
        problem = user.state.problem
        return problem.equation.omega, problem.equation.A, problem.node

    async with explore() as user:
        await user.press(":", *"omega 1.5", "enter", ":", *"1 0 -1", "enter")
        assert place() == (1.5, -3, (1, 0, -1))
        await user.press(":", *"A -10 ω=4", "enter", ":", *"mu 14.5", "enter")
        assert place() == (4.5, -10, (1, 0, -1))
        await user.press(":", *"omega 1e9", "enter")
        assert place() == (4.5, -10, (1, 0, -1)) and user.app.notice.display
        await user.press("9")
        await paste(r"\{\ldots,0,2,-1,0,\ldots\}")
        assert place() == (4.5, -10, (2, -1)) and user.state.front == "Soliton"
        await paste("q 3,3")
        assert "The pasted text was not taken" in user.prose()
        await user.press("p")
        await paste("1,2")
        await user.press("enter", "n")
        assert place() == (4.5, -10, (1, 2))
        await paste("--omega 1 -A -3 --code 1,1")
        assert place() == (1, -3, (1, 1)) and not user.app.overlay


async def test_the_palette_finds_the_omega_of_a_norm(explore, until):
    async with explore() as user:
        await user.press(":", *"norm 4", "enter")
        await until(lambda: user.state.problem.equation.omega != 1)
        assert abs(user.state.problem.equation.omega - 1.0203845355) < 2e-9  # From spectral elements.
