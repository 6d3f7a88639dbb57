"""The options of `gapsol identify`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options
from solver.analyses.identify import DEFAULT_TOLERANCE

EXAMPLES = ("pair.csv", "profile.dat --omega 4 -A -10", "run.npz --columns grid,u --mu 4 --V0 6 --json")


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the profile").add_argument
    add(
        "file",
        metavar="FILE",
        help="x, ψ and perhaps ψ' as text, .npy or .npz; an export of gapsol brings its own parameters",
    )
    add("--columns", metavar="LIST", help="those of x, ψ and perhaps ψ', by name or by number from 1")
    add(
        "--tolerance",
        default=DEFAULT_TOLERANCE,
        metavar="X",
        help="the largest misfit beyond noise in a well, relative to the peak (default: %(default)s)",
    )
    options.add_equation(parser)
    options.add_output(parser)
