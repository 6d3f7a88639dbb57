"""Solitons outside the coded region: from a coded point of the same gap, by continuation."""

from collections.abc import Generator

import numpy as np

from solver.errors import CodeMismatchError, NoAlphabetError, NoSolutionError, NoSuchStateError, NotCodedError
from solver.linear.floquet import Lattice
from solver.linear.levels import lone_cell
from solver.linear.symbols import cell_levels
from solver.model.codes import FIRST_SYMMETRIC_LETTER, Code, Symbol, format_code, letter, nodes_of, number
from solver.model.records import Progress
from solver.orbit.arclength import make_family
from solver.orbit.cell import cell_states, in_cells, is_shot, read_symbols
from solver.orbit.continuation import LostBranchError, follow
from solver.orbit.profile import Profile
from solver.solutions.apart import apart_seeds
from solver.solutions.seeds import Leg, Seed, coded_seeds

_MOST_ROUTES = 3
_LEAST_SHARE = 0.1


class FoldError(NoSolutionError):
    """The code's branch turns back at (`omega`, `A`) before it reaches the parameters asked for."""

    reason = "fold"

    def __init__(self, message: str, omega: float = 0.0, A: float = 0.0) -> None:
        super().__init__(message)
        self.omega, self.A = omega, A


def reach(lattice: Lattice, code: Code) -> Generator[Progress, None, tuple[Profile, Seed]]:
    """The soliton at `lattice`, with tails good for a few digits, and the coded point that it came from."""
    symbols = cell_states(lattice).symbols if is_shot(lattice) else code
    missing = next((symbol for symbol in code if symbol not in symbols), None)
    if missing is None:
        profile, seed, fold = yield from _continued(lattice, code)
        if not fold:
            if is_shot(lattice):
                _check_letters(profile, code)
            elif seed.route:
                _check_name(profile, code, seed)
            return profile, seed
        there = profile.lattice.equation
        raise FoldError(
            f"this code's branch turns back in a fold at {_where(profile, lattice)}, before it gets here:"
            f" {_remedy(profile, lattice)}",
            there.omega,
            there.A,
        )
    return (yield from _unborn(lattice, code, missing))


def _unborn(lattice: Lattice, code: Code, symbol: Symbol) -> Generator[Progress, None, tuple[Profile, Seed]]:
    """Say where a symbol is born. Its own soliton may exist a little before the lone cell's state does."""
    lack = f"symbol {symbol} does not exist at {lattice.equation.place()}"
    others = f"use the symbols {format_code(cell_states(lattice).symbols)}"
    try:
        profile, seed, fold = yield from _continued(lattice, (symbol,))
    except NoSolutionError:
        raise NoSuchStateError(
            f"{lack}, and its birth was not found in gap {lattice.gap.index} of this lattice or a deeper one:"
            f" {others}"
        ) from None
    if fold:
        raise NoSuchStateError(
            f"{lack}. It is born at {_where(profile, lattice)}: {_remedy(profile, lattice)}, or {others}"
        )
    if len(code) > 1:
        raise NoSuchStateError(
            f"symbol {symbol} is only just born at {lattice.equation.place()}, and cannot be told from the"
            f" states like it beside other symbols: move towards {seed.equation.place(6)}, or {others}"
        )
    return profile, seed


def _where(fold: Profile, lattice: Lattice) -> str:
    return fold.lattice.equation.place() + " (in a deeper lattice than yours)" * _is_deeper(fold, lattice)


def _remedy(fold: Profile, lattice: Lattice) -> str:
    if _is_deeper(fold, lattice):
        return "take a lattice deeper than that"
    return f"take ω {'above' if fold.lattice.equation.omega > lattice.equation.omega else 'below'} that"


def _is_deeper(fold: Profile, lattice: Lattice) -> bool:
    there, here = (np.ptp(each.equation.medium.survey.U) for each in (fold.lattice, lattice))
    return bool(there > here * (1 + 1e-9))


