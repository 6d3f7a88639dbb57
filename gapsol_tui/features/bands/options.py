"""The options of `gapsol bands`."""

from argparse import ArgumentParser
from dataclasses import dataclass

from gapsol_tui.cli import options
from gapsol_tui.cli.record import Options, option

EXAMPLES = ("-A -10", "--omega 4 -A -10 --json", "--V0 6", "--omega 4 -A -10 -o plane.pdf")


@dataclass(frozen=True)
class BandsOptions(Options):
    GROUP = ("the (ω, A) plane",)

    plane: str | None = option(
        None,
        "also map the coded regions over two ranges START:STOP:COUNT, like -4:10:141,-12:0:25; "
        "one range if the lattice has no A",
        "OMEGAS,AS",
        parse=str,
        saved=False,
    )


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser, omega_optional=True)
    BandsOptions.add_flags(parser)
    options.add_output(parser, saves="the gaps, or the regions of --plane")
