"""The verdict on a soliton, from its count of real eigenvalues and a search above a threshold."""

import math
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.analyses.stability.counting import count_profile
from solver.analyses.stability.evans import Evans, make_evans
from solver.analyses.stability.line import CUTS
from solver.analyses.stability.record import (
    DEFAULT_THRESHOLD,
    Stability,
    Verdict,
    parse_threshold,
    solver_threshold,
)
from solver.analyses.stability.search import (
    ROUNDING,
    Zeros,
    around_origin,
    rechecked,
    reported,
    shift,
    unstable_zeros,
)
from solver.analyses.stability.slow import slow_rate
from solver.analyses.stability.zeros import Unresolved
from solver.model.codes import Code
from solver.model.records import Progress
from solver.model.steps import finished, last_step
from solver.numbers.parsing import Number
from solver.orbit.profile import Profile
from solver.solutions import solving
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.solving import true_profile

_SAME, _NEAR = 1e-7, 1e-2
"""An eigenvalue that the cut moves by less than these shares of its rate has converged, or is true."""


def linear_stability(soliton: Soliton, *, threshold: Number = DEFAULT_THRESHOLD) -> Stability:
    """Whether small perturbations of the soliton grow, and how. The search stops at `threshold`.

    `threshold` is a growth rate in the units of ω, as the eigenvalues are, from 1e-9 to 1e-2.
    A search that cannot finish gives the verdict "undecided". Raises `InputError` for a bad threshold, and
    `NoSolutionError` if the soliton cannot be solved again with longer tails.
    """
    return last_step(stability_steps(soliton, threshold), Stability)


def stability_steps(
    soliton: Soliton, threshold: Number = DEFAULT_THRESHOLD
) -> Iterator[Progress | Stability]:
    """Signs of life, and then the result. To cancel, stop iterating."""
    asked = parse_threshold(threshold)
    profile = yield from true_profile(soliton)
    yield (yield from judge(profile, asked, code=soliton.code))


def judge(
    profile: Profile, asked: float = DEFAULT_THRESHOLD, *, code: Code = (), guesses: Sequence[complex] = ()
) -> Generator[Progress, None, Stability]:
    """The stability of a profile whose tails are long enough, such as a point of a branch."""
    energy = profile.lattice.equation.medium.energy
    (asked, notes), guesses = solver_threshold(asked, energy), [z / energy for z in guesses]
    evans, singular, zeros, threshold, cause = yield from _on_whole_line(profile, asked, guesses)
    line = evans.line
    checked = yield from rechecked(profile, zeros, evans.opened())
    eigenvalues = tuple(complex(z.imag, z.real) * energy for z, _ in checked)
    count, slow = (yield from count_profile(profile, code)), None
    verdict: Verdict = "stable" if threshold == asked else "undecided"
    if eigenvalues:
        verdict = "oscillatory" if eigenvalues[0].imag else "exponential"
    elif count.real_at_least:
        verdict = "exponential"
        slow = yield from slow_rate(profile, evans, singular, threshold, count.real_at_least)
    notes.append(count.note)
    if threshold > asked:
        notes.append(
            f"The search in doubles stops at a growth rate of {threshold * energy:.1e} here: {cause}."
        )
    if line.cut:
        notes.append(
            f"W does not settle nearby, so the line was cut {line.cut} periods beyond the soliton's tails."
            " The verdict cannot tell what W does further out."
        )
    bands = sorted(
        {
            (min(pair) * energy, max(pair) * energy)
            for edges in line.edges(line.corner.real)
            for pair in zip(map(abs, edges[:-1:2]), map(abs, edges[1::2]), strict=True)
        }
    )
    errors = tuple(error * energy for _, error in checked)
    return Stability(
        verdict,
        float(f"{threshold * energy:.15g}"),
        eigenvalues,
        errors,
        complex(line.corner.imag, line.corner.real) * energy,
        tuple(bands),
        " ".join(filter(None, notes)) or None,
        count.real_at_least,
        count.unstable_links,
        slow and (slow[0] * energy, slow[1] * energy),
    )


class _Search(NamedTuple):
    """All the zeros above the threshold, and what it was that raised this, if anything did."""

    evans: Evans
    singular: list[float]
    zeros: Zeros
    threshold: float
    cause: str


def _on_whole_line(
    profile: Profile, asked: float, guesses: Sequence[complex]
) -> Generator[Progress, None, _Search]:
    """A line that must be cut is lengthened. Zeros that still feel the cut then raise the threshold."""
    found = yield from _search(profile, asked, guesses, CUTS[0])
    if not found.evans.line.cut:
        return found
    for cut in CUTS[1:]:
        before = found.zeros
        found = yield from _search(profile, asked, [complex(z.imag, z.real) for z, _ in before], cut)
        zeros = []
        for (z, error), move in zip(found.zeros, _moves(found.zeros, before), strict=True):
            # A wave that leaves two lines alike may yet come back from further out, as it does from a wall.
            zeros.append((z, error + max(move, (yield from shift(found.evans, z, "closing the line")))))
        if len(zeros) == len(before) and all(error < _SAME * z.imag for z, error in zeros):
            break
    if leak := max((z.imag for z, error in zeros if error > _NEAR * z.imag), default=0):
        # If it came back in step, the rate would be the mean of the leak's and that of its returns.
        returns = 2 * math.sqrt(2 * found.evans.line.corner.real) / (math.pi * cut)
        doubt = max(2 * leak, 2 * math.sqrt(leak * returns), found.threshold)
        cause = "slower growth depends on where the line is cut, so it may be true or not"
        found = found._replace(threshold=float(f"{doubt:.1e}"), cause=cause)
    return found._replace(zeros=[zero for zero in zeros if zero[0].imag > found.threshold])


def _moves(zeros: Zeros, others: Zeros) -> list[float]:
    return [min((abs(z - other) for other, _ in others), default=math.inf) for z, _ in zeros]


def _search(
    profile: Profile, asked: float, guesses: Sequence[complex], cut: int
) -> Generator[Progress, None, _Search]:
    evans = yield from make_evans(profile, cut=cut)
    corner, least = evans.line.corner, math.sqrt(ROUNDING) * evans.line.model.rate
    singular = sorted(
        {side * e for edges in evans.line.edges(corner.real) for e in edges for side in (-1, 1)}
    )
    inner, crowded = yield from reported(
        around_origin(evans, singular, asked, least), "looking at the origin"
    )
    threshold, opened, zeros = max(asked, inner) if crowded else asked, evans.opened(), []
    cause = "eigenvalues crowd the origin" if crowded else "an eigenvalue lies too close to the path"
    while threshold < corner.imag:
        try:
            zeros = yield from unstable_zeros(opened, singular, inner, threshold, corner, guesses)
            break
        except Unresolved:
            threshold *= 3
    return _Search(evans, singular, zeros, threshold, cause)


def warm_up() -> None:
    """Ready the kernels that solve a soliton, and those of its verdict."""
    finished(make_evans(profile_of(solving.warm_up())))(np.array([1j]))
