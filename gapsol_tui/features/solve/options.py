"""The options of `gapsol solve`."""

import re
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from gapsol_tui.plots import figures, look
from solver.errors import InputError
from solver.model import Settings, parse_code
from solver.numbers import Range, parse_number, parse_range, parse_whole, quoted

EXAMPLES = (
    "--omega 4 -A -10 --code 2,-1",
    '--code "1 0 -1" --json',
    "--code -1,1 -o pair.csv",
    "--code 1 --grid -10:20:601 -o one.dat",
    "--code 1,0,1 --with 1,-1,1 -o pair.pdf",
    "--mu 4 --V0 6 --g 1,0.4",
    "-U '-5 cos 2x + b sin 4x' --set b=1.5 --code 1,-1",
    "--omega 25 -U '90*(mod(x, 1) > 0.7)' --period 1",
    "--code 1,0 --periodic",
    "--left -1 --code 0 --right 1",
)
_FARTHEST = 1e5
_MOST_POINTS = 2**20 + 1


@dataclass(frozen=True)
class PlotOptions(Options):
    GROUP = ("the plot, and the figure of -o",)
    window: str | None = option(None, "the stretch of x to plot", "X0:X1", parse=str, saved=False)
    log: bool = option(False, "plot |ψ| on a logarithmic axis")
    difference: bool = option(False, "plot ψ minus the last soliton of --with", saved=False)
    level: int | None = option(
        None,
        "also plot the orbits from the ends of this bracket, the first being 0",
        "N",
        parse=lambda text: parse_whole(text, "level", 0, 15_000),
        saved=False,
    )

    def __post_init__(self) -> None:
        self.limits()

    def limits(self) -> tuple[float, float] | None:
        """The ends of the window."""
        if self.window is None:
            return None
        ends = [parse_number(part, "window") for part in self.window.split(":")]
        if len(ends) != 2 or not -_FARTHEST <= ends[0] < ends[1] - 1e-6 < _FARTHEST:
            raise InputError(
                f"the window {quoted(self.window)} must be two increasing x within ±1e5, like -3:12"
            )
        return float(ends[0]), float(ends[1])


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)
    parser.add_argument_group("checking").add_argument(
        "--verify", action="store_true", help="solve again with larger M, K and ψ∞, and report what moved"
    )
    PlotOptions.add_flags(parser)(
        "--with",
        action="append",
        dest="others",
        metavar="CODE",
        help="overlay another soliton, like 1,1 or '1,1 omega=1.5 A=-4'; up to four times",
    )
    options.add_output(parser, saves="the profile")(
        "--grid", metavar="X0:X1:COUNT", help="save the profile at COUNT evenly spaced x, ends included"
    )


def chosen_grid(arguments: Namespace) -> Range | None:
    if arguments.grid is None:
        return None
    if arguments.output is None or figures.is_figure(Path(arguments.output)):
        raise InputError("--grid chooses the points of a data file: add -o FILE.dat, or -o -", "grid")
    if arguments.grid.count(":") != 2:
        raise InputError(
            f"{quoted(arguments.grid)} is not a grid: write X0:X1:COUNT, like -10:20:601", "grid"
        )
    grid = parse_range(arguments.grid, "grid")
    if not -_FARTHEST <= grid.start <= grid.stop <= _FARTHEST:
        raise InputError(f"the grid {quoted(arguments.grid)} must have increasing x within ±1e5", "grid")
    if grid.count > _MOST_POINTS:
        raise InputError(f"a grid has at most {_MOST_POINTS:,} points: take fewer", "grid")
    return grid


def overlays(arguments: Namespace, problem: options.Request) -> list[options.Request]:
    """The solitons of `--with`."""
    others = [_other(text, problem) for text in arguments.others or ()]
    if arguments.difference and (not others or arguments.level is not None):
        raise InputError("--difference needs a soliton to take away: give --with, and no --level")
    if len(others) > len(look.OVERLAYS):
        raise InputError(f"more than {len(look.OVERLAYS)} overlays cannot be told apart: give fewer --with")
    return others


def _other(text: str, problem: options.Request) -> options.Request:
    code, *entries = re.split(r"\s+(?=\w+=(?!=))", text.strip())
    values: dict[str, Any] = {"parameters": []}
    keys = (*options.EQUATION_KEYS, *dict(problem.equation.parameters))
    for entry in entries:
        key, value = entry.split("=", 1)
        if key not in keys:
            raise InputError(f"--with cannot change {quoted(key)}: use {', '.join(keys)}")
        if key == "parameters" or key in dict(problem.equation.parameters):
            values["parameters"].append(value if key == "parameters" else entry)
        else:
            values[key] = value
    return options.Request(
        options.equation(Namespace(**values), problem.equation), parse_code(code), Settings()
    )
