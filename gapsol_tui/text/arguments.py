"""A problem as the command-line arguments that name it. Defaults are left out, but for ω, A and the code."""

from collections.abc import Iterable
from dataclasses import fields

from gapsol_tui.text.naming import depth_form
from solver.model import TERMS, Equation, Settings, Symbol, format_code


def equation_arguments(equation: Equation) -> list[str]:
    terms = (word for name, text in equation.extra_terms.items() for word in (f"--{name}", text))
    return ["--omega", repr(equation.omega), "-A", repr(equation.A), *terms]


def soliton_arguments(
    equation: Equation, code: Iterable[Symbol], settings: Settings | None = None
) -> list[str]:
    arguments, defaults = [*equation_arguments(equation), "--code", format_code(code)], Settings()
    for name in (each.name for each in fields(Settings)):
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        if (value := getattr(settings or defaults, name)) != getattr(defaults, name):
            arguments += [flag, "auto" if value is None else str(value)]
    return arguments


def overlay_argument(equation: Equation, code: Iterable[Symbol], base: Equation) -> str:
    """The value of `solve --with` for a soliton that is laid over one of `base`."""
    ours, theirs = ({"omega": repr(of.omega), "A": repr(of.A)} for of in (equation, base))
    for term in TERMS:
        ours[term.name], theirs[term.name] = term.text(equation) or "0", term.text(base) or "0"
    changes = (f"{name}={text}" for name, text in ours.items() if text != theirs[name])
    return " ".join([format_code(code), *changes])


def in_depth_form(arguments: list[str]) -> list[str]:
    """A command whose first options are `equation_arguments`, with μ and V₀ in their place."""
    if arguments[1:2] != ["--omega"]:
        return arguments
    mu, V0 = depth_form(Equation(arguments[2], arguments[4]))
    return [arguments[0], "--mu", repr(mu), "--V0", repr(V0), *arguments[5:]]
