"""The options of `gapsol stability`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.analyses.stability import DEFAULT_THRESHOLD, parse_threshold

EXAMPLES = ("--code 1,-1", "--omega 1.5 --json", "--code 1,1 --threshold 1e-8 --box")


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


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    StabilityOptions.add_flags(parser)
    options.add_output(parser, saves="the eigenvalues")
