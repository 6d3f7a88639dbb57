"""The verdict on a soliton, from its count of real eigenvalues and a search above a threshold."""

import math
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from solver.analyses.stability.counting import count_profile
from solver.analyses.stability.evans import make_evans
from solver.analyses.stability.record import (
    DEFAULT_THRESHOLD,
    Stability,
    Verdict,
    parse_threshold,
    solver_threshold,
)
from solver.analyses.stability.search import (
    ROUNDING,
    around_origin,
    band_edges,
    rechecked,
    reported,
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
    evans, equation = (yield from make_evans(profile)), profile.lattice.equation
    energy, (asked, notes) = equation.medium.energy, solver_threshold(asked, equation.medium.energy)
    reach = 1.02 * (evans.coupling / 2 - band_edges(equation, 0)[0])
    singular = [side * abs(edge) for edge in band_edges(equation, reach)[:-1] for side in (-1, 1)]
    guesses = [z / energy for z in guesses]

    least = math.sqrt(ROUNDING) * profile.lattice.model.rate
    inner, crowded = yield from reported(
        around_origin(evans, singular, asked, least), "looking at the origin"
    )
    threshold = max(asked, inner) if crowded else asked
    while True:
        try:
            zeros = yield from unstable_zeros(
                evans, singular, inner, threshold, complex(reach, evans.coupling), guesses
            )
            break
        except Unresolved:
            threshold *= 3
            if threshold > evans.coupling / 2:
                zeros = []
                break

    checked = yield from rechecked(profile, zeros)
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
        cause = "eigenvalues crowd the origin" if crowded else "an eigenvalue lies too close to the path"
        notes.append(
            f"The search in doubles stops at a growth rate of {threshold * energy:.1e} here: {cause}."
        )
    pairs = zip(singular[1::4], singular[3::4], strict=True)
    bands = sorted((min(pair) * energy, max(pair) * energy) for pair in pairs)
    errors = tuple(error * energy for _, error in checked)
    return Stability(
        verdict,
        float(f"{threshold * energy:.15g}"),
        eigenvalues,
        errors,
        complex(evans.coupling, reach) * energy,
        tuple(bands),
        " ".join(filter(None, notes)) or None,
        count.real_at_least,
        count.unstable_links,
        slow and (slow[0] * energy, slow[1] * energy),
    )


def warm_up() -> None:
    """Ready the kernels that solve a soliton, and those of its verdict."""
    finished(make_evans(profile_of(solving.warm_up())))(np.array([1j]))
