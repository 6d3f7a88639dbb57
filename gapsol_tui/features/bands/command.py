"""`gapsol bands`: the gaps of a lattice, and where ω lies among them."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.bands.figure import draw_plane
from gapsol_tui.features.bands.options import BandsOptions
from gapsol_tui.plots import figures
from gapsol_tui.text import naming
from solver import files, linear
from solver.analyses import islands, regions
from solver.errors import InputError
from solver.files import number_text
from solver.linear import Spectrum, locate, spectrum
from solver.model import MAX_DEPTH, Equation
from solver.numbers import Range, known, parse_range

_COLUMNS = ("A", "gap", "lower", "upper", "coded")
_MOST_ROWS = 1000
_PLACE = Decimal("1e-10")
"""The last decimal place of an edge that `EDGE_ERROR` leaves sure."""


class _Point(NamedTuple):
    """What is known at one ω."""

    place: str
    gap: int | None = None
    multiplier: Decimal | None = None
    coded: bool = False


def run(arguments: Namespace) -> int:
    equation, depth = options.equation(arguments), options.depth_given(arguments)
    plane = BandsOptions.from_arguments(arguments).plane
    ranges = _plane_ranges(plane, equation)
    target, bands = destination(arguments), spectrum(equation.A, equation.harmonics)
    point = _examined(equation) if options.omega_given(arguments) else None
    mapped = plane or (target and figures.is_figure(target.path))
    stretches = _mapped(equation, *ranges) if mapped else ()
    draw = partial(draw_plane, equation, bool(point), *ranges, stretches)
    header, records = _header(equation, bands, point), _gaps(equation, bands, depth)
    document, lines = header | {"gaps": records}, [*_report(equation, bands, point, depth)]
    if plane:
        records = _region_keys(stretches)
        header |= {"plane": ",".join(map(str, ranges))}
        document, lines = header | document | {"regions": records}, [*lines, "", *_region_lines(records)]
    columns = _COLUMNS if plane else tuple(records[0])
    dataset = files.Dataset(header, columns, [tuple(record.values()) for record in records], document)
    deliver(arguments, target, dataset, draw, lambda: lines)
    return 0


def _examined(equation: Equation) -> _Point:
    place = locate(equation)
    if isinstance(place, str):
        return _Point(place)
    evidence: islands.Evidence = computed(lambda: islands.evidence_steps(equation))
    lattice = linear.make_lattice(equation)
    multiplier = known(lattice.multiplier, abs(lattice.multiplier) * lattice.error, 12)
    return _Point(f"in gap {place.index}", place.index, multiplier or None, evidence.coded)


def _edge(omega: float, offset: float = 0.0) -> Decimal:
    return Decimal(omega - offset).quantize(_PLACE) + 0


def _header(equation: Equation, bands: Spectrum, point: _Point | None) -> dict[str, object]:
    lattice = {"A": equation.A, "harmonics": equation.harmonics, "g": equation.g, "quintic": equation.quintic}
    at_omega = {"omega": equation.omega, **point._asdict()} if point else {}
    return files.envelope("bands") | lattice | {"bottom": _edge(bands.bottom)} | at_omega


def _gaps(equation: Equation, bands: Spectrum, depth: bool) -> list[dict[str, files.Cell]]:
    records: list[dict[str, files.Cell]] = []
    for gap in bands.gaps:
        records.append(
            {"gap": gap.index, "lower": _edge(gap.lower), "upper": _edge(gap.upper), "closed": gap.closed}
        )
        if depth:
            records[-1] |= {
                "mu_lower": _edge(gap.lower, equation.A),
                "mu_upper": _edge(gap.upper, equation.A),
            }
    return records


def _report(equation: Equation, bands: Spectrum, point: _Point | None, depth: bool) -> Iterator[str]:
    name, offset = ("μ", equation.A) if depth else ("ω", 0.0)
    value, _, lattice = naming.parameters(equation, depth).partition(", ")
    rows = [("gap", f"lower {name}", f"upper {name}", "width", "symbols")]
    for gap in bands.gaps:
        edges = f"{_edge(gap.lower, offset):f}", f"{_edge(gap.upper, offset):f}"
        width = "closed" if gap.closed else f"{_edge(gap.width):f}" if gap.width > _PLACE else "< 1e-10"
        rows.append((str(gap.index), *edges, width, str(2 * gap.index + 1)))
    cells = [[streams.legible(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    yield f"Gaps at {lattice}. The first band starts at {name} = {_edge(bands.bottom, offset):f}."
    for number, row in enumerate(cells):
        mark = ">" if point and point.gap == number else " "
        yield f"{mark} " + "   ".join(cell.rjust(size) for cell, size in zip(row, widths, strict=True))
    if not point:
        return
    yield ""
    if point.gap is None:
        yield f"{value} is {point.place}, where no soliton exists."
        return
    multiplier = f", with the multiplier {number_text(point.multiplier)}" if point.multiplier else ""
    yield f"{value} is {point.place}{multiplier}."
    if point.coded:
        yield f"Coded by the symbols -{point.gap} to {point.gap} (numerical evidence, not proof)."
    else:
        yield "Not coded: the numerical evidence fails here, and gapsol islands says how."


def _plane_ranges(text: str | None, equation: Equation) -> tuple[Range, Range]:
    """Those of ω and of A. By default they hold the equation, A = 0 and the first gaps."""
    if text is None:
        depth = min(math.ceil(max(1.2 * abs(equation.A), 12)), MAX_DEPTH)
        low = math.floor(min(-0.4 * depth, equation.omega - 2))
        high = math.ceil(max(0.8 * depth, equation.omega + 2))
        text = f"{low}:{high}:161,0:{depth if equation.A > 0 else -depth}:41"
    ranges = [parse_range(part, "plane") for part in text.split(",")]
    if len(ranges) != 2 or ranges[0].count < 2 or not 2 <= ranges[1].count <= _MOST_ROWS:
        raise InputError(
            f"the plane is a range of ω and one of up to {_MOST_ROWS:,} A, like -4:10:141,-12:0:25", "plane"
        )
    omega, A = ranges
    for end in A.start, A.stop:
        equation.at(A=end)
    return omega, A


def _mapped(equation: Equation, omega: Range, A: Range) -> regions.Regions:
    limits = min(omega.start, omega.stop), max(omega.start, omega.stop)
    return computed(lambda: regions.region_steps(equation, A, limits, abs(omega.step)), "mapping the plane, ")


def _region_keys(stretches: regions.Regions) -> list[dict[str, files.Cell]]:
    """The ends of a stretch are places on a map, and no more exact than its step."""
    rows = ((s.A, s.gap, Decimal(f"{s.lower:.6f}"), Decimal(f"{s.upper:.6f}"), s.coded) for s in stretches)
    return [dict(zip(_COLUMNS, row, strict=True)) for row in sorted(rows)]


def _region_lines(records: Sequence[dict[str, files.Cell]]) -> Iterator[str]:
    yield "Coded regions (numerical evidence), to within the step in ω:"
    yield f"{'A':>10}  gap  {streams.legible('from ω'):>10}  {streams.legible('to ω'):>10}"
    for row in records:
        if row["coded"]:
            yield f"{row['A']:>10.6g}  {row['gap']:>3}  {row['lower']:>10.3f}  {row['upper']:>10.3f}"
