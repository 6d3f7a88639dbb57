"""From an equation and a code to a checked soliton."""

import math
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace

from solver.errors import CodeMismatchError, InputError, NoSolutionError, NotCodedError
from solver.linear.floquet import Lattice, make_lattice
from solver.model.codes import Code, Symbol, check_alphabet, parse_code
from solver.model.equation import Equation
from solver.model.records import Bracket, ErrorEstimate, Progress
from solver.model.settings import DEFAULT_DIGITS, DEFAULT_PSI_INF, DEFAULT_STEP, MAX_DIGITS, Settings
from solver.model.steps import last_step
from solver.numbers.decimals import log10
from solver.numbers.parsing import Number
from solver.numbers.shielding import shielded
from solver.orbit.accuracy import (
    Cutoff,
    make_cutoff,
    refuse_too_wide,
    rounding_error,
    truncation_errors,
    typical_wells,
    wells_needed,
    within_limit,
)
from solver.orbit.arclength import place
from solver.orbit.profile import Profile
from solver.orbit.refine import refine
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.true_period import shorter_period
from solver.solutions.uncoded import reach
from solver.strips.paper import algorithm
from solver.strips.search import around, search

Step = Bracket | Progress | Soliton


def solve(
    equation: Equation,
    code: str | Iterable[Symbol],
    *,
    M: int | None = None,
    K: int | None = None,
    psi_inf: Number = DEFAULT_PSI_INF,
    digits: int | str = DEFAULT_DIGITS,
    method: str = "strips",
    step: Number = DEFAULT_STEP,
) -> Soliton:
    """The soliton of `equation` with this code, whose first symbol's well is at `equation.well(1)`.

    `digits` is the accuracy of ε (relative) and of the profile (relative to its peak). M and K, the empty
    wells before and after the code, default to the least whose truncation error is below that. If they are
    given, the digits are those of that finite problem, and `error.truncation` says how far it is from the
    true soliton. `psi_inf` is the |ψ| at which a bracket's ends count as collapsed.

    `digits="auto"` keeps the M and K of the default, and takes enough digits to tell every bracket's ends
    apart. `method="paper"` runs Algorithm 1 as published, with an RK4 step of at most `step`, and gives only
    the digits that this step allows.

    Raises `InputError` if the input is wrong, and `NoSolutionError` if there is no answer to be trusted.
    """
    settings = Settings(M=M, K=K, psi_inf=psi_inf, digits=digits, method=method, step=step)
    return last_step(solve_steps(equation, parse_code(code), settings), Soliton)


@shielded
def solve_steps(equation: Equation, code: Code, settings: Settings) -> Iterator[Step]:
    """`solve`, as it happens: brackets, signs of life and solitons. To cancel, stop iterating.

    The last item is the answer. A soliton before it has the digits that doubles gave. The brackets may
    start again from the root, when M or K is raised, or be dropped for a continuation.
    """
    lattice = make_lattice(equation)
    check_alphabet(code, lattice.L)
    if settings.method == "paper":
        yield (yield from _as_published(lattice, code, settings))
        return
    try:
        soliton = yield from _in_doubles(lattice, code, settings)
    except NoSolutionError as error:
        if hint := shorter_period(equation):
            error.args = (f"{error}. {hint}",)
        raise
    if soliton.digits_wanted > MAX_DIGITS:
        note = (
            f"Telling every bracket's ends apart takes {soliton.digits_wanted:,} digits, above the limit of "
            f"{MAX_DIGITS}. The offsets from ε still tell them apart."
        )
        soliton = replace(soliton, note=note)
    yield soliton
    if not soliton.final:
        yield (yield from _refined(soliton, min(soliton.digits_wanted, MAX_DIGITS)))


def _as_published(lattice: Lattice, code: Code, settings: Settings) -> Generator[Step, None, Soliton]:
    cutoff = make_cutoff(lattice)
    # RK4 in practice gives no more digits than the default, so no more empty wells are taken for them.
    digits = min(_tail_digits(settings), DEFAULT_DIGITS)
    M, K = (
        n or within_limit(typical_wells(lattice, cutoff, digits), lattice) for n in (settings.M, settings.K)
    )
    try:
        found = yield from algorithm.search(
            lattice, code, M, K, float(settings.psi_inf), float(settings.step)
        )
    except (NotCodedError, CodeMismatchError) as failure:
        raise type(failure)(
            f"{failure}: the paper's method works only where the coding holds, so use the strips method"
        ) from None
    rounding = found.error + rounding_error(found.profile)
    reached = math.floor(-math.log10(2 * rounding))
    if reached < 1:
        raise NoSolutionError(f"an RK4 step of {found.step:.3g} gives no correct digit: take a smaller step")
    norm, energy = found.profile.integrals()
    soliton = Soliton(
        equation=lattice.equation,
        code=code,
        settings=settings,
        digits=min(reached, settings.digits or reached),
        route="paper",
        multiplier=found.multiplier,
        epsilon=found.epsilon,
        norm=norm,
        energy=energy,
        error=ErrorEstimate(max(truncation_errors(found.profile, cutoff)), rounding),
        brackets=around(found.brackets, found.epsilon, rounding),
        note=None,
        _profile=found.profile,
    )
    if reached >= soliton.digits_wanted:
        return soliton
    note = (
        f"RK4 with a step of {found.step:.3g} gives {reached} of the {soliton.digits_wanted:,} digits asked "
        "for. Take a smaller step, or the strips method."
    )
    return replace(soliton, note=note)


