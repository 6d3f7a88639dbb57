"""The options of `gapsol solve`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options
from gapsol_tui.features.solve.picture import add_picture

EXAMPLES = (
    "--omega 4 -A -10 --code 2,-1",
    '--code "1 0 -1" --json',
    "--code -1,1 -o pair.csv",
    "--code 1,0,1 --with 1,-1,1 -o pair.pdf",
    "--mu 4 --V0 6 --g 1,0.4",
    "--code 1,0 --periodic",
    "--left -1 --code 0 --right 1",
)


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_backgrounds(parser)
    parser.add_argument_group("checking").add_argument(
        "--verify", action="store_true", help="solve again with larger M, K and ψ∞, and report what moved"
    )
    add_picture(parser)
    options.add_output(parser, saves="the profile")
