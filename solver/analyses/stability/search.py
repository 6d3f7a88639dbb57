"""The search for the Evans function's zeros: round the origin, and above a threshold.

In the plane of Ω = iλ the unstable eigenvalues have Im Ω > 0, and come in mirror pairs, so only Re Ω ≥ 0 is
searched. `line.py` derives the bounds of the region.

A square round the origin shrinks until it holds just the zeros of the symmetries. If it first meets rounding
noise, or the size at which rounding could have moved a zero across it, the threshold is raised to its size.
"""

import math
from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import TypeVar

from solver.analyses.stability.evans import Evans, make_evans
from solver.analyses.stability.zeros import Unresolved, enclose_all, find_zeros, polish, trace_all
from solver.errors import NoSolutionError
from solver.model.records import Progress
from solver.orbit.profile import Profile

T = TypeVar("T")
Zeros = list[tuple[complex, float]]

ROUNDING = 1e-14
"""Near the origin it is λ² that has a fixed error: twice this, times rate²."""


def around_origin(
    evans: Evans, singular: Sequence[float], asked: float, least: float
) -> Generator[complex, None, tuple[float, bool]]:
    """The half-side of a square around 0, and whether it holds more than the zeros that symmetry gives.

    The phase gives two, and so does the place of a soliton that may be anywhere.

    The square shrinks until it holds nothing else, is below the threshold, or meets rounding noise. It
    stays above `least`, since the rounding in the tabulated matrices moves zeros without showing as noise.
    """
    size = good = 0.3 * min([*map(abs, singular), 3 * evans.line.corner.imag, 3 * evans.line.corner.real])
    free = 4 if evans.line.grid.medium.uniform else 2
    while size > least:
        try:
            corner = complex(size, size)
            up, across = yield from trace_all(evans, [(size, corner), (1j * size, corner)], singular)
        except Unresolved:
            break
        # D is even and real on both axes, so a quarter of the square gives a quarter of the winding.
        good, count = size, round((up.turn - across.turn) / (math.pi / 2))
        if count == free or size < asked:
            return size, count != free
        size /= 3.1
    return good, True


def unstable_zeros(
    evans: Evans,
    singular: Sequence[float],
    inner: float,
    threshold: float,
    corner: complex,
    guesses: Sequence[complex] = (),
) -> Generator[Progress, None, Zeros]:
    """The zeros above the threshold and outside the square around the origin. `guesses` are values of λ."""
    regions = (
        (complex(-0.83 * inner, max(inner, threshold)), complex(inner, corner.imag)),
        (complex(inner, threshold), corner),
    )
    zeros: Zeros = []
    boxes = yield from reported(enclose_all(evans, regions, singular), "counting eigenvalues", corner.real)
    for box in boxes:
        steps = find_zeros(evans, box, singular, [complex(z.imag, z.real) for z in guesses])
        zeros += yield from reported(steps, f"refining {box.count} eigenvalues")
    return sorted(_one_of_each_pair(zeros, -regions[0][0].real), key=lambda zero: -zero[0].imag)


def _one_of_each_pair(zeros: Zeros, overlap: float) -> Zeros:
    """Both of a mirror pair are found within `overlap` of the imaginary axis. A lone zero there is on it."""
    kept = []
    for z, error in zeros:
        paired = abs(z.real) > 10 * error and any(abs(w + z.conjugate()) < abs(z.real) / 10 for w, _ in zeros)
        if abs(z.real) < overlap and not paired:
            kept.append((complex(0, z.imag), max(error, abs(z.real))))
        elif z.real > 0:
            kept.append((z, error))
    return kept


def rechecked(profile: Profile, zeros: Zeros, like: Evans) -> Generator[Progress, None, Zeros]:
    """The zeros with errors that cover how far they move on another grid, with other tails."""
    if not zeros:
        return zeros
    lattice, parity = profile.lattice, profile.chain.parity
    finer = lattice.like(grid=lattice.grid.refined())
    try:
        profile, rounding = profile.widened(finer, profile.M + 1, profile.K + 1, parity), ROUNDING
    except NoSolutionError:
        # At a fold or a pitchfork the soliton is a double root, and has only half of its digits.
        rounding = math.sqrt(ROUNDING)
    evans = replace((yield from make_evans(profile, 1e-19, like.line.cut)), leaky=like.leaky)
    checked: Zeros = []
    for z, error in zeros:
        moved = yield from shift(evans, z, f"checking eigenvalue {len(checked) + 1} of {len(zeros)}")
        floor = rounding * lattice.model.rate**2 * (10 + 1 / abs(z))
        floor += 4 * lattice.lattice_error * lattice.model.rate
        checked.append((z, max(4 * error, floor, 4 * moved if moved < math.inf else 1e3 * floor)))
    return checked


def shift(evans: Evans, z: complex, stage: str) -> Generator[Progress, None, float]:
    """How far Newton's method goes from another function's zero to one of this; ∞ if it finds none."""
    again = yield from reported(polish(evans, z, lambda w: complex(w.real, max(w.imag, z.imag / 2))), stage)
    return abs(again[0] - z) if again else math.inf


def reported(
    steps: Generator[complex, None, T], stage: str, reach: float = 0
) -> Generator[Progress, None, T]:
    """The same work, with the farthest point that it has reached as its progress."""
    farthest = 0.0
    try:
        while True:
            farthest = max(farthest, next(steps).real)
            yield Progress(stage, farthest / reach if reach else None)
    except StopIteration as stop:
        return stop.value
