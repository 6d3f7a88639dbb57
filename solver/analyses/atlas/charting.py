"""What an atlas is asked for, where it starts, and how one fate gives those of a whole class."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from solver.analyses.atlas.record import Fate
from solver.errors import BandError
from solver.linear.bands import shared_spectrum
from solver.model.classes import code_order
from solver.model.codes import Code, mirrored, negated
from solver.model.equation import Equation
from solver.numbers.ranges import Range

_HEIGHT = 0.6
"""How far across the gap an atlas starts, from the edge that the states grow from."""


@dataclass(frozen=True)
class Charting:
    """These `codes`, or else one of each class of up to `max_length` wells; perhaps along a parameter."""

    codes: tuple[Code, ...] = ()
    max_length: int = 3
    stability: bool = False
    axis: tuple[str, Range] | None = None

    def __str__(self) -> str:
        """All that changes a code's result."""
        along = f" along {self.axis[0]}={self.axis[1]}" if self.axis else ""
        return "fates" + " with stability" * self.stability + along

    def next_value(self, equation: Equation) -> float | None:
        """That of the parameter, after the one that this equation has."""
        if not self.axis:
            return None
        name, values = self.axis
        place = round((equation.values[name] - values.start) / values.step) + 1
        return values[place] if place < values.count else None

    def wanted(self, fate: Fate, L: int) -> list[Fate]:
        """The fates that are asked for, of those that follow from this one by symmetry."""
        images = {image.code: image for image in reversed(list(_images(fate, L)))}
        if self.codes:
            return [image for code, image in images.items() if code in self.codes]
        return [images[min(images, key=code_order)]] if len(fate.code) <= self.max_length else []


def _images(fate: Fate, L: int) -> Iterator[Fate]:
    found, partner = [fate], fate.partner
    if fate.equation.alike and fate.equation.even:
        shift = len(fate.code) - len(partner) - (fate.shift or 0) if partner else None
        image = partner and mirrored(partner, L)
        found.append(replace(fate, code=mirrored(fate.code, L), partner=image, shift=shift))
    for each in found:
        yield each
        yield replace(each, code=negated(each.code), partner=each.partner and negated(each.partner))


def start_in_gap(equation: Equation, index: int) -> Equation:
    """At a round ω well inside that gap. Raises `BandError` if it is closed."""
    bands, unit = shared_spectrum(equation), equation.medium.energy
    if not index:
        width, omega = unit, bands.bottom - 3 * unit
    elif gap := next((gap for gap in bands.gaps if gap.index == index and not gap.closed), None):
        width, omega = gap.width, gap.lower + gap.width * (_HEIGHT if equation.repels else 1 - _HEIGHT)
    else:
        raise BandError(f"gap {index} is closed in this lattice: take another", "gap")
    return equation.at(omega=f"{round(Decimal(omega), 1 - Decimal(width).adjusted()).normalize():f}")
