"""The options of `gapsol atlas`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.errors import InputError
from solver.model import Equation
from solver.numbers import Range, parse_range, parse_whole, quoted

EXAMPLES = (
    "-A -3 --max-length 3",
    "--code 1,0,1 --code 1,1 --stability -o diagram.pdf",
    "-A -3:-4:3 --code 1,1 -o map.pdf",
)
MOST_VALUES = 1000


@dataclass(frozen=True)
class AtlasOptions(Options):
    """`along` is the view's parameter with its range, like A=-3:-6:7."""

    GROUP = ("the codes", "-A or the value of one --set may be a range START:STOP:COUNT.")
    max_length: int = option(
        3,
        "one code of each class of up to M wells (default: 3)",
        "M",
        parse=lambda text: parse_whole(text, "max-length", 1, 40),
    )
    stability: bool = option(False, "also find where each is stable (slow)")
    along: str = option(
        "", hint="a parameter and its range, like A=-3:-6:7, for a map; empty: none", saved=False
    )

    def axis(self, equation: Equation) -> tuple[str, Range] | None:
        if not self.along:
            return None
        name, _, text = (part.strip() for part in self.along.partition("="))
        names = [name for name in equation.values if name != "omega" and (name != "A" or equation.uses_A)]
        if name not in names:
            raise InputError(f"{quoted(name)} is not one of this lattice's parameters: {', '.join(names)}")
        values = checked_range(text, name)
        for value in values.start, values.stop:
            equation.at(**{name: value})
        return name, values


def checked_range(text: str, name: str) -> Range:
    if not 2 <= (values := parse_range(text, name)).count <= MOST_VALUES:
        raise InputError(f"an atlas takes 2 to {MOST_VALUES:,} values of {name}, like -3:-6:7", name)
    return values


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser, omega_optional=True)
    add = AtlasOptions.add_flags(parser)
    parser.set_defaults(max_length=None)
    add("--code", action="append", help="or this code; it may repeat")
    add("--gap", metavar="N", help="the gap; 0 is the semi-infinite one (default: 1, or that of --omega)")
    options.add_work(parser)(
        "--file", metavar="FILE", help="keep the work in this .jsonl, and go on from what it has"
    )
    options.add_output(parser, saves="the table")(
        "--latex", action="store_true", help="print the table as LaTeX"
    )
