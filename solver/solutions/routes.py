"""The ways from a code to a soliton. Each is a generator that returns what it `Found`.

A route that does not apply raises `NotCodedError` or `CodeMismatchError`, and the next one is tried. Any
other error is final.
"""

from collections.abc import Callable, Generator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solver.errors import CodeMismatchError, InputError, NoSolutionError, NotCodedError
from solver.linear.floquet import Lattice
from solver.model.codes import Code, whole_symbols
from solver.model.records import Bracket, Progress, Stage
from solver.model.settings import DEFAULT_DIGITS, Settings
from solver.orbit.accuracy import Cutoff, typical_wells, wells_needed, within_limit
from solver.orbit.cell import cell_states, is_shot, read_turns
from solver.orbit.profile import Profile
from solver.solutions.joining import joined
from solver.solutions.seeds import may_have_letters
from solver.solutions.uncoded import reach
from solver.solutions.uniform import uniform_soliton
from solver.strips.paper import algorithm
from solver.strips.paper.algorithm import FixedStep
from solver.strips.search import search


class Request(NamedTuple):
    """An M or K of None is the least that gives `digits`."""

    lattice: Lattice
    cutoff: Cutoff
    code: Code
    settings: Settings
    M: int | None
    K: int | None
    digits: int


class Found(NamedTuple):
    """Without `brackets`, the profile has tails of the route's own choice. The `stages` led to it."""

    route: str
    profile: Profile
    brackets: tuple[Bracket, ...] = ()
    stages: tuple[Stage, ...] = ()
    how: str = ""
    """The end of the sentence "The soliton was …"."""
    fixed_step: FixedStep | None = None


Steps = Generator[Bracket | Progress, None, Found]
Route = Callable[[Request], Steps]


_MOST_BRACKETS = 300
_JOINED = "built from its cells' states"


def routes(request: Request) -> tuple[Route, ...]:
    """Those to try, in order."""
    if request.settings.method == "paper":
        return (as_published,)
    if request.lattice.equation.medium.uniform:
        return (by_quadrature,)
    if not is_shot(request.lattice):
        return (by_continuation,)
    if may_have_letters(request.lattice.equation):
        return by_strips, by_joining, by_continuation
    return by_strips, by_continuation


def by_strips(request: Request) -> Steps:
    lattice, cutoff, code, settings, M, K, digits = request
    profile, brackets = yield from search(lattice, cutoff, code, M, K, float(settings.psi_inf), digits)
    return Found("strips", profile, tuple(brackets))


def by_joining(request: Request) -> Steps:
    yield Progress("joining the cells' states")
    if not (profile := joined(request.lattice, request.code)):
        raise NotCodedError("the cells' states do not stay apart")
    return Found("continuation", profile, stages=(Stage(_JOINED, profile.chain.corrections),), how=_JOINED)


def by_continuation(request: Request) -> Steps:
    profile, seed = yield from reach(request.lattice, request.code)
    if not seed.route:
        return Found("joined", profile, stages=(Stage(_JOINED, seed.corrections),))
    how = "solved" if is_shot(request.lattice) else _JOINED
    stages = [Stage(f"{how} at {seed.equation.place(6)}", seed.corrections)]
    for begin, end, path in seed.route:
        stages.append(Stage(f"continued from {path(begin).place(6)} to {path(end).place(6)}"))
    return Found(
        "continuation", profile, stages=tuple(stages), how=f"continued from {seed.equation.place(6)}"
    )


def by_quadrature(request: Request) -> Steps:
    yield Progress("integrating the first integral")
    if not (profile := uniform_soliton(request.lattice, request.code)):
        raise NoSolutionError(
            "this soliton's top is too flat for doubles to place its sides: move ω a little"
        )
    return Found(
        "quadrature", profile, stages=(Stage("found from the first integral", profile.chain.corrections),)
    )


def with_brackets(request: Request, found: Found) -> Steps:
    """A joined soliton with its brackets, if each cell has its strips. They lead to it on their own."""
    profile, psi_inf = found.profile, float(request.settings.psi_inf)
    if profile.M + profile.length + profile.K > _MOST_BRACKETS:
        return found
    try:
        own = yield from search(profile.lattice, None, request.code, profile.M, profile.K, psi_inf, 0)
    except NoSolutionError:
        return found
    check_same(own.profile, profile)
    return found._replace(route="strips", brackets=tuple(own.brackets), stages=())


def check_same(by_strips: Profile, by_joining: Profile) -> None:
    if np.abs(by_strips.chain.nodes - by_joining.chain.nodes)[:, 0].max() > 1e-6 * by_joining.peak:
        raise CodeMismatchError(
            "the strips and the joined states of the cells lead to two different solitons"
        )


def without_strips(request: Request) -> Found | None:
    """The joined soliton, if two readings that share nothing give it its code, and the strips could add no
    more than brackets."""
    lattice, cutoff, code, settings, M, K, digits = request
    if M or K or not settings.digits or settings.method == "paper" or not is_shot(lattice):
        return None
    plain = cell_states(lattice).symbols == whole_symbols(lattice.L) and not lattice.lattice_error
    if not (plain and settings.psi_inf > 4 * lattice.model.amplitude and (profile := joined(lattice, code))):
        return None
    with suppress(NoSolutionError):
        profile = profile.refitted(lattice, *wells_needed(profile, cutoff, digits))
        if read_turns(lattice, profile.chain) == (*[0] * (profile.M - 1), *code, *[0] * profile.K):
            return Found("joined", profile)
    return None


def as_published(request: Request) -> Steps:
    lattice, cutoff, code, settings, *wells, digits = request
    if not lattice.has_tree:
        raise InputError(
            "the paper's method needs cells that are alike, and g > 0 with no term against it: leave it out",
            "method",
        )
    # RK4 in practice gives no more digits than the default, so no more empty wells are taken for them.
    typical = typical_wells(lattice, cutoff, min(digits, DEFAULT_DIGITS))
    M, K = (n or within_limit(typical, lattice) for n in wells)
    try:
        found = yield from algorithm.search(
            lattice, code, M, K, float(settings.psi_inf), float(settings.step)
        )
    except (NotCodedError, CodeMismatchError) as failure:
        raise type(failure)(
            f"{failure}: the paper's method works only where the coding holds, so use the strips method"
        ) from None
    return Found("paper", found.profile, tuple(found.brackets), fixed_step=found.fixed_step)
