from decimal import Decimal

import pytest

from gapsol_tui.registry import COMMANDS
from gapsol_tui.text.backgrounds import Backgrounds
from solver import __version__
from solver.model.equation import Equation
from solver.model.settings import Settings


@pytest.fixture
def explored(gapsol, terminal, monkeypatch):
    """The problem with which a command line opens the explorer."""

    def run(line, depth=False, views=None):
        starts = []
        monkeypatch.setattr(
            "gapsol_tui.features.explore.command.explore", lambda start, **_: starts.append(start) or 7
        )
        for name in ("stdin", "stdout", "stderr"):
            terminal(name)
        assert gapsol(line).status == 7
        problem = starts[0].place.problem
        assert (problem.depth, starts[0].views) == (depth, views or {})
        return problem.equation, problem.node, problem.settings

    return run


def test_the_explorer_opens_on_a_wall_in_the_users_form(explored):
    wall = {"States": Backgrounds((-1,), (0,))._asdict()}
    assert explored("--mu 4 --V0 6 --left -1 --code 0", True, wall) == (Equation(1, -3), (0,), Settings())


def test_the_explorer_opens_on_the_default(explored):
    assert explored("") == (Equation(1, -3), (1,), Settings())


@pytest.mark.parametrize(
    "line",
    [
        "--omega -.5 -A -4.1e0 --code -1,2 -M 3 -K auto --psi-inf 1e3 --digits 30",
        "--omega −0.5 -A −41e−1 --code '−1 2' -M3 --psi-inf 1000 --digits=30",
        "--omega=-0.5 -A=-4.1 --code '-1 2' -M=3 --psi-inf=1e3 --digits 30",
        "-A-4.1 --omega -5e-1 --code '{…,0,−1,2,0,…}' -M 3 --psi-inf 1e+3 --digits 30",
    ],
)
def test_values_may_start_with_a_minus_and_stay_exact(explored, line):
    equation, code, settings = explored(line)
    assert (equation.omega.decimal, equation.A.decimal) == (Decimal("-0.5"), Decimal("-4.1"))
    assert code == (-1, 2)
    assert settings == Settings(M=3, psi_inf=1000, digits=30)


def test_without_a_terminal_the_explorer_points_to_solve(gapsol):
    assert "gapsol solve" in gapsol("").refusal()


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("solve --omega 3", "band"),
        ("solve --omega -5", "band"),
        ("solve --omega 200", "gap 8"),
        ("solve -A 0", "band"),
        ("solve --code 2", "from -1 to 1"),
        ("solve --code 0,0", "zeros"),
        ("solve --code 1,x", "code"),
        ("solve --code " + ",".join("1" * 10_001), "10,000"),
        ("solve --omega nan", "finite"),
        ("solve -A -inf", "finite"),
        ("solve --omega 1,5", "point"),
        ("solve -A -201", "200"),
        ("solve -M 0", "1 to 5,000"),
        ("solve -K 5001", "1 to 5,000"),
        ("solve --digits 501", "1 to 500"),
        ("solve --psi-inf 99", "1e2 to 1e12"),
        ("solve --omega", "--omega needs a value"),
        ("solve --omega -A -3", "--omega needs a value"),
        ("solve --code --json", "--code needs a value"),
        ("solve --json=yes", "--json takes no value"),
        ("solve --om 1", "did you mean --omega?"),
        ("solve --psi_inf 1e4", "did you mean --psi-inf?"),
        ("solve -a -3", "did you mean -A?"),
        ("solve –omega 1", "did you mean --omega?"),
        ("solve -omega 1", "two hyphens"),
        ("solve --code 1 -1", "quotes"),
        ("solve '\x1b[2J\n'", "follows no option"),
        ("slove", "use solve"),
        ("--omega 4 solve", "the command comes first"),
        ("--json", "use `gapsol solve`"),
        ("--code 1,x", "code"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_bad_input_gets_one_line_with_the_remedy(gapsol, line, says):
    assert says in gapsol(line).refusal()


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_and_version(gapsol, command):
    status, out, err = gapsol(f"{command} --help")
    assert (status, err) == (0, "")
    assert out.startswith(f"usage: gapsol {command or '[COMMAND]'} ")
    assert max(map(len, out.splitlines())) <= 80
    assert gapsol(f"{command} --version") == (0, f"gapsol {__version__}\n", "")


def test_help_lists_every_command(gapsol):
    assert all(command.summary in gapsol("--help").out for command in COMMANDS.values())
