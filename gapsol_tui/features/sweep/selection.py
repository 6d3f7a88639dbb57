"""The rows of an open sweep: filtered, sorted, and with one of them chosen."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

from gapsol_tui.features.sweep.gaps import Gaps
from gapsol_tui.features.sweep.plot import CaseMap, axis_of, case_map
from solver.model import Code, code_order
from solver.sweep import Row, parse_filter

COLUMNS: dict[str, Callable[[Row], Any]] = {
    "ω": lambda row: row.omega,
    "A": lambda row: row.A,
    "code": lambda row: code_order(row.code),
    "N": lambda row: (row.norm is None, row.norm),
    "E": lambda row: (row.energy is None, row.energy),
    "outcome": lambda row: row.outcome,
    "rate": lambda row: (row.growth_rate is None, row.growth_rate),
}
HEADINGS = {name: name for name in COLUMNS} | {"N": "norm", "E": "energy", "rate": "growth rate"}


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
        if (row := self.chosen) and not (
            self._case_map and (self._case_map.axis == "A" or self._case_map.held == row.A)
        ):
            self._case_map = case_map(self.shown, axis_of(self.rows), row.A, self._gaps)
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

    def move_in_A(self, step: int) -> None:
        """To the likest case at the next A."""
        if row := self.chosen:
            beyond = (other for other in self.shown if (other.A - row.A) * step > 0)
            self._choose(
                min(
                    beyond,
                    key=lambda o: (abs(o.A - row.A), o.code != row.code, abs(o.omega - row.omega)),
                    default=row,
                )
            )

    def _order(self, shown: list[Row]) -> None:
        chosen, self.shown, self._case_map = self.chosen if self.cursor else None, shown, None
        shown.sort(key=COLUMNS[self.column], reverse=self.descending)
        self._choose(chosen)

    def _choose(self, row: Row | None) -> None:
        self.cursor = next((k for k, other in enumerate(self.shown) if other is row), 0) if row else 0
