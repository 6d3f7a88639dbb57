"""Rows of a table that do not belong to its profile."""

import numpy as np

from solver.errors import InputError
from solver.files.columns import Column, monotonic

MOST_STRAYS = 3
_RUN = 6


def strays(x: Column, psi: Column) -> int:
    """How many of the first rows are no samples, but parameters or the like."""
    for count in range(min(MOST_STRAYS, len(x) - _RUN), 0, -1):
        rest = psi[count:]
        first, second = np.diff(x[count - 1 : count + 2])
        if not monotonic(x[count:]):
            if count == 1 and abs(psi[0]) > 2 * np.abs(rest).max():
                return count
        elif abs(first - second) > 0.05 * abs(second):
            jump = abs(psi[count - 1] - rest[0]) > 5 * np.abs(np.diff(rest[:_RUN])).max()
            if first * second < 0 or (jump and abs(psi[count - 1]) > 0.01 * np.abs(rest).max()):
                return count
    return 0


def check_one_profile(x: Column, unit: str, places: Column) -> None:
    """Refuse an x that runs over the same range twice. Each x is at the `unit` ("line") with that place."""
    moves = np.flatnonzero(np.diff(x))
    turns = np.flatnonzero(np.diff(np.diff(x)[moves] > 0)) + 1
    edges = np.concatenate(([0], turns, [len(moves)]))
    long = np.flatnonzero(np.diff(edges) >= _RUN - 1)
    if len(long) < 2 or np.diff(edges)[long].sum() < 0.8 * len(moves):
        return
    starts, ends = moves[edges[long]], moves[edges[long + 1] - 1] + 1
    low, high = np.sort([x[starts], x[ends]], axis=0)
    shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
    if len(again := np.flatnonzero(shared > np.minimum((high - low)[1:], (high - low)[:-1]) / 2)):
        raise InputError(
            f"it holds a second profile, as x starts again at {unit} {places[starts[again[0] + 1]]:,}:"
            " save each profile in a file of its own"
        )