def _continued(lattice: Lattice, code: Code) -> Generator[Progress, None, tuple[Profile, Seed, bool]]:
    """The soliton where its route ends, the route's seed, and whether that end is a fold short of here."""
    failures: list[NoSolutionError] = []
    for found in (coded_seeds if is_shot(lattice) else apart_seeds)(lattice, code):
        if isinstance(found, Progress):
            yield found
            continue
        seed, profile = found
        seed, fold = seed._replace(corrections=profile.chain.corrections), False
        try:
            for leg in seed.route:
                profile, fold = yield from follow_leg(profile, code, leg)
                if fold:
                    break
        except NoSolutionError as error:
            failures.append(type(error)(f"on the way from the coded point {seed.equation.place(6)}, {error}"))
            if len(failures) == _MOST_ROUTES:
                break
        else:
            return profile, seed, fold
    if not (failures or is_shot(lattice)):
        if lattice.has_tree:
            raise NoAlphabetError(
                f"at {lattice.equation.place()} the states of the band below ω sit on the barrier between"
                " two wells, or are too many to name, and no deeper lattice with this gap open parts them:"
                " take ω in another gap"
            )
        if lattice.equation.W and not np.ptp(lattice.equation.medium.survey.U):
            raise NotCodedError(
                f"at {lattice.equation.place()} the state does not fit its cells. Without a lattice they are"
                " only lengths of --period: take a period that holds the whole state"
            )
        raise NotCodedError(
            f"at {lattice.equation.place()} the cells' states do not stay apart when they are joined, nor do"
            " they in a deeper lattice or further from the band: take a code with fewer lobes, or another ω"
        )
    raise next(
        iter(failures),
        NotCodedError(
            f"the coding fails at {lattice.equation.place()}, and no coded point to continue from was"
            f" found in gap {lattice.gap.index}, in this lattice or in a deeper one that is reached with the"
            " gap open"
        ),
    )


def _check_letters(profile: Profile, code: Code) -> None:
    """Letters go by norm, so two states can swap theirs on the way. Near a pitchfork 1a may read as 1."""
    read = read_symbols(profile.lattice, profile.chain)[profile.M - 1 :]
    for well, (wanted, found) in enumerate(zip(code, read, strict=False), start=1):
        first, second = sorted((letter(wanted), letter(found)))
        if (
            number(wanted) == number(found)
            and first != second
            and (first or second >= FIRST_SYMMETRIC_LETTER)
        ):
            raise CodeMismatchError(
                f"continuation to {profile.lattice.equation.place()} leads to another code:"
                f" well {well} reads {found}, not {wanted}"
            )


def _check_name(profile: Profile, code: Code, seed: Seed) -> None:
    """However wide a soliton has become, each symbol's cell must still hold its linear mode, with its sign.

    An empty cell whose level has passed ω on the way may have filled without a fold, so it is read anew.
    """
    lattice, steps = profile.lattice, profile.lattice.model.steps
    read = () if lattice.grid.alike else read_symbols(lattice, profile.chain)
    for k, psi in enumerate(in_cells(profile.chain, steps)):
        well = k + 2 - profile.M
        if symbol := code[well - 1] if 1 <= well <= len(code) else 0:
            nodes, borders = (
                nodes_of(symbol, lattice.levels(well)),
                lattice.borders(1 if lattice.grid.alike else well),
            )
            mode = lone_cell(lattice.equation, borders, max(nodes + 1, 3)).modes[:, nodes]
            x = lattice.grid.x(np.arange(steps + 1) + well * steps - steps // 2)
            sampled = np.interp(np.linspace(x[0], x[-1], len(mode) + 2)[1:-1], x, psi)
            first = mode[np.argmax(np.abs(mode) > 0.02 * np.abs(mode).max())]
            kept = sampled @ mode * np.sign(first * number(symbol)) > _LEAST_SHARE * np.linalg.norm(sampled)
        else:
            kept = not (read and read[k]) or lattice.levels(well) == cell_levels(seed.equation, well)
        if not kept:
            raise CodeMismatchError(
                f"on the way to {lattice.equation.place()} this code's branch loses its name: well {well} no"
                f" longer holds the state {symbol}. Take a deeper lattice, or move ω from the band"
            )


def with_symmetry(profile: Profile, lattice: Lattice, code: Code) -> Profile:
    """The profile on the grid of `lattice`, held even or odd if its code is."""
    return profile.widened(lattice, profile.M, profile.K, lattice.parity(code))


def follow_leg(profile: Profile, code: Code, leg: Leg) -> Generator[Progress, None, tuple[Profile, bool]]:
    """Follow the soliton along one leg, to its end or to a fold; and say whether it was a fold."""
    start, target, path = leg
    family = make_family(path, profile.lattice, (start, target))
    parity = profile.lattice.parity(code) if profile.lattice.has_tree else profile.chain.parity
    profile = profile.widened(family(start), profile.M, profile.K, parity)
    for point, kind, _ in follow(family, start, target, profile):
        if kind in ("fold", "mirror"):
            return point.profile, True
        # Which of the two branches carries the code is decided by a coupling too weak to resolve.
        if kind == "crossing":
            raise LostBranchError(
                "this code's branch cannot be told from another that it meets at"
                f" {point.profile.lattice.equation.place()}"
            )
        yield Progress("continuing from a coded point", min(abs((point.p - start) / (target - start)), 1.0))
    return point.profile, False
