"""Solitons outside the coded region: from a coded point of the same gap, by continuation.

Branches are born in folds as ω rises through a gap and as the lattice deepens. So the route starts higher in
the gap if a coded point is there; otherwise it starts in a deeper lattice, comes down in A near the gap's
top, and only then moves in ω.
"""

import contextlib
from collections.abc import Callable, Generator, Iterator

from solver.bands import spectrum
from solver.codes import Code, mirrored, negated
from solver.continuation.follow import LostBranchError, follow
from solver.continuation.point import Family
from solver.equation import MAX_DEPTH, Equation
from solver.errors import CodeMismatchError, InputError, NoSolutionError, NotCodedError
from solver.floquet import Lattice, make_lattice
from solver.orbit.accuracy import make_cutoff
from solver.orbit.profile import Profile
from solver.records import Progress
from solver.strips.search import search

Path = Callable[[float], Equation]


class FoldError(NoSolutionError):
    """The code's branch turns back at (`omega`, `A`) before it reaches the parameters asked for."""

    reason = "fold"

    def __init__(self, message: str, omega: float = 0.0, A: float = 0.0) -> None:
        super().__init__(message)
        self.omega, self.A = omega, A


def reach(lattice: Lattice, code: Code) -> Generator[Progress, None, tuple[Profile, Equation]]:
    """The soliton at `lattice`, with tails good for a few digits, and the coded point that it came from."""
    seed, height, profile = yield from first_coded(lattice, code)
    steps = max(profile.lattice.model.steps, lattice.model.steps)
    for start, target, path in route(lattice, seed, height):
        profile = yield from travel(profile, code, start, target, steps, path)
    return profile, seed


def route(lattice: Lattice, seed: Equation, height: float) -> list[tuple[float, float, Path]]:
    """The legs from a seed at that height in the gap: where each starts and ends, and its equations."""
    target = lattice.equation
    legs: list[tuple[float, float, Path]] = []
    if seed.A != target.A:
        legs.append((seed.A, target.A, lambda A: _at_height(target, lattice.L, A, height)))
    omega = _at_height(target, lattice.L, target.A, height).omega
    if abs(omega - target.omega) > 1e-9 * lattice.gap.width:
        legs.append((omega, target.omega, target.at))
    return legs


def first_coded(lattice: Lattice, code: Code) -> Generator[Progress, None, tuple[Equation, float, Profile]]:
    """The nearest point where the strip search finds this code, its height in the gap, and the soliton."""
    for seed, height in _seeds(lattice):
        yield Progress(f"looking for a coded point at ω = {seed.omega:.4g}, A = {seed.A:.4g}")
        if profile := (yield from _coded(seed, code)):
            return seed, height, profile
    raise NotCodedError(
        f"no coded point of gap {lattice.L} to continue from was found, up to |A| = {MAX_DEPTH}"
    )


def _at_height(equation: Equation, L: int, A: float, height: float) -> Equation:
    """The equation at depth A, with ω that fraction of the way up gap L."""
    gap = spectrum(A, equation.harmonics).gaps[L - 1]
    return equation.at(omega=gap.lower + height * gap.width, A=A)


def _seeds(lattice: Lattice) -> Iterator[tuple[Equation, float]]:
    """Points of the same gap that may be coded, nearest first, each with its height in the gap."""
    equation = lattice.equation
    height = (equation.omega - lattice.gap.lower) / lattice.gap.width
    for higher in (0.5, 0.7, 0.9):
        if higher > height + 0.02:
            yield _at_height(equation, lattice.L, equation.A, higher), higher
    depth, top = abs(equation.A), min(max(height, 0.9), 0.98)
    while depth < MAX_DEPTH:
        depth = min(max(round(1.4 * depth, 1), depth + 1), MAX_DEPTH)
        yield _at_height(equation, lattice.L, depth if equation.shift else -depth, top), top


def _coded(equation: Equation, code: Code) -> Generator[Progress, None, Profile | None]:
    """The soliton by the strip search, if that works here."""
    with contextlib.suppress(InputError, NotCodedError, CodeMismatchError):
        lattice = make_lattice(equation)
        # Where the tails decay slowly the search is slow too, and a deeper lattice is the cheaper start.
        if abs(lattice.multiplier) > 1.6:
            found = search(lattice, make_cutoff(lattice), code, None, None, 1e6 * lattice.model.amplitude, 6)
            try:
                while True:
                    yield Progress("solving at a coded point", min(next(found).depth / len(code), 1.0))
            except StopIteration as stop:
                return stop.value.profile
    return None


def make_family(path: Path, lattice: Lattice, steps: int) -> Family:
    """The lattices along a path, for as long as they have the gap and the wells of this one."""

    def family(p: float) -> Lattice:
        other = make_lattice(path(p), steps)
        if (other.L, other.equation.shift) != (lattice.L, lattice.equation.shift):
            raise InputError("the step leaves the gap")
        return other

    return family


def with_symmetry(profile: Profile, lattice: Lattice, code: Code) -> Profile:
    """The profile on the grid of `lattice`, held even or odd if its code is."""
    parity = {code: 1, negated(code): -1}.get(mirrored(code, lattice.L), 0)
    return profile.widened(lattice, profile.M, profile.K, parity)


def travel(
    profile: Profile, code: Code, start: float, target: float, steps: int, path: Path
) -> Generator[Progress, None, Profile]:
    """Follow the soliton along one path of equations."""
    family = make_family(path, profile.lattice, steps)
    profile = with_symmetry(profile, family(start), code)
    for point, kind in follow(family, start, target, profile):
        equation = point.profile.lattice.equation
        place = f"ω = {equation.omega:.8g}, A = {equation.A:.8g}"
        if kind == "fold":
            raise FoldError(
                f"this code's branch turns back in a fold at {place}, before it gets here:"
                " take ω higher in the gap, or a deeper lattice",
                equation.omega,
                equation.A,
            )
        # Which of the two branches carries the code is decided by a coupling too weak to resolve.
        if kind == "crossing":
            raise LostBranchError(f"this code's branch cannot be told from another that it meets at {place}")
        yield Progress("continuing from a coded point", min(abs((point.p - start) / (target - start)), 1.0))
    return point.profile
