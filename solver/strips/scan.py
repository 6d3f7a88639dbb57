"""Counting a bracket's children: the places where the sign of the collapse flips."""

import numpy as np

from solver.flow.lanes import Array
from solver.flow.model import Model
from solver.strips.fan import Fan, fates

_FIRST_SCAN = np.linspace(0, 1, 63)
_ROUNDS = 48
_MOST_SAMPLES = 3000


def scan(model: Model, fan: Fan, low: float, high: float, wanted: int, psi_inf: float) -> tuple[Array, Array]:
    """Sample the strip, more finely until at least `wanted` children show or it is clear that they do not.

    Returns, for each child from the left, four marks in t (the collapsing orbit on its left, its first and
    last living ones or NaN, and the collapsing one on its right), and the sign of the collapse on its left.

    Orbits between the same two children collapse with the same sign after the same number of zeros, so
    bisecting wherever neighbours differ finds thin pairs that any uniform scan would miss.
    """
    t = np.sort(np.append(low + (high - low) * _FIRST_SCAN, 0.0))
    fate = fates(model, fan, t, psi_inf)
    for turn in range(1, _ROUNDS + 1):
        collapsing = np.flatnonzero(fate)
        signs = np.sign(fate[collapsing])
        flips = np.flatnonzero(signs[1:] != signs[:-1])
        if len(flips) >= wanted or turn == _ROUNDS or len(t) > _MOST_SAMPLES:
            break
        gaps, size = np.diff(t), np.abs(t[1:]) + np.abs(t[:-1])
        several = (fate[1:] * fate[:-1] != 0) & (np.abs(np.diff(np.abs(fate))) > 1)
        split = (fate[1:] != fate[:-1]) & (gaps > np.where(several, 1e-14, 1e-7) * size)
        if turn % 8 == 0:
            split |= gaps > (high - low) / (64 << turn // 8)
        after = np.flatnonzero(split)
        # Fill the batch: with few places to look, look at several points in each.
        points = max(1, 16 // max(len(after), 1))
        new = (t[after, None] + gaps[after, None] * (np.arange(1, points + 1) / (points + 1))).ravel()
        t, fate = np.concatenate((t, new)), np.concatenate((fate, fates(model, fan, new, psi_inf)))
        order = np.argsort(t)
        t, fate = t[order], fate[order]
    left, right = collapsing[flips], collapsing[flips + 1]
    marks = t[np.stack((left, left + 1, right - 1, right), axis=1)]
    marks[right == left + 1, 1:3] = np.nan
    return marks, signs[flips]
