"""The parameters that a branch can vary, and its targets."""

from collections.abc import Iterable

from solver.errors import InputError
from solver.model.equation import Equation
from solver.numbers.parsing import Exact, Number, parse_number, quoted

_KEYS = (
    "branch point norm energy kind code cell located verdict threshold growth_rate growth_below "
    "real_at_least eigenvalues modes re im error krein"
)
"""A point is stored with these, and with the parameter under its own name."""


def parameter_values(equation: Equation) -> dict[str, Exact]:
    """All that can be varied, by name."""
    values = {name: value for name, value in equation.values.items() if name != "A" or equation.uses_A}
    terms = ("quintic", "saturation", "kinetic")
    return values | {name: getattr(equation, name) for name in terms if name not in values}


def changed(equation: Equation, parameter: str, value: Number) -> Equation:
    """The equation at another value of the parameter. Raises `InputError` if there is none."""
    if parameter in equation.values:
        return equation.at(**{parameter: value})
    terms = equation.terms
    terms[parameter] = value
    return Equation(equation.omega, equation.A, **terms)


def unit_of(equation: Equation, parameter: str) -> float | None:
    """The unit of energy, for ω and for the A of cosines. That of any other parameter is not known."""
    is_energy = parameter == "omega" or (
        parameter == "A" and not (equation.U or equation.W) and isinstance(equation.g, tuple)
    )
    return (1.0 if equation.has_cosine_lattice else equation.medium.energy) if is_energy else None


def branch_targets(equation: Equation, parameter: str, targets: Iterable[Number]) -> list[float]:
    """One target, or two round the start in increasing order. Raises `InputError` for anything else."""
    values = parameter_values(equation)
    if parameter not in values:
        raise InputError(
            f"this equation has no parameter {quoted(parameter)}: vary one of {', '.join(values)}", "vary"
        )
    if parameter in _KEYS.split():
        raise InputError(
            f"a branch's points have their own {quoted(parameter)}: rename the parameter", "vary"
        )
    start, unit = values[parameter], unit_of(equation, parameter)
    name = "ω" if parameter == "omega" else parameter
    checked = sorted(parse_number(to, "to", f"the target {name}") for to in targets)
    for target in checked:
        if parameter == "A" and unit:
            equation.at(A=target)
        if parameter == "saturation":
            changed(equation, parameter, target)
        if abs(target - start) <= 1e-9 * ((unit or 0) + abs(start)):
            raise InputError(f"the target {target} is where the branch starts: take another", "to")
    if len(checked) > 2 or (len(checked) == 2 and not checked[0] < start < checked[1]):
        raise InputError("give one target, or two that lie on either side of the start", "to")
    return [float(target) for target in checked]
