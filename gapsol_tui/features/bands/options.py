"""The options of `gapsol bands`."""

from argparse import ArgumentParser

from gapsol_tui.cli import options

EXAMPLES = ("-A -10", "--omega 4 -A -10 --json", "--V0 6", "--omega 4 -A -10 -o plane.pdf")


def add_options(parser: ArgumentParser) -> None:
    options.add_equation(parser, omega_optional=True)
    parser.add_argument_group("the (ω, A) plane").add_argument(
        "--plane",
        metavar="OMEGAS,AS",
        help="also map the coded regions over two ranges START:STOP:COUNT, like -4:10:141,-12:0:25",
    )
    options.add_output(parser, saves="the gaps, or the regions of --plane")
