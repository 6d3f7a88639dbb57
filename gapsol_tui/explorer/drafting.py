"""The worker's job that reads an equation while it is typed. A formula can take seconds to check."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from gapsol_tui.explorer.fields import names_in, suited, without_unused
from gapsol_tui.explorer.gaps import Bands, across, ends_as_bands
from gapsol_tui.explorer.state import Problem
from gapsol_tui.plots.lattice import Landscape, landscape
from solver import files, formula, linear
from solver.errors import BandError, InputError
from solver.model import TERMS, Equation


class Draft(NamedTuple):
    """An equation with ω in a gap, and the nearest code that suits it."""

    problem: Problem
    bands: Bands
    notes: list[str]


class Mistake(NamedTuple):
    message: str
    field: str | None
    caret: str


def draft(
    values: Mapping[str, Any], omega_typed: bool, last: Problem
) -> Iterator[Landscape | Draft | Mistake]:
    """The lattice's picture, the same with its bands, and then a `Draft` or a `Mistake`.

    `values` has omega, A and `TERMS`, and a table's `file` and `columns`. An ω that was not typed gives way
    to a lattice in which it is in no gap.
    """
    try:
        equation, notes = _equation(values)
        yield landscape(equation, bands=False)
        spectrum = linear.spectrum(equation)
        gaps = [spectrum.gap(0)] * (not equation.repels) + [gap for gap in spectrum.gaps if not gap.closed]
        if gaps and not (omega_typed or equation.medium.W or _in_gap(equation)):
            notes.append(f"ω = {equation.omega} is in no gap here, so it is moved")
            equation = equation.at(across(gaps[0], equation, 2, 5))
        yield landscape(equation)
        with ends_as_bands():
            linear.find_gap(equation)
        problem = replace(last, equation=equation)
        if equation != last.equation:
            problem = suited(problem, letters=False)
        yield Draft(problem, Bands.of(equation), notes)
    except InputError as error:
        message = re.sub(r"--(?:U-)?(\w+)", r"the field \1", str(error).replace("--set ", "--set, as "))
        yield Mistake(message, error.field, error.caret() if isinstance(error, formula.FormulaError) else "")


def _in_gap(equation: Equation) -> bool:
    try:
        return bool(linear.find_gap(equation))
    except BandError:
        return False


def _equation(values: Mapping[str, Any]) -> tuple[Equation, list[str]]:
    """What belonged only to the lattice before is left out: its harmonics, parameters and A."""
    notes: list[str] = []
    if values["file"]:
        table, notes = files.read_lattice(values["file"], values["columns"] or None)
        values = {**values, "U": table}
    terms = without_unused({term.name: values[term.name] or None for term in TERMS})
    if not values["period"]:
        terms["period"] = None
    if terms["U"]:
        terms["harmonics"] = ()
    A = values["A"] or None if "A" in names_in(terms) or not terms["U"] else None
    return Equation(values["omega"], A, **terms), notes
