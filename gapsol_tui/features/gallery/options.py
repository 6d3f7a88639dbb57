"""The options of `gapsol gallery`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options
from gapsol_tui.features.gallery.panels import FIGURES

EXAMPLES = ("--omega 4 -A -10 --count 12", "--figure 8 -o figure8.pdf")


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group("the page").add_argument
    add("--skip", default=0, metavar="N", help="leave out the first N classes of codes")
    add("--count", default=8, metavar="N", help="the plots on the page, up to 200 (default: %(default)s)")
    add("--figure", choices=[str(number) for number in FIGURES], help="instead, this figure of the paper")
    options.add_output(parser, saves="the norms")
