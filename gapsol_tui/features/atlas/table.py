"""Fates as rows of text."""

import re
from collections.abc import Sequence

from gapsol_tui.text import naming
from solver import files
from solver.analyses.atlas import Charting, Fate
from solver.model import Equation


def lattice_words(equation: Equation, charting: Charting) -> str:
    """What all the fates share."""
    words = naming.parameters(equation).partition(", ")[2]
    if not charting.axis:
        return f"{words}, from ω = {equation.omega}"
    name, values = charting.axis
    return re.sub(rf"(?<![^ ]){name} = [^,]+", f"{name} = {values}", words, count=1)


def table_lines(fates: Sequence[Fate], charting: Charting, longest: int = 24) -> list[str]:
    """The heading, and a line for each. Codes of more than `longest` symbols are shortened."""
    axis = [charting.axis[0]] if charting.axis else []
    rows = [[*axis, "code", "end", "ω", "partner", "shift", *["stable for ω"] * charting.stability]]
    for fate in fates:
        omega = "" if fate.omega is None else "≈ " * (not fate.located) + files.number_text(fate.omega)
        code, partner = (naming.short_code(each or (), longest) for each in (fate.code, fate.partner))
        values = (f"{fate.equation.values[name]:.8g}" for name in axis)
        shift = "" if fate.shift is None else str(fate.shift)
        rows.append(
            [*values, code, fate.kind, omega, partner, shift, *[files.stable_text(fate)] * charting.stability]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
