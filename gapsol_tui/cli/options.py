"""The options that mean the same in every command.

Values stay text until the solver's own classes read them, so that the command line, the explorer and the
library share one set of limits and messages, and 0.7 stays exactly 0.7.
"""

import os
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from gapsol_tui.cli import streams
from gapsol_tui.cli.figure_options import FigureOptions
from gapsol_tui.cli.record import Options, option
from gapsol_tui.text.backgrounds import Backgrounds
from gapsol_tui.text.naming import depth_form
from solver import files, linear
from solver.errors import GapsolError, InputError
from solver.formula import Formula, Table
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

EQUATION_KEYS = (*PARAMETERS, "mu", "V0", "U_file", "U_columns")
_DEFAULT = Equation(omega=1, A=-3)
_told: set[tuple[str, str]] = set()
"""A command may read its equation more than once, and gives each note on a table once."""


class Request(NamedTuple):
    """The soliton that a command line asks for."""

    equation: Equation
    code: Code
    settings: Settings


def add_problem(parser: ArgumentParser) -> None:
    """The options that `problem` reads."""
    add_equation(parser)
    add = parser.add_argument_group("the soliton").add_argument
    add("--code", help="a symbol for each well, like 1,0,-1 (default: 1; in gap n with g < 0, n + 1)")
    add("--norm", metavar="N", help="instead of --omega: find the ω at which the soliton has this norm")
    add("--gap", metavar="N", help="the gap to find it in (default: the lowest that has the code's symbols)")
    add_settings(parser)


def problem(arguments: Namespace) -> Request:
    if _given(arguments, "norm", "gap"):
        from gapsol_tui.cli.norm import problem_at_norm  # It imports this module.

        return problem_at_norm(arguments)
    given = equation(arguments)
    return Request(given, _code(arguments, given, parse_code), settings(arguments))


def _code(arguments: Namespace, given: Equation, parse: Callable[[str], Code]) -> Code:
    if arguments.code is not None:
        return parse(arguments.code)
    try:
        return linear.simplest_code(given)
    except GapsolError:  # What is wrong with ω is told by whatever solves.
        return (1,)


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
        (arguments.norm is not None, "--norm", "it finds the ω of a soliton only"),
        (arguments.gap is not None, "--gap", "it belongs to --norm"),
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
    asked = equation(arguments)
    return Request(asked, _code(arguments, asked, parse_word), chosen), backgrounds


def add_equation(parser: ArgumentParser, omega_optional: bool = False) -> None:
    """The options that `equation` reads. With `omega_optional`, the command asks `omega_given`."""
    add = parser.add_argument_group(
        "the equation",
        "−aψ'' + (U + W)ψ + gψ³ + qψ⁵ = ωψ, by default with U = A cos 2x + harmonics.\n"
        "Put a formula in quotes, like -U '-5 cos 2x + b sin 4x' --set b=1.5.",
    ).add_argument
    default = "optional" if omega_optional else f"default: {_DEFAULT.omega}"
    add("--omega", metavar="X", help=f"the frequency ω, in a gap ({default})")
    add("-A", metavar="X", help=f"the lattice's depth, with |A| up to {MAX_DEPTH} (default: {_DEFAULT.A})")
    for term in TERMS:
        text = term.help + (f" (default: {term.plain})" if term.plain else "")
        action = "append" if term.name == "parameters" else "store"
        add(term.flag, dest=term.name, action=action, metavar=term.metavar, help=text)
    add("--U-file", metavar="FILE", help="instead of -U: one period of the lattice, as columns x and U")
    add("--U-columns", metavar="X,U", help="those columns, by name or by number from 1, if there are more")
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
    return bool(_given(arguments, *EQUATION_KEYS))


def equation(arguments: Namespace, base: Equation | None = None) -> Equation:
    """The equation of the options. Those not given are as in `base`, or else have their defaults."""
    base = base or _DEFAULT
    terms = _terms(arguments, base)
    plain, depth = _given(arguments, "omega", "A"), _given(arguments, "mu", "V0")
    if plain and depth:
        raise InputError(
            f"{'--omega' if 'omega' in plain else '-A'} and --{next(iter(depth))} belong to two forms of the "
            "equation: give --omega and -A, or --mu and --V0 (ω = μ − V₀/2, A = −V₀/2)"
        )
    if depth and terms["U"]:
        raise InputError(
            "--mu and --V0 belong to the lattice V₀ sin²x, which U replaces: give μ as --omega, "
            "and a formula's parameter like --set V0=6",
            "U",
        )
    if depth:
        return Equation.from_depth(**(depth_form(base)._asdict() | depth), **terms)
    omega = plain.get("omega", base.omega)
    if not terms["U"] or "A" in _names(terms):
        return Equation(omega, plain.get("A", base.A if base.uses_A else None), **terms)
    if "A" in plain:
        raise InputError(
            "-A would change nothing, since no formula has A: write A into U, or leave -A out", "A"
        )
    return Equation(omega, **terms)


def _terms(arguments: Namespace, base: Equation) -> dict[str, Any]:
    """A new table brings its own period. Of the parameters of `base`, those stay that a formula still has."""
    given: dict[str, Any] = _given(arguments, *base.terms)
    if table := _given(arguments, "U_file", "U_columns"):
        if "U_file" not in table:
            raise InputError("--U-columns chooses the columns of a table: give --U-file too", "U")
        if "U" in given:
            raise InputError("-U and --U-file each give the lattice: leave one of them out", "U")
        given["U"] = _table(table["U_file"], table.get("U_columns"))
    terms = base.terms | {term.name: term.parse(given[term.name]) for term in TERMS if term.name in given}
    if "U" in given and "period" not in given and any(isinstance(U, Table) for U in (terms["U"], base.U)):
        terms["period"] = None
    kept = [pair for pair in base.parameters if pair[0] in _names(terms)]
    return terms | {"parameters": [*kept, *(terms["parameters"] if "parameters" in given else ())]}


def _names(terms: dict[str, Any]) -> set[str]:
    return {name for value in terms.values() if isinstance(value, Formula) for name in value.names}


def _table(name: str, columns: str | None) -> Table:
    table, notes = files.read_lattice(os.path.expanduser(name), columns)
    for note in notes:
        if (name, note) not in _told:
            _told.add((name, note))
            streams.tell(f"in {name!r}: {note}")
    return table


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


def add_work(parser: ArgumentParser) -> Callable[..., Action]:
    """The options that say where to run. Returns their group's `add_argument`."""
    add = parser.add_argument_group("the work").add_argument
    add(
        "--jobs",
        metavar="N",
        help="local processes (default: the CPUs that Slurm, the affinity mask and a quota allow)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add("--scheduler-file", metavar="FILE", help="or on the one that wrote this file")
    return add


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
        FigureOptions.add_flags(parser)
    return add
