"""Whether a hump that outgrows the grid becomes infinite in a finite time."""

from collections.abc import Generator

import numpy as np

from solver.analyses.evolution.box import Box, Field
from solver.model.records import Progress

_RIPPLE = 1e-5
"""A hump with this share in the shortest waves is about to outgrow its grid."""
_HALVINGS = 4
_MOST_WORK = 3e8


def outgrows(box: Box, field: Field, peak: float) -> bool:
    """Whether a Ψ that can collapse has risen well above its first `peak` of |Ψ|², and needs more points."""
    heavy = box.norm(field) ** 2 > 0.99 * box.terms.critical_norm
    return heavy and np.abs(field).max() ** 2 > 1.5 * peak and box.ripple(field) > _RIPPLE


def time_to_collapse(box: Box, field: Field) -> Generator[Progress, None, float | None]:
    """In the solver's units, by following the hump on ever finer grids; None if it widens again.

    At a fixed norm, |Ψ|² doubles as the width halves. The times for that fall as a geometric series.
    """
    spans, work = [], 0.0
    for _ in range(_HALVINGS):
        box, field = box.finer(field)
        first = height = np.abs(field).max() ** 2
        dt, steps = box.usual_step(2 * np.abs(field) ** 2), 0
        stepper = box.stepper(dt)
        while height < 2 * first:
            yield Progress("following a collapse")
            field, steps, work = stepper.advance(field, 8), steps + 8, work + 8 * box.step_cost
            height = np.abs(field).max() ** 2
            if not height > 0.9 * first or work > _MOST_WORK:
                return None
        spans.append(steps * dt)
    ratio = spans[-1] / spans[-2]
    return sum(spans) + spans[-1] * ratio / (1 - ratio) if ratio < 0.7 else None
