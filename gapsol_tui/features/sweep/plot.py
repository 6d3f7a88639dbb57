"""A sweep as a map: for each code, a letter for each stretch of one axis, or a bar if nothing varies."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import partial
from itertools import pairwise

from rich.text import Text

from gapsol_tui.features.sweep.gaps import Gaps, Part, parts_of
from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import cell_of
from gapsol_tui.plots.legend import in_words, legend, short_rate
from gapsol_tui.plots.ticks import limits_of, plain_ticks
from gapsol_tui.text import naming
from solver.files import number_text
from solver.model import Code, code_order
from solver.sweep import SET, Row

_SOLVED, _FAILED = (".", look.SOLITON), ("x", look.FAINT)
_WORST_FIRST = [
    *(look.VERDICTS[verdict] for verdict in ("exponential", "oscillatory", "undecided")),
    *(_FAILED, look.VERDICTS["stable"], _SOLVED),
]
_WORDS = 36
"""The columns for an outcome beside its bar."""


@dataclass(frozen=True)
class CaseMap:
    """The cases of each code, in the order of `axis`. The other axes but ω are `held` at one value."""

    axis: str
    held: dict[str, Decimal]
    lines: dict[Code, list[Row]]
    limits: Limits
    single: bool
    """Whether all the cases are at one point."""
    parts: list[Part]

    def place(self, row: Row) -> float:
        return float(row.axes[self.axis])

    def part(self, row: Row) -> int:
        return bisect_left(self.parts, self.place(row), key=lambda part: part.end)


def axis_of(rows: Sequence[Row]) -> str:
    """ω, unless it has one value in each lattice: then the first other axis that varies."""
    seen: dict[tuple[Decimal, ...], Decimal] = {}
    if any(seen.setdefault(row.point[1:], row.omega) != row.omega for row in rows) or len(seen) < 2:
        return "omega"
    _, *names = rows[0].axes
    return next((name for name, *values in zip(names, *seen, strict=False) if len({*values}) > 1), "A")


def axis_label(axis: str) -> str:
    return {"omega": "ω", "at": "cell"}.get(axis, axis.removeprefix(SET))


def held_at(row: Row, axis: str) -> dict[str, Decimal]:
    """What is fixed on the map through this row. Along A at a fixed μ, ω is not."""
    return {name: value for name, value in row.axes.items() if name not in ("omega", axis)}


def case_map(rows: Sequence[Row], axis: str, held: dict[str, Decimal], gaps: Gaps) -> CaseMap:
    """Only the cases with the `held` values. Codes are in the order of the gallery."""
    lines: dict[Code, list[Row]] = {}
    for row in sorted((row for row in rows if held_at(row, axis) == held), key=lambda row: row.axes[axis]):
        lines.setdefault(row.code, []).append(row)
    ends = {float(line[end].axes[axis]) for line in lines.values() for end in (0, -1)}
    ordered = {code: lines[code] for code in sorted(lines, key=code_order)}
    parts = parts_of((row for line in lines.values() for row in line), axis, gaps)
    return CaseMap(axis, held, ordered, limits_of(ends), len(ends) == 1, parts)


def mark(row: Row) -> tuple[str, str]:
    return look.VERDICTS.get(row.verdict or "", _SOLVED if row.status == "ok" else _FAILED)


def rate_bound(row: Row) -> str:
    """For an instability that is too slow to be resolved."""
    return (
        f"< {short_rate(row.threshold)}"
        if row.real_at_least and row.threshold and not row.growth_rate
        else ""
    )


def outcome_words(row: Row, outcome: str) -> str:
    rate = f", rate {number_text(Context(prec=3).plus(row.growth_rate))}" if row.growth_rate else ""
    return in_words(outcome, row.threshold) + (
        rate or (f", rate {bound}" if (bound := rate_bound(row)) else "")
    )


def map_margin(codes: Sequence[Code], width: int) -> int:
    """The columns left of the map, for the codes' names."""
    return min(max((len(naming.short_code(code, 8)) for code in codes), default=0), width // 3) + 3


def map_plot(found: CaseMap, codes: Sequence[Code], cursor: Row | None, width: int) -> Text:
    """The lines of these codes over an axis. A cell of mixed cases shows the worst, in lower case."""
    names = [naming.short_code(code, 8) for code in codes]
    margin = map_margin(codes, width)
    columns = max(width - margin, 1)
    column = partial(cell_of, limits=found.limits, cells=columns)
    borders = _borders([column(part.end) for part in found.parts[:-1]], columns)

    def column_of(row: Row) -> int:
        """No cell mixes two gaps."""
        part = found.part(row)
        return min(max(column(found.place(row)), borders[part] + 1), borders[part + 1] - 1)

    lines = []
    greatest = max(line[0].norm or 0 for line in found.lines.values()) or 1
    for code, name in zip(codes, names, strict=True):
        cells: dict[int, set[tuple[str, str]]] = {}
        for row in found.lines[code]:
            cells.setdefault(column_of(row), set()).add(mark(row))
        at = column_of(cursor) if cursor and cursor.code == code else None
        if len(name) > margin - 3:
            name = name[: max(margin - 4, 0)].rpartition(",")[0] + look.MORE
        line = Text(f"{' ' if at is None else look.POINTER}{name:>{margin - 3}} ", style="")
        line.append(look.Y_AXIS, look.FAINT)
        if found.single:
            line += _bar(found.lines[code][0], greatest, columns)
        else:
            for k in range(columns):
                glyph, style = (look.Y_AXIS, look.FAINT) if k in borders else _cell(cells.get(k, ()))
                line.append(glyph, f"{style} {look.CURSOR}" if k == at else style)
        lines.append(line)
    if found.single:
        return Text("\n", no_wrap=True).join(lines)
    rule, labels = [look.X_AXIS] * columns, axis_label(found.axis)
    for value, text in plain_ticks(found.limits, columns // 7):
        start = margin + column(value) - len(text) // 2
        if len(labels) < start and start + len(text) <= width:
            rule[column(value)], labels = look.X_TICK, labels.ljust(start) + text
    foot = Text(f"{look.CORNER.rjust(margin)}{''.join(rule)}\n{labels}", look.FAINT)
    if len(found.parts) > 1:
        rooms = [high - low - 1 for low, high in pairwise(borders)]
        titles = (
            (part.label if len(part.label) <= room else str(part.gap)).center(room)
            for part, room in zip(found.parts, rooms, strict=True)
        )
        foot.append(f"\n{'':{margin}}{look.Y_AXIS.join(titles)}")
    return Text("\n", no_wrap=True).join([*lines, foot])


def _borders(wanted: Sequence[int], columns: int) -> list[int]:
    """The columns between the gaps, and one beyond each end. Each gap keeps a column or more."""
    borders = [-1]
    for k, column in enumerate(wanted):
        borders.append(min(max(column, borders[-1] + 2), columns - 2 * (len(wanted) - k)))
    return [*borders, columns]


def map_legend(found: CaseMap, codes: Sequence[Code]) -> Text:
    if found.single:
        return legend([(look.BAND, look.FAINT, "a bar's length is the norm")])
    rows = {mark(row): row for code in codes for row in found.lines[code]}
    names = {
        key: in_words(row.verdict or ("solved" if row.status == "ok" else "failed"), row.threshold)
        for key, row in rows.items()
    }
    entries = [(*key, name) for key, name in sorted(names.items())]
    return legend(entries) + Text("  lower case: the worst of mixed cases" * (len(names) > 1), look.FAINT)


def _bar(row: Row, greatest: Decimal | int, columns: int) -> Text:
    """The outcome, and the norm as a length."""
    words = outcome_words(row, row.outcome)[: columns - 1]
    room = columns - _WORDS - 12
    bar = (
        f"{look.BAND * max(round(room * row.norm / greatest), 1)} {row.norm:.4g}"
        if row.norm and room > 0
        else ""
    )
    return Text(f" {words:<{_WORDS}} {bar}".rstrip(), mark(row)[1])


def _cell(marks: Iterable[tuple[str, str]]) -> tuple[str, str]:
    worst, *others = sorted(marks, key=_WORST_FIRST.index) or [(" ", "")]
    return (worst[0].lower(), worst[1]) if others else worst
