"""From an equation and a code to a checked soliton."""

import math
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace

from solver.errors import CodeMismatchError, InputError, NoSolutionError, NotCodedError
from solver.linear.floquet import Lattice, make_lattice, own_lattice
from solver.linear.symbols import check_alphabet
from solver.model.codes import Code, Symbol, letter, number, parse_code
from solver.model.equation import Equation
from solver.model.records import Bracket, ErrorEstimate, Progress, Stage
from solver.model.settings import DEFAULT_DIGITS, DEFAULT_PSI_INF, DEFAULT_STEP, MAX_DIGITS, Settings
from solver.model.steps import finished, last_step
from solver.numbers.decimals import Real, log10
from solver.numbers.parsing import Number
from solver.numbers.shielding import shielded
from solver.orbit.accuracy import (
    make_cutoff,
    refuse_too_wide,
    rounding_error,
    table_error,
    truncation_errors,
    wells_needed,
    within_limit,
)
from solver.orbit.cell import cell_states, is_shot
from solver.orbit.profile import Profile
from solver.orbit.refine import refine
from solver.solutions.routes import Found, Request, check_same, routes, with_brackets, without_strips
from solver.solutions.soliton import Soliton, Way, is_lazy, profile_of, way_so_far
from solver.solutions.true_period import shorter_period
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
    at: int | None = None,
    method: str = "strips",
    step: Number = DEFAULT_STEP,
) -> Soliton:
    """The soliton of `equation` with this code, whose first symbol's well is at `equation.well(1)`.

    `at` is the number of that well's cell, in place of the equation's `first_cell`.

    `digits` is the accuracy of ε (relative) and of the profile (relative to its peak). M and K, the empty
    wells before and after the code, default to the least whose truncation error is below that. If they are
    given, the digits are those of that finite problem, and `error.truncation` says how far it is from the
    true soliton. `psi_inf` is the |ψ| at which a bracket's ends count as collapsed.

    `digits="auto"` keeps the M and K of the default, and takes enough digits to tell every bracket's ends
    apart. `method="paper"` runs Algorithm 1 as published, with an RK4 step of at most `step`, and gives only
    the digits that this step allows.

    Raises `InputError` if the input is wrong, and `NoSolutionError` if there is no answer to be trusted.
    """
    equation = equation if at is None else equation.at(first_cell=at)
    settings = Settings(M=M, K=K, psi_inf=psi_inf, digits=digits, method=method, step=step)
    return last_step(solve_steps(equation, parse_code(code), settings, lazy=True), Soliton)


@shielded
def solve_steps(equation: Equation, code: Code, settings: Settings, *, lazy: bool = False) -> Iterator[Step]:
    """`solve`, as it happens: brackets, signs of life and solitons. To cancel, stop iterating.

    The last item is the answer. A soliton before it has the digits that doubles gave. The brackets may
    start again from the root, when M or K is raised, or be dropped for a continuation. If it is `lazy`,
    they are left until they are read, wherever the soliton can be had without them.
    """
    lattice = own_lattice(equation)
    check_alphabet(code, equation)
    try:
        soliton = yield from _in_doubles(lattice, code, settings, lazy)
    except NoSolutionError as error:
        if hint := shorter_period(equation):
            error.args = (f"{error}. {hint}",)
        raise
    if soliton.digits_wanted > MAX_DIGITS and not soliton.final:
        note = (
            f"Telling every bracket's ends apart takes {soliton.digits_wanted:,} digits, above the limit of "
            f"{MAX_DIGITS}. The offsets from ε still tell them apart."
        )
        soliton = replace(soliton, _way=way_so_far(soliton)._replace(note=note))
    yield soliton
    if not soliton.final:
        yield (yield from _refined(soliton, min(soliton.digits_wanted, MAX_DIGITS)))


