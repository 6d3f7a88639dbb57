"""The options of `gapsol islands`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options

EXAMPLES = ("--omega 4 -A -10", "--omega 1 -A -1", "--omega 1 -A -3 --json")


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group("the picture").add_argument
    add("--code", help="draw the h-strip of this word, and its soliton's orbit")
    add(
        "--layers",
        default="uwo",
        metavar="LETTERS",
        help="u: U⁺ and U⁻, m: the unstable manifold, w: the word's strip, o: the orbit, s: all h-strips, "
        "v: all v-strips (default: %(default)s)",
    )
    add("--island", action="store_true", help="show only the island of the word's first symbol")
    add(
        "--frame",
        default="0,0,1",
        metavar="X,Y,SIZE",
        help="pan and zoom: the centre and the size, in half-sizes of the whole (default: %(default)s)",
    )
    options.add_output(parser, saves="the fixed points")
