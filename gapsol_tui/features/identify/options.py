"""The options of `gapsol identify`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.analyses.identify import DEFAULT_TOLERANCE, parse_tolerance

EXAMPLES = ("pair.csv", "profile.dat --omega 4 -A -10", "run.npz --columns grid,u --mu 4 --V0 6 --json")


@dataclass(frozen=True)
class IdentifyOptions(Options):
    GROUP = ("the profile",)
    columns: str | None = option(
        None,
        "the columns or variables of x, ψ and perhaps ψ', by name or by number from 1;"
        " y:2 is column 2 of the matrix y",
        "LIST",
        parse=str,
    )
    tolerance: float = option(
        DEFAULT_TOLERANCE,
        "the largest misfit beyond noise in a well, relative to the peak (default: %(default)s)",
        "X",
        parse=parse_tolerance,
    )


def add_options(parser: ArgumentParser) -> None:
    IdentifyOptions.add_flags(parser)(
        "file",
        metavar="FILE",
        help="x, ψ and perhaps ψ' as text, JSON, NumPy, .mat, HDF5, Grace or Fortran records;"
        " an export brings its own parameters",
    )
    options.add_equation(parser)
    options.add_output(parser)
