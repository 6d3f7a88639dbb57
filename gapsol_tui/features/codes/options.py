"""The options of `gapsol codes`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option
from solver.model import MAX_SYMBOLS, gap_of_alphabet
from solver.numbers import parse_whole

EXAMPLES = (
    "--symbols 3 --max-length 4",
    "--symbols 5 --max-length 2 --json",
    "--omega -2 --g -1 --max-length 2",
)


@dataclass(frozen=True)
class CodesOptions(Options):
    GROUP = ("the codes",)
    symbols: int | None = option(
        None,
        "the alphabet's size, 2n + 1 in gap n (default: 3); or give an equation, for its own alphabets",
        "N",
        parse=lambda text: 2 * gap_of_alphabet(text) + 1,
    )
    max_length: int = option(
        3,
        "the most wells in a code (default: 3)",
        "M",
        parse=lambda text: parse_whole(text, "max-length", 1, MAX_SYMBOLS),
    )
    no_mirror: bool = option(False, "for a lattice that is not even: list mirror images too")


def add_options(parser: ArgumentParser) -> None:
    CodesOptions.add_flags(parser)
    options.add_equation(parser)
    options.add_output(parser)