def _in_doubles(
    lattice: Lattice, code: Code, settings: Settings, lazy: bool
) -> Generator[Step, None, Soliton]:
    cutoff, digits = make_cutoff(lattice), _tail_digits(settings)
    request = Request(lattice, cutoff, code, settings, settings.M, settings.K, digits)
    if is_shot(lattice) and settings.method != "paper" and None in (settings.M, settings.K):
        refuse_too_wide(lattice, cutoff, code, digits)
    if lazy and (quick := without_strips(request)):
        truncation = max(truncation_errors(quick.profile, cutoff))
        if log10(truncation) < -digits:
            return replace(_soliton(request, quick, truncation, None), _way=_way_by_strips)
    found, note = yield from _first_found(request)
    if not (lattice.equation.collapses or lattice.equation.medium.uniform):
        note = _other_states(lattice, code)
    for _ in range(40):
        if not found.brackets:
            found = found._replace(profile=_fitted(found.profile, request))
        profile = found.profile
        cutoff = request.cutoff if lattice.has_tree else make_cutoff(profile.lattice)
        errors = truncation_errors(profile, cutoff)
        # Near a fold the soliton magnifies what happens in its tails, and needs more than was foreseen.
        more = [
            max(cutoff.wells_to_gain(log10(error) + digits), 0) if given is None else 0
            for error, given in zip(errors, (settings.M, settings.K), strict=True)
        ]
        if found.fixed_step or not any(more):
            if lattice.equation.collapses and not lattice.grid.alike:
                found = yield from with_brackets(request, found)
            return _soliton(request, found, max(errors), note)
        M, K = within_limit(profile.M + more[0], lattice), within_limit(profile.K + more[1], lattice)
        request = request._replace(M=M, K=K)
        if found.brackets:
            found, note = yield from _first_found(request)
    raise NoSolutionError(
        f"no M and K were found that give {digits} digits: give them, or ask for fewer digits"
    )


def _way_by_strips(soliton: Soliton) -> Way:
    """The brackets of a soliton that was found without them. They must lead to that soliton."""
    profile, psi_inf = profile_of(soliton), float(soliton.psi_inf)
    try:
        own = finished(search(profile.lattice, None, soliton.code, profile.M, profile.K, psi_inf, 0))
    except (NotCodedError, CodeMismatchError) as failure:
        note = f"{failure}. The soliton was built from its cells' states."
        return Way("continuation", note=note[0].upper() + note[1:])
    check_same(own.profile, profile)
    return Way("strips", around(own.brackets, soliton.epsilon, soliton.error.rounding))


def _other_states(lattice: Lattice, code: Code) -> str | None:
    """Where terms compete, a number may name several states of a cell."""
    places = {(1 if lattice.grid.alike else well, abs(number(symbol))) for well, symbol in enumerate(code, 1)}
    others = [
        symbol
        for well, size in sorted(places)
        for symbol in cell_states(lattice, code, well).symbols
        if letter(symbol) and number(symbol) == size
    ]
    if not others:
        return None
    size = number(others[0])
    return (
        f"The branch of the cell's state {size} turns, and meets this ω more than once. {size} is the state"
        f" nearest to the linear level, with the smallest peak, and {others[0]} is the next."
    )


def _first_found(request: Request) -> Generator[Step, None, tuple[Found, str | None]]:
    """What the first route that applies finds, and if that is not the first of all, a note of why."""
    failures: list[NoSolutionError] = []
    for route in routes(request):
        try:
            found = yield from route(request)
        except (NotCodedError, CodeMismatchError) as failure:
            failures.append(failure)
        else:
            note = f"{failures[0]}. The soliton was {found.how}." if failures else None
            return found, note and note[0].upper() + note[1:]
    raise failures[-1]


