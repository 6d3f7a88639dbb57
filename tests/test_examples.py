"""The examples in the README, the docs, the help and the docstrings work, and give what they are said to.

Each runs in this process, in a folder of its own. Each decimal and code in a command's comment must
be in its output. Beside a Python expression, a comment that starts with a number or a tuple is its value.
"""

import ast
import doctest
import io
import re
import shlex
import shutil
from contextlib import chdir, redirect_stdout
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from gapsol_tui.cli import main
from gapsol_tui.features.bands import command as bands
from solver import Equation, solve
from solver.numbers import parse_range

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}

ONLY_PARSED = {
    r"--scheduler": "it needs a cluster",
    r"sweep --omega \S+:\d{3,} (?!.*--dry-run)": "a survey of hundreds of ω takes minutes",
    r"branch .*--stability": "a verdict at each point of a branch takes a minute or more",
    r"import pandas": "gapsol does not depend on pandas",
}


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.MULTILINE | re.DOTALL)
    return [(page, block) for page, text in PAGES.items() for block in pattern.findall(text)]


def help_of(command):
    with redirect_stdout(io.StringIO()) as out:
        main([*command.split(), "--help"])
    return out.getvalue()


def command_lines():
    """Each line once, with all that is said beside it anywhere."""
    commands = re.findall(r"^  ([a-z]+)  ", help_of("").partition("\noptions:")[0], re.MULTILINE)
    texts = [help_of(command).partition("\nexamples:")[2] for command in ["", *commands]]
    assert commands and all(texts)
    texts += [block.replace("\\\n", "") for _, block in blocks("sh")]
    # A table may give whole commands too. A sentence only mentions them.
    texts += re.findall(r"\| `(gapsol \w+ -[^`]*)` \|", "".join(PAGES.values()))
    found = {}
    for line in "\n".join(texts).splitlines():
        if match := re.fullmatch(r" *(?:\.venv/bin/)?(gapsol(?: [^#]*)?)(#.*)?", line):
            key = " ".join(match[1].split())
            found[key] = found.get(key, "") + (match[2] or "")
    return commands, found


COMMANDS, LINES = command_lines()
DOCTESTED = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("solver", "gapsol_tui")
    for path in sorted((ROOT / package).rglob("*.py"))
    if ">>> " in path.read_text()
]


def only_parsed(example):
    return any(re.search(pattern, example, re.MULTILINE) for pattern in ONLY_PARSED)


def agrees(value, shown):
    """Whether the value, rounded or cut short, has the digits shown."""
    return abs(float(value) - float(shown)) < 10.0 ** -len(shown.partition(".")[2])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The files that the examples take the reader to have."""
    folder, x = tmp_path_factory.mktemp("inputs"), np.linspace(-10, 20, 900)
    with chdir(folder):
        for name in "pair.csv", "pair.npz":
            assert main(f"solve --omega 4 -A -10 --code 2,-1 -o {name}".split()) == 0
        assert main(["sweep", "--code", "1", "--jobs", "1", "-o", "out.jsonl"]) == 0
        assert main(["prove", "-o", "proof.json"]) == 0
        np.savetxt("profile.dat", np.c_[x, solve(Equation(4, -10), [2, -1])(x)])
        np.savez("run.npz", grid=x, u=solve(Equation.from_depth(4, 6), [1])(x))
    return folder


@pytest.fixture
def folder(inputs, tmp_path, monkeypatch):
    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def coarse_plane(monkeypatch):
    """`bands` maps the same plane at 3 values of A, since the usual 41 take most of a minute."""
    mapped = bands._mapped

    def coarsely(equation, omega, A):
        return mapped(equation, omega, parse_range(f"{A.start}:{A.stop}:3", "plane"))

    monkeypatch.setattr(bands, "_mapped", coarsely)


@pytest.mark.parametrize("line", LINES)
def test_a_command_line(line, folder, coarse_plane, capsys, request):
    words = shlex.split(line)[1:]
    if "--vary" in words:
        request.getfixturevalue("few_points")
    if only_parsed(line):
        # Only the first word that is not understood gets a complaint.
        assert main([*words, "--the-end"]) == 2
        assert re.search("no option .--the-end", capsys.readouterr().err)
        return
    written = [words[k + 1] for k, word in enumerate(words) if word in ("-o", "--export")][-1:]
    for name in written:
        (folder / name).unlink(missing_ok=True)
    status, (out, err) = main(words), capsys.readouterr()
    if not set(words[:1]) & set(COMMANDS):
        assert status == 2 and "the explorer needs a terminal" in err
        return
    assert status == 0, err
    assert out or written
    assert all((folder / name).stat().st_size for name in written)
    for shown in re.findall(r"-?\d+\.\d+", LINES[line]):
        assert any(agrees(number, shown) for number in re.findall(r"-?\d+\.\d+", out)), shown
    for shown in re.findall(r"-?\d(?:,-?\d)+|exponential|oscillatory", LINES[line]):
        assert shown in out


@pytest.mark.parametrize(("page", "block"), blocks("python"), ids=[page for page, _ in blocks("python")])
def test_a_python_block(page, block, folder):
    statements, names = ast.parse(block).body, {}
    assert statements
    for statement in [] if only_parsed(block) else statements:
        if not isinstance(statement, ast.Expr):
            exec(compile(ast.Module([statement], []), page, "exec"), names)
            continue
        value = eval(compile(ast.Expression(statement.value), page, "eval"), names)
        comment = block.splitlines()[statement.end_lineno - 1].partition("  # ")[2]
        if number := re.match(r"-?\d+(\.\d+)?", comment):
            assert agrees(value, number[0])
        elif comment.startswith("("):
            assert value == ast.literal_eval(comment)


@pytest.mark.parametrize("module", DOCTESTED)
def test_a_docstring(module):
    failed, attempted = doctest.testmod(import_module(module))
    assert attempted and not failed


def test_the_lines_shown_of_a_csv_file_are_in_one(folder):
    shown = re.search(r"```\n(x,psi,dpsi\n.*?)```", PAGES["formats.md"], re.DOTALL)[1].splitlines()
    assert main(["solve", "--code", "-1,1", "-o", "shown.csv"]) == 0
    assert [line for line in (folder / "shown.csv").read_text().splitlines() if line in shown] == shown
