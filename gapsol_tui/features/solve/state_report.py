"""A periodic state or a wall for a person to read: the wells, a plot and the numbers."""

from __future__ import annotations

from collections.abc import Iterator

from gapsol_tui.features.solve import report
from gapsol_tui.features.solve.picture import Drawn
from gapsol_tui.features.solve.remarks import rough
from gapsol_tui.text.backgrounds import Backgrounds
from solver import files, solutions
from solver.files import number_text

_TABLE_DIGITS = 30
"""Beyond these, two numbers do not fit on a line."""


def state_report(state: solutions.BoundedState, drawn: Drawn, depth: bool) -> Iterator[str]:
    """The lines of `gapsol solve --periodic`, `--left` and `--right`."""
    backgrounds = Backgrounds(state.left, state.right, state.periodic)
    yield "At the centres of the wells"
    yield from _table(state)
    yield ""
    yield from report.plot(drawn)

    entries = {"gap": f"{state.L}, with symbols from -{state.L} to {state.L}"}
    norm, energy = state.shown("norm"), state.shown("energy")
    if norm is not None and energy is not None:
        entries["period"] = f"{len(state.code):,}π" if len(state.code) > 1 else "π"
        entries |= report.integrals(norm, energy, state.equation, depth, " a period")
    else:
        entries["norm N"] = "left out: a wall has no period"
    entries["settings"] = f"digits = {state.digits}"
    entries["relative error"] = (
        f"truncation {rough(state.error.truncation)}, rounding {rough(state.error.rounding)}"
    )
    name = backgrounds.name(state.code).capitalize()
    yield from report.summary(name, state.equation, depth, entries, [state.note] if state.note else [])


def _table(state: solutions.BoundedState) -> Iterator[str]:
    points = files.rows(state, ((point.x, point.psi, point.dpsi) for point in state.orbit))
    columns = 4 if state.digits <= _TABLE_DIGITS else 3
    yield from report.table(
        ("well", "symbol", "ψ", "ψ'")[:columns],
        list(enumerate(points, start=1 if state.periodic else 0)),
        lambda row: (str(row[0]), str(state.symbol(row[0])), *map(number_text, row[1][1:]))[:columns],
    )
