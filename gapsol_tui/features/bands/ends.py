"""What `gapsol bands` says of an equation with W: the bands of each far end, and the defect modes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from gapsol_tui.cli.computing import computed
from solver import linear, orbit
from solver.files import number_text
from solver.model import Equation


class Ends(NamedTuple):
    """An end at which W does not settle has no spectrum, and then there are no `defects` to list."""

    spectra: dict[str, linear.Spectrum | None]
    defects: orbit.Defects | None


def edge(omega: float, error: float) -> Decimal:
    """Down to the last place whose unit is at least twice the error."""
    return Decimal(omega).quantize(unit := Decimal(1).scaleb(math.ceil(math.log10(2 * error)))) + 0 * unit


def edge_text(value: Decimal) -> str:
    """No zeros are added, which would look like known digits."""
    return f"{value:f}" if -14 <= int(value.as_tuple().exponent) <= 0 else number_text(value)


def find_ends(equation: Equation) -> Ends:
    spectra = {name: linear.end_spectrum(equation, side) for name, side in (("left", -1), ("right", 1))}
    return Ends(spectra, computed(lambda: orbit.defect_steps(equation)) if all(spectra.values()) else None)


def _bands(found: linear.Spectrum) -> list[tuple[Decimal, Decimal | None]]:
    """Those that touch are joined. The last one listed has no upper edge."""
    gaps, error = [gap for gap in found.gaps if not gap.closed], found.gaps[0].error
    lowers = [edge(omega, error) for omega in (found.bottom, *(gap.upper for gap in gaps))]
    return list(zip(lowers, [*(edge(gap.lower, error) for gap in gaps), None], strict=True))


def _modes(found: orbit.Defects) -> list[tuple[int, Decimal]]:
    return [(gap, edge(omega, found.error)) for gap, omega in zip(found.gaps, found.omegas, strict=True)]


def end_keys(ends: Ends) -> dict[str, object]:
    bands = {
        name: found and [{"lower": lower, "upper": upper} for lower, upper in _bands(found)]
        for name, found in ends.spectra.items()
    }
    return {
        "ends": bands,
        "modes": ends.defects and [{"gap": gap, "omega": omega} for gap, omega in _modes(ends.defects)],
        "margin": ends.defects and Decimal(f"{1.1 * ends.defects.margin:.1e}"),
    }


def end_lines(ends: Ends) -> Iterator[str]:
    texts = {
        name: [
            f"  from {edge_text(lower)}" + ("" if upper is None else f" to {edge_text(upper)}")
            for lower, upper in _bands(found)
        ]
        for name, found in ends.spectra.items()
        if found
    }
    if len(texts) == 2 and texts["left"] == texts["right"]:
        texts = {"left and on the right": texts["left"]}
    for name, lines in texts.items():
        yield from ("", f"The bands far out on the {name}, in ω:", *lines)
    yield ""
    if not ends.defects:
        unsettled = " and on the ".join(name for name, found in ends.spectra.items() if not found)
        yield f"W does not settle on the {unsettled}, so no bands are known there and no modes are listed."
        return
    modes, within = _modes(ends.defects), f"further than {1.1 * ends.defects.margin:.2g} from a band"
    yield f"The linear defect modes {within}:" if modes else f"There is no linear defect mode {within}."
    yield from (f"  gap {gap}   ω = {edge_text(omega)}" for gap, omega in modes)
