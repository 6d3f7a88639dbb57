"""The potential U + W as a curve."""

import math

import numpy as np

from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Curve
from solver.model import Equation

_MOST_CELLS = 200
"""In a wider window no jump could be made out."""
_ASIDE = 1e-9


def potential_curve(equation: Equation, window: Limits, count: int, g: bool = False) -> Curve:
    """At `count` even places, and on both sides of each jump, so that a jump is drawn upright.

    With `g` it is the nonlinearity's strength instead.
    """
    medium, (low, high) = equation.medium, window
    x, d = np.linspace(low, high, count), medium.d
    if high - low < _MOST_CELLS * d and (medium.W or not medium.known):
        cells = np.arange(math.floor(low / d), math.ceil(high / d) + 1)
        jumps = np.add.outer(cells * d, [place.x for place in medium.breaks(-d / 7, 6 * d / 7)]).ravel()
        if medium.W:
            jumps = np.append(jumps, [place.x for place in medium.W.breaks(low, high)])
        if len(jumps):
            # A formula's value at a jump may be that of neither side.
            x = x[np.abs(np.subtract.outer(x, jumps)).min(axis=1) > _ASIDE * d / 2]
            sides = np.concatenate((jumps - _ASIDE * d, jumps + _ASIDE * d))
            x = np.union1d(x, sides[(low <= sides) & (sides <= high)])
    return Curve(x.tolist(), (medium.g(x) if g else medium.heights(x)).tolist())
