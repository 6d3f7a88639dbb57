"""Grace's projects and data files: sets of points, each ended by `&`, among commands that start with @."""

import re

import numpy as np

from solver.files.readers.columns import Column, choose, is_slope, roles_of
from solver.files.readers.other_columns import Reading, combined, has_hump
from solver.files.readers.table import read_table
from solver.files.readers.text import from_text

_COMMAND = re.compile(r"""\s*["']?[@&]""")
_END = re.compile(r"""[\s"']*(?:&[\s"',;]*$|@\s*target\s+(g\d+\.s\d+))""", re.IGNORECASE)
_LEGEND = re.compile(r'\s*@\s*(?:with (g\d+)|(s\d+) legend\s+"(.*)")', re.IGNORECASE)


def is_grace(lines: list[str]) -> bool:
    return any(_END.match(line) for line in lines if "&" in line or "@" in line)


def from_grace(lines: list[str], wanted: str | None) -> Reading:
    """The sets stand side by side, so that the second has the columns 3 and 4."""
    sets, legends = _sets(lines), _legends(lines)
    if len(sets) < 2:
        return from_text(sets[0][1] if sets else [], wanted)
    tables = [read_table(rows) for _, rows in sets]
    given = [legends.get(target, "") for target, _ in sets]
    if "psi" not in roles_of(given):
        given = _guessed([table.matrix().real.T for table in tables], given)
    names = [n for t, name in zip(tables, given, strict=True) for n in ("x", name, *[""] * (t.width - 2))]
    cells = [(table, k) for table in tables for k in range(table.width)]

    def column(k: int) -> Column:
        table, place = cells[k]
        return table.column(place)

    return combined(names, column, choose(names, column, wanted), chosen=wanted is not None)


def _sets(lines: list[str]) -> list[tuple[str, list[str]]]:
    """Each set's target, and its lines. Blank ones before them keep their numbers."""
    sets, start, target = list[tuple[str, list[str]]](), 0, ""
    for place, line in enumerate([*lines, "&"]):
        if end := _END.match(line):
            rows = ["" if _COMMAND.match(row) else row for row in lines[start:place]]
            if any(re.match(r"""[\s"'+−.-]*\d""", row) for row in rows):
                sets.append((target or f"g0.s{len(sets)}", [""] * start + rows + [""]))
            start, target = place, (end[1] or "").lower()
    return sets


def _legends(lines: list[str]) -> dict[str, str]:
    r"""In Grace's symbol font, which \x starts, y is ψ and f is φ."""
    legends, graph = {}, "g0"
    for found in filter(None, map(_LEGEND.match, lines)):
        graph = found[1] or graph
        if found[2]:
            text = re.sub(r"(?:\\x|\\f\{Symbol\})([yYf])", lambda m: "φ" if m[1] == "f" else "ψ", found[3])
            legends[f"{graph}.{found[2]}".lower()] = re.sub(r"\\f\{.*?\}|\\[\dsSN]", "", text)
    return legends


def _guessed(sets: list[Column], given: list[str]) -> list[str]:
    """A set with a hump is ψ, unless it is the slope of another or its legend says what it is."""
    names = []
    for (x, y, *_), name, kind in zip(sets, given, roles_of(given), strict=True):
        slope = any(np.array_equal(x, other[0]) and is_slope(x, other[1], y) for other in sets)
        names.append(name if kind or not has_hump(y) else "ψ'" if slope else "ψ")
    return names
