"""The options of `solve` that choose its plot, in the terminal and in a figure."""

from __future__ import annotations

import math
import re
from argparse import ArgumentParser, Namespace
from typing import NamedTuple

from gapsol_tui.cli import options
from gapsol_tui.plots import look
from gapsol_tui.plots.sampling import sample_profile, sample_state
from gapsol_tui.plots.soliton import Profile
from gapsol_tui.text import naming
from gapsol_tui.text.backgrounds import Backgrounds
from solver import files, solutions
from solver.errors import InputError
from solver.model import Settings, parse_code
from solver.numbers import parse_number, parse_whole, quoted

_KEYS = ("omega", "A", "mu", "V0", "harmonics", "g", "quintic")
_FARTHEST = 1e5


class Picture(NamedTuple):
    window: tuple[float, float] | None
    log: bool
    level: int | None
    others: tuple[options.Problem, ...]


class Drawn(NamedTuple):
    """`names` are those of the profile and its overlays. `cut` says so if only the start is shown."""

    profile: Profile
    names: list[str]
    cut: str | None


def add_picture(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the plot, and the figure of -o").add_argument
    add("--window", metavar="X0:X1", help="the stretch of x to plot")
    add("--log", action="store_true", help="plot |ψ| on a logarithmic axis")
    add("--level", metavar="N", help="also plot the orbits from the ends of this bracket, the first being 0")
    add(
        "--with",
        action="append",
        dest="others",
        metavar="CODE",
        help="overlay another soliton, like 1,1 or '1,1 omega=1.5 A=-4'; up to four times",
    )


def picture(arguments: Namespace, problem: options.Problem, backgrounds: Backgrounds | None) -> Picture:
    others = tuple(_other(text, problem) for text in arguments.others or ())
    if backgrounds and (others or arguments.log or arguments.level):
        raise InputError("--log, --level and --with are for solitons: leave them out for other states")
    if len(others) > len(look.OVERLAYS):
        raise InputError(f"more than {len(look.OVERLAYS)} overlays cannot be told apart: give fewer --with")
    level = None if arguments.level is None else parse_whole(arguments.level, "level", 0, 15_000)
    return Picture(_window(arguments.window), arguments.log, level, others)


def _window(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    ends = [parse_number(part, "window") for part in text.split(":")]
    if len(ends) != 2 or not -_FARTHEST <= ends[0] < ends[1] - 1e-6 < _FARTHEST:
        raise InputError(f"the window {quoted(text)} must be two increasing x within ±1e5, like -3:12")
    return float(ends[0]), float(ends[1])


def _other(text: str, problem: options.Problem) -> options.Problem:
    code, *entries = re.split(r"\s+(?=\w+=)", text.strip())
    values = dict(entry.split("=", 1) for entry in entries)
    if stray := [key for key in values if key not in _KEYS]:
        raise InputError(f"--with cannot change {quoted(stray[0])}: use {', '.join(_KEYS)}")
    return options.Problem(
        options.equation(Namespace(**values), problem.equation), parse_code(code), Settings()
    )


def drawn(
    solution: files.Solution, others: list[solutions.Soliton], chosen: Picture, depth: bool, width: int
) -> Drawn:
    """What a plot of `width` cells shows. By default that is as much of the code as is legible."""

    equation, code, window, cut = solution.equation, solution.code, chosen.window, None
    if not isinstance(solution, solutions.Soliton):
        backgrounds = Backgrounds(solution.left, solution.right, solution.periodic)
        first, last = backgrounds.wells(code, (width - 6) // max(solution.L + 1, 4))
        if window:
            first, last = ((x - equation.well(0)) / math.pi for x in window)
        elif last < len(code):
            cut = f"The first {int(last):,} of {len(code):,} symbols"
        name = f"{backgrounds.name(code)} at {naming.parameters(equation, depth)}"
        return Drawn(sample_state(solution, width, (first, last)), [name], cut)

    if chosen.level is not None and chosen.level >= len(solution.brackets):
        raise InputError(
            f"this soliton has {len(solution.brackets):,} brackets: take a lower --level, or none"
        )
    room = width // (solution.L + 1) - 4  # the symbols that fit, at a cell for each lobe
    if len(code) > room and not window:
        room = max(room // 2, 1)
        window = equation.well(-1), equation.well(room) + math.pi / 2
        cut = f"The first {room} of {len(code):,} symbols"
    names = [naming.soliton(each.equation, each.code, depth) for each in (solution, *others)]
    return Drawn(sample_profile(solution, width, window, chosen.level, chosen.log, others), names, cut)
