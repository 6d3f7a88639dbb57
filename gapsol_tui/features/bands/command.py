"""`gapsol bands`: the gaps of a lattice, and where ω lies among them."""

from __future__ import annotations

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computed, computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.bands.ends import edge, edge_text, end_keys, end_lines, find_ends
from gapsol_tui.features.bands.extent import extent, has_regions, round_step, row_at
from gapsol_tui.features.bands.figure import draw_levels, draw_plane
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

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = ("A", "gap", "lower", "upper", "coded")
_MOST_ROWS = 1000


class _Point(NamedTuple):
    """What is known at one ω."""

    place: str
    gap: int | None = None
    multiplier: Decimal | None = None
    coded: bool | None = False
    """None where there are no strips to test."""


def run(arguments: Namespace) -> int:
    equation, depth = options.equation(arguments), options.depth_given(arguments)
    plane = BandsOptions.from_arguments(arguments).plane
    given, target, bands = options.omega_given(arguments), destination(arguments), spectrum(equation)
    if plane and not has_regions(equation):
        raise InputError(
            "only a repulsive lattice of like cells has coded regions: leave out --plane", "plane"
        )
    mapped = plane or (target and figures.is_figure(target.path))
    ranges = _plane_ranges(plane, equation, given) if mapped else []
    point = _examined(equation) if given else None
    stretches = _mapped(equation, *ranges) if mapped and has_regions(equation) else ()

    def draw(figure: Figure) -> None:
        modes = ends.defects.omegas if ends and ends.defects else ()
        if equation.uses_A:
            draw_plane(equation, given, ranges[0], ranges[1], stretches, modes, figure)
        else:
            draw_levels(equation, given, ranges[0], stretches, modes, figure)

    header, records = _header(equation, bands, point), _gaps(equation, bands, depth)
    document, lines = header | {"gaps": records}, [*_report(equation, bands, point, depth)]
    ends = find_ends(equation) if equation.medium.W else None
    if ends:
        if any(ends.spectra.values()):
            lines = [f"The spectrum at {naming.parameters(equation).partition(', ')[2]}"]
        document, lines = document | end_keys(ends), [*lines, *end_lines(ends)]
    if point:
        lines += ["", *_place_lines(equation, point, depth)]
    if plane:
        records = _region_keys(stretches, equation)
        header |= {"plane": ",".join(map(str, ranges))}
        document, lines = (
            header | document | {"regions": records},
            [*lines, "", *_region_lines(records, equation)],
        )
    columns = _COLUMNS if plane else tuple(records[0])
    dataset = files.Dataset(header, columns, [tuple(record.values()) for record in records], document)
    deliver(arguments, target, dataset, draw, lambda: lines)
    return 0


def _examined(equation: Equation) -> _Point:
    place = locate(equation)
    if isinstance(place, str):
        return _Point(place)
    where = f"in gap {place.index}" if place.index else "in the semi-infinite gap"
    if equation.medium.W:
        return _Point(
            f"{where} far out" if place.upper < math.inf else "in no known band", place.index, None, None
        )
    with computing():
        lattice = linear.make_lattice(equation)
    coded = computed(lambda: islands.evidence_steps(equation)).coded if lattice.has_tree else None
    multiplier = known(lattice.multiplier, abs(lattice.multiplier) * lattice.total_error, 12)
    return _Point(where, place.index, multiplier or None, coded)


def _header(equation: Equation, bands: Spectrum, point: _Point | None) -> dict[str, object]:
    lattice = {"A": equation.A, **equation.stored}
    at_omega = {"omega": equation.omega, **point._asdict()} if point else {}
    return (
        files.envelope("bands", equation)
        | lattice
        | {"bottom": edge(bands.bottom, bands.gaps[0].error)}
        | at_omega
    )


def _gaps(equation: Equation, bands: Spectrum, depth: bool) -> list[dict[str, files.Cell]]:
    records: list[dict[str, files.Cell]] = []
    for gap in bands.gaps:
        records.append(
            {
                "gap": gap.index,
                "lower": edge(gap.lower, gap.error),
                "upper": edge(gap.upper, gap.error),
                "closed": gap.closed,
            }
        )
        if depth:
            records[-1] |= {
                "mu_lower": edge(gap.lower - equation.A, gap.error),
                "mu_upper": edge(gap.upper - equation.A, gap.error),
            }
    return records


