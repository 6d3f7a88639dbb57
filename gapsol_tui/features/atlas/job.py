"""The job behind the Atlas view."""

from collections.abc import Iterator

from solver import linear
from solver.analyses import atlas
from solver.analyses.atlas import Charting, Fate
from solver.errors import BandError
from solver.model import Equation


def chart(equation: Equation, charting: Charting) -> Iterator[Fate | None]:
    """Along a parameter, it keeps to the equation's gap, and skips the values at which that is closed."""
    name, values = charting.axis or ("", [None])
    for value in values:
        try:
            start = equation
            if value is not None:
                start = atlas.start_in_gap(equation.at(**{name: value}), linear.find_gap(equation).index)
        except BandError:
            continue
        for step in atlas.atlas_steps(start, charting):
            yield step if isinstance(step, Fate) else None
