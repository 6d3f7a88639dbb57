"""The options of `gapsol sweep`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.figure_options import FigureOptions
from gapsol_tui.cli.record import Options, option
from solver.analyses.stability import DEFAULT_THRESHOLD

EXAMPLES = (
    "--omega 1.5 -A -3 --max-length 2",
    "--omega 0:1.8:200 -A -3 --max-length 3 --stability -o out.jsonl",
    "--omega 1 -A -3:-10:50 --code 1 --code 1,-1 --dry-run",
    "-U '-5 cos 2x + b sin 4x' --set b=0:1.5:4 --code 1,-1",
    "--omega 0 -A -6 -W '-2*exp(-x^2)' --at -1:2",
    "-o out.jsonl --export out.csv",
)


@dataclass(frozen=True)
class SweepOptions(Options):
    """A sweep's file, and how it is looked at."""

    GROUP = ("output",)
    file: str | None = option(
        None,
        "the sweep's .jsonl file; only what it lacks is solved (default: print a table)",
        "FILE",
        parse=str,
        flag="-o",
    )
    filter: str = option(
        "", "export or print only such rows, like 'stable omega>1'", "FILTER", flag="--where"
    )
    map: bool = option(False)
    sort: str = option("ω")
    descending: bool = option(False)


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser)
    add = parser.add_argument_group(
        "the cases",
        "--omega, -A, --mu, --V0 and the value of --set may each be a range\n"
        "START:STOP:COUNT, and --at a range FIRST:LAST.",
    ).add_argument
    add(
        "--max-length",
        metavar="M",
        help="one code of each class of up to M wells, in the alphabet of each point",
    )
    add("--code", action="append", help="or this code; it may repeat (default: the simplest at each point)")
    add("--codes", metavar="FILE", help="or the codes in this file, one on each line or a JSON list of lists")
    add("--stability", action="store_true", help="give each soliton its verdict")
    add("--threshold", metavar="X", help=f"the slowest growth that counts (default: {DEFAULT_THRESHOLD})")
    add("--prove", action="store_true", help="prove each soliton, also those that the file has already")
    options.add_settings(parser)
    add = options.add_work(parser)
    add("--dry-run", action="store_true", help="only count the cases, and estimate the time")
    add = SweepOptions.add_flags(parser)
    add(
        "--export",
        metavar="FILE",
        help="save that file as a table (.csv, .dat, .mat, or - to print it) or a map (.png, .svg, .pdf)",
    )
    add("--force", action="store_true", help="overwrite the file of --export without asking")
    add("--json", action="store_true", help="print the counts as one JSON object")
    FigureOptions.add_flags(parser)
