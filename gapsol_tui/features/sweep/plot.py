"""A sweep as a map: a line for each code, and a letter for each stretch of ω or A."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from rich.text import Text

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import cell_of
from gapsol_tui.plots.ticks import limits_of, plain_ticks
from gapsol_tui.text import naming
from solver.model import Code, code_order
from solver.sweep import Row

_SOLVED, _FAILED = (".", look.SOLITON), ("x", look.FAINT)
_WORST_FIRST = "EO?xS."


@dataclass(frozen=True)
class CaseMap:
    """The cases of each code, in the order of `axis`. Along ω, A is `held` at one value."""

    axis: str
    held: Decimal
    lines: dict[Code, list[Row]]
    limits: Limits

    def place(self, row: Row) -> float:
        return float(getattr(row, self.axis))


def axis_of(rows: Sequence[Row]) -> str:
    """ω, unless it has one value at each A: the sweep is then along A, at a fixed ω or μ."""
    seen: dict[Decimal, Decimal] = {}
    several = any(seen.setdefault(row.A, row.omega) != row.omega for row in rows)
    return "omega" if several or len(seen) < 2 else "A"


def case_map(rows: Sequence[Row], axis: str, held: Decimal) -> CaseMap:
    """With the axis ω, only the cases at A = `held`. Codes are in the order of the gallery."""
    lines: dict[Code, list[Row]] = {}
    for row in sorted(
        (row for row in rows if axis == "A" or held == row.A), key=lambda row: getattr(row, axis)
    ):
        lines.setdefault(row.code, []).append(row)
    ends = (float(getattr(line[end], axis)) for line in lines.values() for end in (0, -1))
    return CaseMap(axis, held, {code: lines[code] for code in sorted(lines, key=code_order)}, limits_of(ends))


def mark(row: Row) -> tuple[str, str]:
    return look.VERDICTS.get(row.verdict or "", _SOLVED if row.status == "ok" else _FAILED)


def map_plot(found: CaseMap, codes: Sequence[Code], cursor: Row | None, width: int) -> Text:
    """The lines of these codes over an axis. A cell of mixed cases shows the worst, in lower case."""
    names = [naming.short_code(code, 8) for code in codes]
    margin = min(max(map(len, names), default=0), width // 3) + 3
    columns = max(width - margin, 1)
    column = partial(cell_of, limits=found.limits, cells=columns)

    lines = []
    for code, name in zip(codes, names, strict=True):
        cells: dict[int, set[tuple[str, str]]] = {}
        for row in found.lines[code]:
            cells.setdefault(column(found.place(row)), set()).add(mark(row))
        at = column(found.place(cursor)) if cursor and cursor.code == code else None
        if len(name) > margin - 3:
            name = name[: max(margin - 4, 0)].rpartition(",")[0] + look.MORE
        line = Text(f"{' ' if at is None else look.POINTER}{name:>{margin - 3}} ", style="")
        line.append(look.Y_AXIS, look.FAINT)
        for k in range(columns):
            glyph, style = _cell(cells.get(k, ()))
            line.append(glyph, f"{style} {look.CURSOR}" if k == at else style)
        lines.append(line)
    rule, labels = [look.X_AXIS] * columns, "ω" if found.axis == "omega" else "A"
    for value, text in plain_ticks(found.limits, columns // 7):
        start = margin + column(value) - len(text) // 2
        if len(labels) < start and start + len(text) <= width:
            rule[column(value)], labels = look.X_TICK, labels.ljust(start) + text
    foot = Text(f"{look.CORNER.rjust(margin)}{''.join(rule)}\n{labels}", look.FAINT)
    return Text("\n", no_wrap=True).join([*lines, foot])


def map_legend(rows: Iterable[Row]) -> Text:
    names = {mark(row): row.verdict or ("solved" if row.status == "ok" else "failed") for row in rows}
    return Text("  ").join(
        Text.assemble(key, (f" {name}", look.FAINT)) for key, name in sorted(names.items())
    )


def _cell(marks: Iterable[tuple[str, str]]) -> tuple[str, str]:
    worst, *others = sorted(marks, key=lambda each: _WORST_FIRST.index(each[0])) or [(" ", "")]
    return (worst[0].lower(), worst[1]) if others else worst
