"""Which symbols an equation may have, as far as its gap and the signs of its terms tell."""

from collections.abc import Iterable

from solver.linear.bands import find_gap
from solver.model.codes import MAX_LOBES, Code, Symbol, check_numbers
from solver.model.equation import Equation


def symbol_numbers(equation: Equation) -> range:
    """The positive ones. Raises `BandError` if ω is in no gap."""
    L = find_gap(equation).index
    return range(1 if equation.repels else L + 1, (MAX_LOBES if equation.attracts else L) + 1)


def check_alphabet(code: Iterable[Symbol], equation: Equation, field: str = "code") -> None:
    """Raise `InputError` if a symbol's number is not one of those."""
    index = find_gap(equation).index
    check_numbers(code, symbol_numbers(equation), f"gap {index}" if index else "the semi-infinite gap", field)


def simplest_code(equation: Equation) -> Code:
    """1 if the middle of a cell repels, and L + 1 if it attracts."""
    if not equation.attracts:
        return (1,)
    survey = equation.medium.survey
    middle = survey.g[abs((survey.shares - float(equation.medium.cells.offset) + 0.5) % 1 - 0.5).argmin()]
    return (1,) if (middle or equation.quintic) > 0 else (find_gap(equation).index + 1,)
