"""The options of `gapsol codes`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options

EXAMPLES = ("--symbols 3 --max-length 4", "--symbols 5 --max-length 2 --json")


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the codes").add_argument
    add("--symbols", default="3", metavar="N", help="the alphabet's size, 2n + 1 in gap n (default: 3)")
    add("--max-length", default="3", metavar="M", help="the most wells in a code (default: 3)")
    options.add_output(parser)
