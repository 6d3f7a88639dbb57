"""The options of `gapsol branch`."""

import re
from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.numbers import parse_number

EXAMPLES = (
    "--code 1,0,1 --to -0.73",
    "--to -1 --to 3 --with 1,1 --stability",
    "--to-A -10 -o branch.csv",
    "--g '1+b*cos(2*x)' --set b=0 --vary b --to 0.5",
)


@dataclass(frozen=True)
class BranchOptions(Options):
    GROUP = ("its parameter and its points",)

    parameter: str = option(
        "omega",
        "what changes: omega, A, quintic, saturation, kinetic or a formula's parameter (default: omega)",
        "NAME",
        parse=lambda name: "omega" if name == "ω" else str(name),
        flag="--vary",
    )
    to: tuple[float, ...] = option(
        (),
        parse=lambda text: tuple(parse_number(part, "to", "a target") for part in re.split(r"[,\s]+", text)),
        saved=False,
        hint="a target, or two on either side of the start, like -1,3; empty: both ways",
    )
    stability: bool = option(False, "give every point its verdict")
    eigenvalues: bool = option(False, "the same, and plot or tabulate the unstable eigenvalues")
    modes: bool = option(False, "the same, with the internal modes too (slow)")

    @property
    def spectrum(self) -> bool:
        return self.eigenvalues or self.modes

    @property
    def judged(self) -> bool:
        return self.stability or self.spectrum


def add_options(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group(
        "the branch (it ends at its target, or just short of a band)"
    ).add_argument
    add("--to", action="append", metavar="X", help="go towards this ω, or value of --vary; two: both ways")
    add("--to-mu", action="append", metavar="MU", help="or towards this μ = ω + V₀/2")
    add("--to-A", action="append", metavar="A", help="or towards this A, at a fixed ω")
    add("--with", action="append", dest="others", metavar="CODE", help="another code to overlay; may repeat")
    add = BranchOptions.add_flags(parser)
    add("--jobs", default="1", metavar="N", help="judge the points in so many processes (default: 1)")
    options.add_output(parser, saves="the points")
