"""A problem as the text of the parameter panel's fields, and back."""

from collections.abc import Mapping
from dataclasses import replace

from gapsol_tui.explorer.state import Problem
from solver.codes import check_alphabet, format_code, parse_code

LABELS = {
    "omega": "ω",
    "A": "A",
    "M": "M",
    "K": "K",
    "psi_inf": "ψ∞",
    "digits": "digits",
    "code": "code",
    "method": "method",
    "step": "step",
}
"""The fields in order, by the names that `InputError.field` uses."""

_EQUATION = ("omega", "A")
_SETTINGS = ("M", "K", "psi_inf", "digits", "method", "step")


def written(problem: Problem) -> dict[str, str]:
    equation, settings = problem.equation, problem.settings
    psi_inf = f"{settings.psi_inf.decimal.normalize():e}".replace("e+", "e")
    return {
        "omega": str(equation.omega),
        "A": str(equation.A),
        "M": str(settings.M or "auto"),
        "K": str(settings.K or "auto"),
        "psi_inf": psi_inf,
        "digits": str(settings.digits or "auto"),
        "code": format_code(problem.node) or "0",
        "method": settings.method,
        "step": str(settings.step),
    }


def read(texts: Mapping[str, str], problem: Problem) -> Problem:
    """`problem` with the fields that differ from it. Raises `InputError` for anything out of range."""
    # NumPy is loaded on the first edit, not for the first frame.
    from solver.bands import find_gap

    changed = {name: texts[name] for name, text in written(problem).items() if texts[name] != text}
    equation = replace(problem.equation, **{name: changed[name] for name in _EQUATION if name in changed})  # type: ignore[arg-type]
    settings = replace(problem.settings, **{name: changed[name] for name in _SETTINGS if name in changed})  # type: ignore[arg-type]
    gap = find_gap(equation)
    node = parse_code(changed["code"]) if "code" in changed else problem.node
    check_alphabet(node, gap.index)
    return Problem(equation, node, settings)
