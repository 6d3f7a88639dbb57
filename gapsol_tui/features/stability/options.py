"""The options of `gapsol stability`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.analyses.stability import DEFAULT_THRESHOLD, parse_threshold
from solver.numbers import parse_whole

EXAMPLES = (
    "--code 1,-1",
    "--omega 1.5 --json",
    "--code 1,1 --threshold 1e-8 --box",
    "--code 1,1 --modes",
    "--code 1,-1 --eigenfunction all -o shapes.csv",
    "--code 1,0 --periodic",
)
ALL = "all"


def _parse_choice(text: str) -> int | str:
    return ALL if str(text).lower() == ALL else parse_whole(text, "eigenfunction", 1, 100_000)


@dataclass(frozen=True)
class StabilityOptions(Options):
    GROUP = ("the spectrum",)

    threshold: float = option(
        DEFAULT_THRESHOLD,
        "the slowest growth that counts, 1e-9 to 1e-2 (default: %(default)s)",
        "X",
        parse=parse_threshold,
    )
    box: bool = option(False, "also draw the collocation spectrum, which never decides")
    modes: bool = option(False, "also find the internal modes, with their Krein signatures")
    eigenfunction: int | str | None = option(
        None,
        "plot and save the N-th eigenfunction of the list of --modes, or all",
        "N",
        parse=_parse_choice,
        hint="the number of an eigenfunction to show, or all to export every one",
        saved=False,
    )
    tails: int = option(
        6,
        "the wells on each side of the code that an eigenfunction covers (default: %(default)s)",
        "N",
        parse=lambda text: parse_whole(text, "tails", 1, 1000),
    )
    periodic: bool = option(False, "judge the state that repeats the code for ever; its outer zeros count")


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    StabilityOptions.add_flags(parser)
    parser.set_defaults(left=None, right=None)
    options.add_output(parser, saves="the eigenvalues")