def _in_doubles(lattice: Lattice, code: Code, settings: Settings) -> Generator[Step, None, Soliton]:
    cutoff = make_cutoff(lattice)
    digits = _tail_digits(settings)
    if settings.M is None or settings.K is None:
        refuse_too_wide(lattice, cutoff, code, digits)
    M, K, continued, note = settings.M, settings.K, None, None
    brackets: list[Bracket] = []
    for _ in range(6):
        if continued is None:
            try:
                profile, brackets = yield from search(
                    lattice, cutoff, code, M, K, float(settings.psi_inf), digits
                )
            except (NotCodedError, CodeMismatchError) as failure:
                continued, seed = yield from reach(lattice, code)
                how = (
                    f"continued from {place(seed.equation, 6)}"
                    if seed.route
                    else "built from its cells' states"
                )
                note = f"{failure}. The soliton was {how}."
                note = note[0].upper() + note[1:]
        if continued is not None:
            profile, brackets = _fitted(continued, lattice, cutoff, M, K, settings), []
        left, right = truncation_errors(profile, cutoff)
        # Near a fold the soliton magnifies what happens in its tails, and needs more than was foreseen.
        more_left, more_right = (
            cutoff.wells_to_gain(log10(error) + digits) if given is None else 0
            for error, given in ((left, settings.M), (right, settings.K))
        )
        if more_left <= 0 and more_right <= 0:
            break
        M, K = (
            within_limit(n + max(more, 0), lattice)
            for n, more in ((profile.M, more_left), (profile.K, more_right))
        )
    else:
        raise NoSolutionError(
            f"no M and K were found that give {digits} digits: give them, or ask for fewer digits"
        )
    rounding, epsilon = rounding_error(profile), profile.amplitudes[0]
    norm, energy = profile.integrals()
    return Soliton(
        equation=lattice.equation,
        code=code,
        settings=settings,
        digits=max(min(settings.digits or DEFAULT_DIGITS, math.floor(-math.log10(2 * rounding))), 1),
        route="strips" if continued is None else "continuation",
        multiplier=lattice.multiplier,
        epsilon=epsilon,
        norm=norm,
        energy=energy,
        error=ErrorEstimate(max(left, right), rounding),
        brackets=around(brackets, epsilon, rounding),
        note=note,
        _profile=profile,
    )


def _fitted(
    continued: Profile, lattice: Lattice, cutoff: Cutoff, M: int | None, K: int | None, settings: Settings
) -> Profile:
    """A continued soliton as the solution of the finite problem that was asked for."""
    if M is None or K is None:
        least = wells_needed(continued, cutoff, _tail_digits(settings))
        M, K = M or least[0], K or least[1]
    parity = continued.chain.parity
    if settings.M is None and settings.K is None:
        return continued.widened(lattice, M, K, parity)
    try:
        return continued.refitted(lattice, M, K, parity if M == K + 1 else 0)
    except NoSolutionError:
        given = " and ".join(f"{name} = {n}" for name, n in (("M", settings.M), ("K", settings.K)) if n)
        raise NoSolutionError(
            f"with {given}, too much of this soliton is cut off: take more, or leave M and K automatic"
        ) from None


def _tail_digits(settings: Settings) -> int:
    """With fewer than four digits' worth of empty wells, the launch is too far from linear to be coded."""
    return max(settings.digits or DEFAULT_DIGITS, 4)


def _refined(soliton: Soliton, digits: int) -> Generator[Progress, None, Soliton]:
    precise = yield from refine(profile_of(soliton), float(soliton.error.rounding), digits)
    return replace(
        soliton,
        digits=digits,
        multiplier=precise.multiplier,
        epsilon=precise.epsilon,
        norm=precise.norm,
        energy=precise.energy,
        error=replace(soliton.error, rounding=precise.rounding),
        brackets=around(soliton.brackets, precise.epsilon, precise.rounding),
        _profile=precise.profile,
        _precise_nodes=precise.nodes,
    )


def true_profile(soliton: Soliton) -> Generator[Progress, None, Profile]:
    """The profile of the true soliton, whatever finite problem or method gave this one."""
    if not isinstance(soliton, Soliton):
        raise InputError("this needs a soliton, not a periodic state or a wall")
    if soliton.route != "paper" and soliton.error.truncation < 1e-12:
        return profile_of(soliton)
    return profile_of((yield from rough_solve(soliton.equation, soliton.code, Settings())))


def rough_solve(equation: Equation, code: Code, settings: Settings) -> Generator[Progress, None, Soliton]:
    """The first soliton of a solve, the one in doubles, with its brackets as mere signs of life."""
    steps = solve_steps(equation, code, settings)
    while not isinstance(step := next(steps), Soliton):
        yield step if isinstance(step, Progress) else Progress("narrowing the brackets")
    return step


def warm_up() -> Soliton:
    """Compile, or load from the cache, the kernels that solve and draw a soliton, by using them on one."""
    soliton = solve(Equation(1, -3), [1])
    soliton.edge_orbits(0, [0.0])
    return soliton
