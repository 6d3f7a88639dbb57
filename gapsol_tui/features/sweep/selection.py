"""The rows of an open sweep: filtered, sorted, and with one of them chosen."""

from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from gapsol_tui.features.sweep.gaps import Gaps
from gapsol_tui.features.sweep.plot import CaseMap, axis_of, case_map, held_at
from solver.model import Code, code_order
from solver.sweep import Row, parse_filter

COLUMNS: dict[str, Callable[[Row], Any]] = {
    "ω": lambda row: row.omega,
    "A": lambda row: row.A,
    "set": lambda row: row.parameters,
    "code": lambda row: code_order(row.code),
    "N": lambda row: (row.norm is None, row.norm),
    "E": lambda row: (row.energy is None, row.energy),
    "outcome": lambda row: row.outcome,
    "rate": lambda row: (row.growth_rate is None, row.growth_rate),
}
HEADINGS = {name: name for name in COLUMNS} | {
    "set": "parameters",
    "N": "norm",
    "E": "energy",
    "rate": "growth rate",
}


class Survey:
    """The chosen row stays chosen as rows arrive or are filtered, unless it is the first."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.shown: list[Row] = []
        self.column, self.descending, self.filter = "ω", False, ""
        self.cursor = 0
        self._gaps: Gaps = {}
        self._case_map: CaseMap | None = None

    @property
    def chosen(self) -> Row | None:
        return self.shown[self.cursor] if self.shown else None

    @property
    def columns(self) -> list[str]:
        """Those that say something. A is 0 where no formula has it."""
        first = self.rows[:1]
        used = {
            "set": any(row.parameters for row in first),
            "A": not first or any(row.A for row in self.rows),
        }
        return [name for name in COLUMNS if used.get(name, True) or name == self.column]

    def add(self, rows: list[Row], fresh: bool, gaps: Gaps) -> None:
        if fresh:
            self.rows, self.shown, self.cursor, self._gaps = [], [], 0, {}
        self._gaps |= gaps
        self.rows += rows
        self._order([*self.shown, *filter(parse_filter(self.filter), rows)])

    def narrow(self, text: str) -> None:
        """Raises `InputError` for a filter that cannot be read."""
        self._order(list(filter(parse_filter(text), self.rows)))
        self.filter = text.strip()

    def sort(self, column: str, descending: bool) -> None:
        """Rows that tie keep the order that they had. The first row is then chosen."""
        self.column, self.descending = column, descending
        self._order(self.shown[:])
        self.cursor = 0

    def move(self, rows: int) -> None:
        self.cursor = max(min(self.cursor + rows, len(self.shown) - 1), 0)

    @property
    def case_map(self) -> CaseMap | None:
        """The map that holds the chosen row."""
        found = self._case_map
        if (row := self.chosen) and not (found and found.held == held_at(row, found.axis)):
            axis = axis_of(self.rows)
            self._case_map = case_map(self.shown, axis, held_at(row, axis), self._gaps)
        return self._case_map

    def move_on_map(self, along: int, down: int) -> None:
        if (row := self.chosen) and (found := self.case_map):
            codes = list(found.lines)
            line = found.lines[codes[max(min(codes.index(row.code) + down, len(codes) - 1), 0)]]
            place = bisect_left(line, found.place(row), key=found.place) + along
            self._choose(line[max(min(place, len(line) - 1), 0)])

    def choose_on_map(self, code: Code, place: float) -> None:
        """That code's case which is nearest to a value of the map's axis."""
        if (found := self.case_map) and code in found.lines:
            self._choose(min(found.lines[code], key=lambda row: abs(found.place(row) - place)))

    def move_in_lattice(self, step: int) -> None:
        """To the likest case at the next A, or the next values of the parameters."""
        if row := self.chosen:
            axis = axis_of(self.rows)
            names = list(held_at(row, axis)) or [axis]

            def place(other: Row) -> list[Decimal]:
                return [step * other.axes.get(name, Decimal(0)) for name in names]

            here = place(row)
            self._choose(
                min(
                    (other for other in self.shown if place(other) > here),
                    key=lambda o: (place(o), o.code != row.code, abs(o.axes[axis] - row.axes[axis])),
                    default=row,
                )
            )

    def _order(self, shown: list[Row]) -> None:
        chosen, self.shown, self._case_map = self.chosen if self.cursor else None, shown, None
        shown.sort(key=COLUMNS[self.column], reverse=self.descending)
        self._choose(chosen)

    def _choose(self, row: Row | None) -> None:
        self.cursor = next((k for k, other in enumerate(self.shown) if other is row), 0) if row else 0
