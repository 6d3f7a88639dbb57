"""Counting a bracket's children: the places where the sign of the collapse flips."""

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import Model
from solver.runtime.lanes import Array
from solver.strips.fan import Fan, fates

_FIRST_SCAN = np.linspace(0, 1, 63)
_ROUNDS = 48
_MOST_SAMPLES = 20_000


def scan(model: Model, fan: Fan, low: float, high: float, least: int, psi_inf: float) -> tuple[Array, Array]:
    """Sample the strip, more finely until no two neighbouring orbits can hide a child between them.

    The count never stops at `least`. If it ends below that, the ground beside each child is searched too.

    Returns, for each child from the left, four marks in t (the collapsing orbit on its left, its first and
    last living ones or NaN, and the collapsing one on its right), and the sign of the collapse on its left.

    Orbits between the same two children collapse with the same sign after the same number of zeros, so
    bisecting wherever neighbours differ finds thin pairs that any uniform scan would miss.
    """
    t = np.sort(np.append(low + (high - low) * _FIRST_SCAN, 0.0))
    fate = fates(model, fan, t, psi_inf)
    for _ in range(_ROUNDS):
        gaps, after = np.diff(t), np.flatnonzero(_unsettled(t, fate))
        if not len(after) and np.count_nonzero(np.diff(np.sign(fate[fate != 0]))) < least:
            after = np.flatnonzero(may_hide_siblings(t, fate))
        if not len(after) or len(t) > _MOST_SAMPLES:
            break
        # Fill the batch: with few places to look, look at several points in each.
        points = max(3, 16 // max(len(after), 1))
        new = (t[after, None] + gaps[after, None] * (np.arange(1, points + 1) / (points + 1))).ravel()
        t, fate = np.concatenate((t, new)), np.concatenate((fate, fates(model, fan, new, psi_inf)))
        order = np.argsort(t)
        t, fate = t[order], fate[order]
    collapsing = np.flatnonzero(fate)
    signs = np.sign(fate[collapsing])
    flips = np.flatnonzero(signs[1:] != signs[:-1])
    left, right = collapsing[flips], collapsing[flips + 1]
    marks = t[np.stack((left, left + 1, right - 1, right), axis=1)]
    marks[right == left + 1, 1:3] = np.nan
    return marks, signs[flips]


def may_hide_siblings(t: Array, fate: Array) -> NDArray[np.bool_]:
    """For each pair of neighbours with one fate, whether they are far apart for their distance from a child.

    The children that a pitchfork makes lie in a row. Where one has been seen, the other two may hide between
    two such orbits, but they are about as far from each other as from the first.
    """
    gaps, change = np.diff(t), np.abs(np.diff(fate)) > 1
    ends, middles = np.concatenate(([-np.inf], t[1:][change], [np.inf])), t[:-1] + gaps / 2
    k = np.searchsorted(ends, middles)
    distance = np.minimum(middles - ends[k - 1], ends[k] - middles)
    # Nearer than a child's own width, the two would be one piece.
    spans = np.concatenate(([np.inf], np.diff(ends), [np.inf]))
    width = np.minimum(spans[k - 1], spans[k + 1]).clip(max=spans[k])
    floor = 1e-7 * np.abs(middles)
    return ~change & (fate[1:] != 0) & (gaps > np.maximum(distance / 4, np.maximum(width / 2, floor)))


def _unsettled(t: Array, fate: Array) -> NDArray[np.bool_]:
    """For each pair of neighbours, whether to look between them."""
    gaps, size, living = np.diff(t), np.abs(t[1:]) + np.abs(t[:-1]), fate == 0
    product = fate[1:] * fate[:-1]
    several = (product != 0) & (np.abs(np.diff(np.abs(fate))) > 1)
    # Beside a child that has been seen, another lies no nearer than about that child's width.
    border = living[1:] != living[:-1]
    run = np.cumsum(np.append(0, border))
    width = np.bincount(run[1:], np.where(border, 0, gaps))[run] * living
    coarse = gaps > np.maximum(width[1:], width[:-1]) / 2
    # Two living neighbours may lie in different children, so the inside of a child is sampled too.
    hidden = (product < 0) | ((living[1:] | living[:-1]) & coarse)
    return (several & (gaps > 1e-14 * size)) | (hidden & (gaps > 1e-7 * size))
