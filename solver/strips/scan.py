"""Counting a bracket's children, by sampling its orbits until none can hide between two neighbours.

An orbit's fate is 0 if it lives to the next well, and else its collapse's sign × (1 + its zeros). Orbits
between the same two children have the same fate, so cutting wherever neighbours differ finds thin pairs that
any uniform scan would miss.
"""

import math

import numpy as np
from numpy.typing import NDArray

from solver.flow.coefficients import Model
from solver.flow.orbits import BATCH, LATE, ROUGH, SIGN, ZEROS, run_to_collapse
from solver.flow.series import WORK
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, routine
from solver.runtime.lanes import WIDTH
from solver.strips.fan import Fan, set_lane

T, FATE, DELAY = range(3)
"""The columns of a table of samples, which is sorted by T. DELAY is the LATE of `run_to_collapse`. FATE is
NaN until the orbit has been run."""
_FIRST_SCAN = np.array([(t, math.nan, math.nan) for t in (*np.linspace(0, 1, 4 * WIDTH - 1), 0)])
"""At even fractions of the strip, and lastly at the anchor."""
_ROUNDS = 64
_MOST_SAMPLES = 20_000


def scan(model: Model, fan: Fan, low: float, high: float, least: int, psi_inf: float) -> tuple[Array, int]:
    """The samples of a strip, and the number of its children: of changes of sign between collapses.

    The count never stops at `least`. If it ends below that, the stretch beside each child is searched too.
    """
    samples = _FIRST_SCAN.copy()
    t = samples[:, T]
    t[:-1] = low + (high - low) * t[:-1]
    t.sort()
    for _ in range(_ROUNDS):
        samples, count = _settle(model, fan, samples, psi_inf)
        if count >= least or len(samples) > _MOST_SAMPLES:
            break
        t = samples[:, T]
        after = np.flatnonzero(may_hide_siblings(t, samples[:, FATE]))
        if not len(after):
            break
        points = max(3, WIDTH // len(after))
        new = np.full((len(after) * points, 3), math.nan)
        new[:, T] = np.linspace(t[after], t[after + 1], points + 2)[1:-1].T.ravel()
        samples = np.insert(samples, np.repeat(after + 1, points), new, axis=0)
    return samples, count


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


@kernel
def _settle(model: Model, fan: Fan, samples: Array, psi_inf: float) -> tuple[Array, int]:
    """Run the new samples, and add more until all neighbours are settled. Returns them and the count."""
    work, batch, places = np.empty(WORK), np.empty(BATCH), np.empty(WIDTH)
    for turn in range(_ROUNDS + 1):
        _run_new(model, fan, samples, psi_inf, work, batch, places)
        chosen = np.empty(len(samples))
        cuts = _choose(samples, chosen)
        if cuts == 0 or turn == _ROUNDS or len(samples) > _MOST_SAMPLES:
            break
        # At least two points in each cut, and as many more as fill the last batch.
        more = np.empty((len(samples) + 2 * cuts + -2 * cuts % WIDTH, 3))
        _insert(samples, chosen, cuts, more)
        samples = more
    count, last = 0, 0.0
    for k in range(len(samples)):
        if samples[k, FATE] != 0:
            count += samples[k, FATE] * last < 0
            last = samples[k, FATE]
    return samples, count


@routine
def _run_new(
    model: Model, fan: Fan, samples: Array, psi_inf: float, work: Array, batch: Array, places: Array
) -> None:
    k = 0
    while True:
        lanes = 0
        while k < len(samples) and lanes < WIDTH:
            if math.isnan(samples[k, FATE]):
                places[lanes] = k
                lanes += 1
            k += 1
        if lanes == 0:
            return
        for lane in range(WIDTH):
            set_lane(fan, batch, lane, samples[int(places[lane % lanes]), T], fan.onwards)
        run_to_collapse(model, work, batch, psi_inf, 0.3, ROUGH)
        for lane in range(lanes):
            place, late = int(places[lane]), batch[LATE, lane]
            samples[place, FATE] = batch[SIGN, lane] * (1 + batch[ZEROS, lane]) if late < 0 else 0.0
            samples[place, DELAY] = late


@routine
def _choose(samples: Array, chosen: Array) -> int:
    """List the samples between which and the next a child may hide, and return how many they are."""
    cuts, last, width = 0, -1, 0.0
    for k in range(len(samples) - 1):
        a, b = samples[k, FATE], samples[k + 1, FATE]
        if a * b == 0 and k > last:
            # A child begins: measure it, from its first living orbit to its last.
            first = last = k if a == 0 else k + 1
            while last + 1 < len(samples) and samples[last + 1, FATE] == 0:
                last += 1
            width = samples[last, T] - samples[first, T]
        gap, size = samples[k + 1, T] - samples[k, T], abs(samples[k + 1, T]) + abs(samples[k, T])
        several = a * b != 0 and abs(abs(a) - abs(b)) > 1
        # Beside a child that has been seen, another lies no nearer than about that child's width. Two living
        # neighbours may lie in different children, so the inside of a child is sampled too.
        hidden = a * b < 0 or (a * b == 0 and gap > width / 2)
        if (several and gap > 1e-14 * size) or (hidden and gap > 1e-7 * size):
            chosen[cuts] = k
            cuts += 1
    return cuts


@routine
def _insert(samples: Array, chosen: Array, cuts: int, more: Array) -> None:
    """Fill `more` with the samples, and with new ones that are shared out evenly among the cuts."""
    added, cut, row = len(more) - len(samples), 0, 0
    for k in range(len(samples)):
        for column in range(3):
            more[row, column] = samples[k, column]
        row += 1
        if cut < cuts and chosen[cut] == k:
            points = (added + cut) // cuts
            for point in range(1, points + 1):
                more[row, T] = samples[k, T] + (samples[k + 1, T] - samples[k, T]) * point / (points + 1)
                more[row, FATE] = math.nan
                row += 1
            cut += 1
