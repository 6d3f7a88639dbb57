"""The options of `gapsol stability`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options
from solver.analyses.stability import DEFAULT_THRESHOLD

EXAMPLES = ("--code 1,-1", "--omega 1.5 --json", "--code 1,1 --threshold 1e-8 --box")


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("the spectrum").add_argument
    add(
        "--threshold",
        default=DEFAULT_THRESHOLD,
        metavar="X",
        help="the slowest growth that counts, 1e-9 to 1e-2 (default: %(default)s)",
    )
    add("--box", action="store_true", help="also draw the collocation spectrum, which never decides")
    options.add_output(parser, saves="the eigenvalues")
