"""The options of `gapsol branch`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options

EXAMPLES = ("--code 1,0,1 --to -0.73", "--to -1 --to 3 --with 1,1 --stability", "--to-A -10 -o branch.csv")


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group(
        "the branch (it ends at its target, or just short of a band)"
    ).add_argument
    add("--to", action="append", metavar="OMEGA", help="follow it towards this ω; give two to go both ways")
    add("--to-A", action="append", metavar="A", help="or towards this A, at a fixed ω")
    add("--with", action="append", dest="others", metavar="CODE", help="another code to overlay; may repeat")
    add("--stability", action="store_true", help="give every point its verdict (slow)")
    options.add_output(parser, saves="the points")
