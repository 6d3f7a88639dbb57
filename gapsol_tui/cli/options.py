"""The options that mean the same in every command.

Values stay text until the solver's own classes read them, so that the command line, the explorer and the
library share one set of limits and messages, and 0.7 stays exactly 0.7.
"""

from argparse import ArgumentParser, Namespace
from typing import NamedTuple

from solver.codes import Code, parse_code
from solver.equation import MAX_DEPTH, Equation
from solver.settings import DEFAULT_DIGITS, DEFAULT_PSI_INF, DEFAULT_STEP, MAX_DIGITS, METHODS, Settings


class Problem(NamedTuple):
    """All that names one soliton."""

    equation: Equation
    code: Code
    settings: Settings


def add_problem(parser: ArgumentParser) -> None:
    """The options that `problem` reads."""
    add_equation(parser)
    parser.add_argument_group("the soliton").add_argument(
        "--code",
        default="1",
        help="a symbol for each well, from -n to n in gap n, like 1,0,-1 (default: %(default)s)",
    )
    add_settings(parser)


def problem(arguments: Namespace) -> Problem:
    return Problem(equation(arguments), parse_code(arguments.code), settings(arguments))


def add_equation(parser: ArgumentParser) -> None:
    """The options that `equation` reads."""
    add = parser.add_argument_group("the equation").add_argument
    add("--omega", default="1", metavar="X", help="the frequency ω, in a gap (default: %(default)s)")
    add(
        "-A",
        default="-3",
        metavar="X",
        help=f"the lattice is A cos 2x, with |A| up to {MAX_DEPTH} (default: %(default)s)",
    )


def equation(arguments: Namespace) -> Equation:
    return Equation(omega=arguments.omega, A=arguments.A)


def add_settings(parser: ArgumentParser) -> None:
    """The options that `settings` reads."""
    add = parser.add_argument_group("accuracy").add_argument
    add(
        "--digits",
        default=DEFAULT_DIGITS,
        metavar="N",
        help=f"correct digits wanted, up to {MAX_DIGITS}, or auto: enough to tell every bracket's ends apart "
        "(default: %(default)s)",
    )
    add("-M", metavar="N", help="empty wells before the code (default: auto, enough for the digits)")
    add("-K", metavar="N", help="empty wells after the code (default: auto)")
    add(
        "--psi-inf",
        default=DEFAULT_PSI_INF,
        metavar="X",
        help="the |ψ| that counts as a collapse, 1e2 to 1e12 (default: %(default).0f)",
    )
    add(
        "--method",
        default=METHODS[0],
        metavar="NAME",
        help="strips, or paper: Algorithm 1 as published, a slow cross-check (default: %(default)s)",
    )
    add(
        "--step",
        default=DEFAULT_STEP,
        metavar="X",
        help="the largest RK4 step of --method paper, 0.0002 to 0.1 (default: %(default)s)",
    )


def settings(arguments: Namespace) -> Settings:
    return Settings(
        M=arguments.M,
        K=arguments.K,
        psi_inf=arguments.psi_inf,
        digits=arguments.digits,
        method=arguments.method,
        step=arguments.step,
    )


def add_output(parser: ArgumentParser, saves: str | None = None) -> None:
    """`--json` and, for a command that `saves` something, the options that `destination` reads."""
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of text")
    if saves:
        add("-o", dest="output", metavar="FILE", help=f"also save {saves}")
        add("--force", action="store_true", help="overwrite FILE without asking")
