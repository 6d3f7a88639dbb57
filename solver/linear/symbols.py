"""Which symbols an equation may have, as far as its gap and the signs of its terms tell."""

from collections.abc import Iterable

import numpy as np

from solver.errors import InputError
from solver.linear.bands import find_gap
from solver.linear.levels import levels_below
from solver.model.codes import MAX_LOBES, Code, Symbol, check_numbers, number
from solver.model.equation import Equation


def cell_levels(equation: Equation, well: int = 1) -> int:
    """L, the number of linear levels below ω in the cell of a code's `well`-th symbol."""
    return levels_below(equation, well, find_gap(equation).index)


def symbol_numbers(equation: Equation, well: int = 1) -> range:
    """The positive ones of that cell. Raises `BandError` if ω is in no gap."""
    L = cell_levels(equation, well)
    return range(1 if equation.repels else L + 1, (MAX_LOBES if equation.attracts else L) + 1)


def check_alphabet(code: Iterable[Symbol], equation: Equation, field: str = "code") -> None:
    """Raise `InputError` if a symbol's number is not one of those."""
    index = find_gap(equation).index
    if equation.alike:
        check_numbers(
            code, symbol_numbers(equation), f"gap {index}" if index else "the semi-infinite gap", field
        )
        return
    for well, symbol in enumerate(code, start=1):
        if symbol and abs(number(symbol)) not in (numbers := symbol_numbers(equation, well)):
            held = (
                f"0 and ±{numbers[0]}" + f" to ±{numbers[-1]}" * (len(numbers) > 1) if numbers else "only 0"
            )
            raise InputError(
                f"symbol {symbol} (place {well} of the code) is not in the alphabet of cell"
                f" {equation.first_cell + well - 1}, which holds {held} at this ω: change ω, the code or"
                " its first cell (--at)"
                + ", or widen the cells with --period"
                * (not np.ptp(equation.medium.survey.U)),
                field,
            )


def simplest_code(equation: Equation) -> Code:
    """1 if the middle of a cell repels, and L + 1 if it attracts."""
    if not equation.attracts:
        return (1,)
    middle = equation.medium.g(np.array([equation.well(1)]))[0]
    return (
        (1,) if (middle or equation.quintic) > 0 and cell_levels(equation) else (cell_levels(equation) + 1,)
    )
