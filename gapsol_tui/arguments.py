"""A problem as the command-line arguments that name it. Defaults are left out, but for ω, A and the code."""

from collections.abc import Iterable

from gapsol_tui.naming import extra_terms
from solver.codes import format_code
from solver.equation import Equation
from solver.settings import Settings


def equation_arguments(equation: Equation) -> list[str]:
    terms = (word for name, text in extra_terms(equation).items() for word in (f"--{name}", text))
    return ["--omega", repr(equation.omega), "-A", repr(equation.A), *terms]


def soliton_arguments(equation: Equation, code: Iterable[int], settings: Settings | None = None) -> list[str]:
    arguments, defaults = [*equation_arguments(equation), "--code", format_code(code)], Settings()
    for name, flag in _FLAGS.items():
        if (value := getattr(settings or defaults, name)) != getattr(defaults, name):
            arguments += [flag, "auto" if value is None else str(value)]
    return arguments


_FLAGS = {
    "M": "-M",
    "K": "-K",
    "psi_inf": "--psi-inf",
    "digits": "--digits",
    "method": "--method",
    "step": "--step",
}