def _soliton(request: Request, found: Found, truncation: Real, note: str | None) -> Soliton:
    settings, profile, fixed, lattice = (
        request.settings,
        found.profile,
        found.fixed_step,
        found.profile.lattice,
    )
    epsilon, limit = fixed.epsilon if fixed else profile.amplitudes[0], table_error(profile)
    rounding = rounding_error(profile)
    # More arithmetic can remove the rounding alone.
    limited = bool(fixed) or 2 * limit > 10.0 ** -(settings.digits or DEFAULT_DIGITS)
    rounding += limit + (fixed.error if fixed else 0)
    reached = math.floor(-math.log10(2 * rounding))
    cause, remedy = (
        "a U that is known so roughly",
        "Give a table more rows and digits, or the period more digits",
    )
    if fixed and fixed.error > limit:
        cause, remedy = f"RK4 with a step of {fixed.step:.3g}", "Take a smaller step, or the strips method"
    if limited and reached < 1:
        raise NoSolutionError(f"{cause} gives no correct digit: {remedy[0].lower()}{remedy[1:]}")
    norm, energy = profile.integrals()
    fitted = f"solved with M = {profile.M} and K = {profile.K} empty wells"
    way = Way(
        found.route,
        around(found.brackets, epsilon, rounding + bool(limit) * profile.M * lattice.total_error),
        note,
        found.stages and (*found.stages, Stage(fitted, (*profile.chain.corrections[:-1], rounding))),
    )
    soliton = Soliton(
        equation=lattice.equation,
        code=request.code,
        settings=settings,
        digits=max(min(settings.digits or (reached if fixed else DEFAULT_DIGITS), reached), 1),
        multiplier=fixed.multiplier if fixed else lattice.multiplier,
        epsilon=epsilon,
        norm=norm,
        energy=energy,
        error=ErrorEstimate(truncation, rounding),
        _way=way,
        _profile=profile,
        _limited=limited,
    )
    if not limited or reached >= soliton.digits_wanted:
        return soliton
    short = f"{cause} gives {reached} of the {soliton.digits_wanted:,} digits asked for. {remedy}."
    return replace(soliton, _way=way._replace(note=f"{note or ''} {short[0].upper()}{short[1:]}".strip()))


def _fitted(continued: Profile, request: Request) -> Profile:
    """A soliton with tails of any length as the solution of the finite problem that was asked for."""
    lattice, cutoff, code, settings, M, K, digits = request
    if lattice.equation.medium.W:
        least = wells_needed(continued, make_cutoff(continued.lattice), digits)
        M, K = (
            settings.M or max(M or 0, least[0], continued.M),
            settings.K or max(K or 0, least[1], continued.K),
        )
    elif M is None or K is None:
        least = wells_needed(
            continued, cutoff if lattice.has_tree else make_cutoff(continued.lattice), digits
        )
        M, K = M or least[0], K or least[1]
    if not lattice.has_tree:
        # A parity may lengthen either tail to match the other.
        wells = -max(M, K), len(code) + 1 + max(M, K)
        lattice = make_lattice(lattice.equation, 0, 1.05 * continued.peak, wells)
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
    rounding = precise.rounding + limit if (limit := table_error(precise.profile)) else precise.rounding
    if not is_lazy(soliton):
        way = way_so_far(soliton)
        stage = Stage(f"refined to {digits} digits", (max(float(rounding), 1e-300),))
        way = way._replace(
            brackets=around(way.brackets, precise.epsilon, rounding),
            stages=way.stages and (*way.stages, stage),
        )
        soliton = replace(soliton, _way=way)
    return replace(
        soliton,
        digits=digits,
        multiplier=precise.multiplier,
        epsilon=precise.epsilon,
        norm=precise.norm,
        energy=precise.energy,
        error=replace(soliton.error, rounding=rounding),
        _profile=precise.profile,
        _precise_nodes=precise.nodes,
    )


def true_profile(soliton: Soliton) -> Generator[Progress, None, Profile]:
    """The profile of the true soliton, whatever finite problem or method gave this one."""
    if not isinstance(soliton, Soliton):
        raise InputError("this needs a soliton, not a periodic state or a wall")
    if way_so_far(soliton).route != "paper" and soliton.error.truncation < 1e-12:
        return profile_of(soliton)
    return profile_of((yield from rough_solve(soliton.equation, soliton.code, Settings())))


def rough_solve(equation: Equation, code: Code, settings: Settings) -> Generator[Progress, None, Soliton]:
    """The first soliton of a solve, the one in doubles, with its brackets as mere signs of life."""
    steps = solve_steps(equation, code, settings, lazy=True)
    while not isinstance(step := next(steps), Soliton):
        yield step if isinstance(step, Progress) else Progress("narrowing the brackets")
    return step


def warm_up() -> Soliton:
    """Compile, or load from the cache, the kernels that solve and draw a soliton, by using them on one."""
    soliton = solve(Equation(1, -3), [1])
    soliton.edge_orbits(0, [0.0])
    return soliton
