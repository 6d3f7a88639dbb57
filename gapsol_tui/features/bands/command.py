"""`gapsol bands`: the gaps of a lattice, and where ω lies among them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from gapsol_tui.cli import options, streams
from gapsol_tui.cli.computing import computing
from gapsol_tui.cli.saving import deliver, destination
from gapsol_tui.features.bands import plane
from gapsol_tui.features.bands.figure import draw_plane
from gapsol_tui.plots import figures
from gapsol_tui.text import naming
from solver import files, linear
from solver.analyses import islands
from solver.files import number_text
from solver.linear import Spectrum, locate, spectrum
from solver.model import Equation, Progress
from solver.numbers import known

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    ranges = plane.plane_ranges(arguments.plane, equation)
    target, bands = destination(arguments), spectrum(equation.A, equation.harmonics)
    point = _examined(equation) if options.omega_given(arguments) else None
    mapped = arguments.plane or (target and figures.is_figure(target.path))
    regions = plane.mapped(equation, *ranges) if mapped else ()

    def draw(figure: Figure) -> None:

        draw_plane(equation, bool(point), *ranges, regions, figure)

    header, records = _header(equation, bands, point), _gaps(equation, bands, depth)
    document, lines = header | {"gaps": records}, [*_report(equation, bands, point, depth)]
    if arguments.plane:
        records = plane.region_keys(regions)
        header |= {"plane": ",".join(map(str, ranges))}
        document, lines = header | document | {"regions": records}, [*lines, "", *plane.region_lines(records)]
    columns = plane.COLUMNS if arguments.plane else tuple(records[0])
    dataset = files.Dataset(header, columns, [tuple(record.values()) for record in records], document)
    deliver(arguments, target, dataset, draw, lambda: lines)
    return 0


def _examined(equation: Equation) -> _Point:

    place = locate(equation)
    if isinstance(place, str):
        return _Point(place)
    with computing() as line:
        lattice = linear.make_lattice(equation)
        for step in islands.evidence_steps(equation):
            if isinstance(step, Progress):
                line.progress = step
    assert not isinstance(step, Progress)
    multiplier = known(lattice.multiplier, abs(lattice.multiplier) * lattice.error, 12)
    return _Point(f"in gap {place.index}", place.index, multiplier or None, step.coded)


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
    multiplier = f", with the multiplier λ = {number_text(point.multiplier)}" if point.multiplier else ""
    yield f"{value} is {point.place}{multiplier}."
    if point.coded:
        yield f"Coded by the symbols -{point.gap} to {point.gap} (numerical evidence, not proof)."
    else:
        yield "Not coded: the numerical evidence fails here, and gapsol islands says how."
