"""The options that mean the same in every command.

Values stay text until the solver's own classes read them, so that the command line, the explorer and the
library share one set of limits and messages, and 0.7 stays exactly 0.7.
"""

from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import NamedTuple

from gapsol_tui.cli.record import Options, option
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.text.naming import depth_form
from solver.errors import InputError
from solver.model import (
    DEFAULT_DIGITS,
    DEFAULT_PSI_INF,
    DEFAULT_STEP,
    MAX_DEPTH,
    MAX_DIGITS,
    METHODS,
    PARAMETERS,
    TERMS,
    Code,
    Equation,
    Settings,
    parse_code,
    parse_word,
)

_DEFAULT = Equation(omega=1, A=-3)


class Request(NamedTuple):
    """The soliton that a command line asks for."""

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


def problem(arguments: Namespace) -> Request:
    return Request(equation(arguments), parse_code(arguments.code), settings(arguments))


@dataclass(frozen=True)
class BackgroundOptions(Options):
    """What `state_problem` reads, beside the options of `add_problem`."""

    GROUP = ("other bounded states (zeros at the code's ends count)",)
    periodic: bool = option(False, "repeat the code for ever: a nonlinear Bloch wave")
    left: Code | None = option(
        None,
        "a wall: symbols that repeat for ever before the code (default: 0)",
        "BLOCK",
        parse=lambda block: parse_word(block, "left"),
    )
    right: Code | None = option(
        None,
        "and those that repeat after it (default: 0)",
        "BLOCK",
        parse=lambda block: parse_word(block, "right"),
    )

    @property
    def backgrounds(self) -> Backgrounds:
        return Backgrounds(self.left or (0,), self.right or (0,), self.periodic)


add_backgrounds = BackgroundOptions.add_flags


def state_problem(arguments: Namespace) -> tuple[Request, Backgrounds | None]:
    """The problem and, unless it is a soliton's, its backgrounds."""
    blocks = _given(arguments, "left", "right")
    if not (blocks or arguments.periodic):
        return problem(arguments), None
    flag = f"--{next(iter(blocks), 'periodic')}"
    if blocks and arguments.periodic:
        raise InputError(f"a periodic code is its own background: give --periodic or {flag}, not both")
    chosen = settings(arguments)
    # A value that was typed is text, and a default is not.
    for given, other, reason in (
        (chosen.M, "-M", "the wells round the code are chosen to give the digits"),
        (chosen.K, "-K", "the wells round the code are chosen to give the digits"),
        (isinstance(arguments.psi_inf, str), "--psi-inf", "it sets the brackets, which only a soliton has"),
        (chosen.digits is None, "--digits auto", "it parts the brackets, which only a soliton has"),
        (chosen.method == "paper", "--method paper", "the paper's algorithm finds solitons only"),
        (isinstance(arguments.step, str), "--step", "the paper's algorithm finds solitons only"),
        (getattr(arguments, "verify", False), "--verify", "to check a state, compare it at more --digits"),
    ):
        if given:
            raise InputError(f"{other} does not go with {flag} ({reason}): leave it out")
    backgrounds = BackgroundOptions.from_arguments(arguments).backgrounds
    return Request(equation(arguments), parse_word(arguments.code), chosen), backgrounds


def add_equation(parser: ArgumentParser, omega_optional: bool = False) -> None:
    """The options that `equation` reads. With `omega_optional`, the command asks `omega_given`."""
    add = parser.add_argument_group(
        "the equation", "ψ'' + (ω − U)ψ − gψ³ − qψ⁵ = 0, with U = A cos 2x + harmonics"
    ).add_argument
    default = "optional" if omega_optional else f"default: {_DEFAULT.omega}"
    add("--omega", metavar="X", help=f"the frequency ω, in a gap ({default})")
    add("-A", metavar="X", help=f"the lattice's depth, with |A| up to {MAX_DEPTH} (default: {_DEFAULT.A})")
    for term in TERMS:
        text, action = (
            f"{term.help} (default: {term.plain or 'none'})",
            "append" if term.flag == "--set" else "store",
        )
        add(term.flag, dest=term.name, action=action, metavar=term.metavar, help=text)
    add("--V0", metavar="X", help="instead of -A: the lattice is V₀ sin²x, so A = −V₀/2")
    add("--mu", metavar="X", help="instead of --omega: the chemical potential μ, so ω = μ − V₀/2")


def omega_given(arguments: Namespace) -> bool:
    """Whether the user gave ω, or μ."""
    return bool(_given(arguments, "omega", "mu"))


def depth_given(arguments: Namespace) -> bool:
    """Whether the user thinks in μ and V₀."""
    return bool(_given(arguments, "mu", "V0"))


def equation_given(arguments: Namespace) -> bool:
    """Whether the user gave any option of the equation."""
    return bool(_given(arguments, *PARAMETERS, "mu", "V0"))


def equation(arguments: Namespace, base: Equation | None = None) -> Equation:
    """The equation of the options. Those not given are as in `base`, or else have their defaults."""
    base = base or _DEFAULT
    terms = base.terms | _given(arguments, *base.terms)
    plain, depth = _given(arguments, "omega", "A"), _given(arguments, "mu", "V0")
    if plain and depth:
        raise InputError(
            f"{'--omega' if 'omega' in plain else '-A'} and --{next(iter(depth))} belong to two forms of the "
            "equation: give --omega and -A, or --mu and --V0 (ω = μ − V₀/2, A = −V₀/2)"
        )
    if depth:
        return Equation.from_depth(**(depth_form(base)._asdict() | depth), **terms)
    return Equation(plain.get("omega", base.omega), plain.get("A", base.A), **terms)


def _given(arguments: Namespace, *names: str) -> dict[str, str]:
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}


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
    return Settings(**{each.name: getattr(arguments, each.name) for each in fields(Settings)})


def add_output(parser: ArgumentParser, saves: str | None = None) -> Callable[..., Action]:
    """`--json` and, if a command `saves`, what `destination` reads. Returns the group's `add_argument`."""
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of text")
    if saves:
        add(
            "-o",
            dest="output",
            metavar="FILE",
            help=f"also save {saves} (.csv, .dat, .json, .mat, .npz) or a figure (.png, .svg, .pdf); "
            "- writes the .dat to standard output",
        )
        add("--force", action="store_true", help="overwrite FILE without asking")
    return add