def _report(equation: Equation, bands: Spectrum, point: _Point | None, depth: bool) -> Iterator[str]:
    name, offset = ("μ", equation.A) if depth else ("ω", 0.0)
    lattice, added = naming.parameters(equation, depth).partition(", ")[2], bool(equation.medium.W)
    bottom = edge_text(edge(bands.bottom - offset, bands.gaps[0].error))
    rows: list[tuple[str, ...]] = [("gap", f"lower {name}", f"upper {name}", "width", "symbols")]
    rows += [("0", "-∞", bottom, "∞", _symbols(equation, 0))] * equation.attracts
    for gap in bands.gaps:
        edges = (edge_text(edge(end - offset, gap.error)) for end in (gap.lower, gap.upper))
        size = edge(gap.width, 2 * gap.error)
        unit = Decimal(1).scaleb(int(size.as_tuple().exponent))
        # A gap that is closed within the error of a table may yet be open.
        closed = gap.closed and not equation.medium.error
        width = "closed" if closed else edge_text(size) if gap.width > unit else f"< {number_text(unit)}"
        rows.append((str(gap.index), *edges, width, _symbols(equation, gap.index)))
    cells = [[streams.legible(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    yield f"Gaps {'of U alone ' * added}at {lattice}. The first band starts at {name} = {bottom}."
    for row in cells:
        mark = ">" if point and str(point.gap) == row[0] and not added else " "
        yield f"{mark} " + "   ".join(cell.rjust(size) for cell, size in zip(row, widths, strict=True))
    if error := equation.medium.error:
        yield f"The digits are limited by the error of U, about {error:.1g}."


def _symbols(equation: Equation, gap: int) -> str:
    """How many there are, unless they have no end."""
    if not equation.alike:
        return "by cell"
    return f"from ±{1 if equation.repels else gap + 1}" if equation.attracts else str(2 * gap + 1)


def _place_lines(equation: Equation, point: _Point, depth: bool) -> Iterator[str]:
    value = naming.parameters(equation, depth).partition(", ")[0]
    if point.gap is None:
        yield f"{value} is {point.place}, where no soliton exists."
        return
    multiplier = f", with the multiplier {number_text(point.multiplier)}" if point.multiplier else ""
    yield f"{value} is {point.place}{multiplier}."
    if point.coded:
        yield f"Coded by the symbols -{point.gap} to {point.gap} (numerical evidence, not proof)."
    elif point.coded is not None:
        yield "Not coded: the numerical evidence fails here, and gapsol islands says how."


def _usual_plane(equation: Equation, with_omega: bool) -> str:
    """It holds the equation and the first gaps."""
    if equation.has_cosine_lattice:
        depth = min(math.ceil(max(1.2 * abs(equation.A), 12)), MAX_DEPTH)
        low = math.floor(min(-0.4 * depth, equation.omega - 2))
        high = math.ceil(max(0.8 * depth, equation.omega + 2))
        return f"{low}:{high}:161,0:{depth if equation.A > 0 else -depth}:41"
    (first, last), (near, far) = extent(equation, with_omega)
    step = round_step((last - first) / 200)
    start, stop = math.floor(first / float(step)), math.ceil(last / float(step))
    return (
        f"{start * step}:{stop * step}:{stop - start + 1}" + f",{near:.12g}:{far:.12g}:25" * equation.uses_A
    )


def _plane_ranges(text: str | None, equation: Equation, with_omega: bool) -> list[Range]:
    """That of ω, and that of A if the equation has one."""
    text = _usual_plane(equation, with_omega) if text is None else text
    ranges = [parse_range(part, "plane") for part in text.split(",")]
    if not equation.uses_A:
        if len(ranges) != 1 or ranges[0].count < 2:
            raise InputError(
                "no formula has A: give one range of ω, like -4:10:141, or write A into U", "plane"
            )
        return ranges
    if len(ranges) != 2 or ranges[0].count < 2 or not 2 <= ranges[1].count <= _MOST_ROWS:
        raise InputError(
            f"the plane is a range of ω and one of up to {_MOST_ROWS:,} A, like -4:10:141,-12:0:25", "plane"
        )
    for end in ranges[1].start, ranges[1].stop:
        equation.at(A=end)
    return ranges


def _mapped(equation: Equation, omega: Range, A: Range | None = None) -> regions.Regions:
    depths = [equation.A] if A is None else [depth for depth in A if row_at(equation, depth)]
    limits = min(omega.start, omega.stop), max(omega.start, omega.stop)
    return computed(
        lambda: regions.region_steps(equation, depths, limits, abs(omega.step)), "mapping the plane, "
    )


def _region_keys(stretches: regions.Regions, equation: Equation) -> list[dict[str, files.Cell]]:
    """The ends of a stretch are places on a map, and no more exact than its step."""
    error = 4e-7 * equation.medium.energy
    rows = ((s.A, s.gap, edge(s.lower, error), edge(s.upper, error), s.coded) for s in stretches)
    return [dict(zip(_COLUMNS, row, strict=True)) for row in sorted(rows)]


def _region_lines(records: Sequence[dict[str, files.Cell]], equation: Equation) -> Iterator[str]:
    yield "Coded regions (numerical evidence), to within the step in ω:"
    rows = [("A", "gap", streams.legible("from ω"), streams.legible("to ω"))]
    for row in records:
        if row["coded"]:
            ends = (
                edge_text(edge(float(str(row[end])), 4e-4 * equation.medium.energy))
                for end in ("lower", "upper")
            )
            rows.append((f"{row['A']:.6g}", str(row["gap"]), next(ends), next(ends)))
    for A, gap, lower, upper in rows:
        yield f"{A:>10}  " * equation.uses_A + f"{gap:>3}  {lower:>10}  {upper:>10}"
