"""The ω at which a code's soliton has a given norm.

The branch is followed both ways for as long as it keeps its name. Its points, and the turns of N(ω) between
them, bracket the crossings. Each is then refined by `solve`, so the code at that ω names that soliton.
"""

import math
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from solver.analyses.branch.following import Branch, BranchPoint, branch_steps, numbers_of
from solver.analyses.branch.record import AtNorm
from solver.errors import BandError, EndError, GapsolError, InputError, NoSolutionError
from solver.linear.bands import MAX_BELOW, Gap, find_gap, shared_spectrum
from solver.linear.symbols import check_alphabet, simplest_code
from solver.model.codes import Code, Symbol, parse_code
from solver.model.equation import MAX_GAP, Equation
from solver.model.records import Progress
from solver.model.settings import DEFAULT_DIGITS, MAX_DIGITS, Settings
from solver.model.steps import last_step
from solver.numbers.decimals import significant
from solver.numbers.parsing import EXACT, Exact, Number, parse_number, parse_whole
from solver.numbers.shielding import shielded
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.solving import solve_steps

T = TypeVar("T")
Steps: TypeAlias = Generator[Progress, None, T]

_SHARES = (0.6, 0.85, 0.3, 0.97, 0.1, 0.02)
"""The places in a gap at which a start is tried."""
_DEPTHS = (1, 4, 0.25, 16, 0.05, 64)
"""The same below the first band, in the solver's units."""
_NEAREST = (1e-4, 1e-5)
"""The shares of the gap from a band to which a branch is taken, while its norm heads for the one wanted."""
_UNREAD = 8
"""A branch looks at its name at least once in so many points."""
_GOLDEN = (3 - math.sqrt(5)) / 2


class _Point(NamedTuple):
    omega: float
    norm: float


def omegas_at_norm(
    equation: Equation,
    code: str | Iterable[Symbol],
    norm: Number,
    *,
    gap: int | None = None,
    digits: int = DEFAULT_DIGITS,
) -> tuple[Exact, ...]:
    """Each ω in one gap at which the code's soliton has this norm to so many digits, in increasing order.

    The equation's own ω does not matter. `gap` defaults to the lowest whose alphabet holds the code.
    The floats keep all their digits for `equation.at(omega)`. Raises `NoSolutionError` if there is none.
    """
    return last_step(norm_steps(equation, parse_code(code), norm, gap, digits), AtNorm).omegas


@shielded
def norm_steps(
    equation: Equation, code: Code | None, norm: Number, gap: Number | None, digits: int | None
) -> Iterator[Progress | AtNorm]:
    """`omegas_at_norm`, as it happens. With no code, it takes the gap's simplest."""
    wanted, digits = parse_number(norm, "norm"), Settings(digits=digits or "auto").digits or DEFAULT_DIGITS
    if wanted <= 0:
        raise InputError(f"the norm must be above 0, not {wanted}", "norm")
    code, where, starts = _starts(
        equation, code, None if gap is None else parse_whole(gap, "gap", 0, MAX_GAP)
    )
    search, failures = _Search(equation, code, wanted), []
    stretches: list[list[_Point]] = []
    for omega in starts:
        if any(points[0].omega <= omega <= points[-1].omega for points in stretches):
            continue
        try:
            soliton = yield from search.solved(omega)
        except GapsolError as error:
            failures.append(error)
            continue
        stretches.append((yield from search.stretch(soliton, stretches)))
        if profile_of(soliton).lattice.has_tree:  # Elsewhere a name may pass from one branch to another.
            break
    if not stretches:
        raise NoSolutionError(
            f"this code failed at all {len(starts)} ω tried in {where}, so try another gap: {failures[0]}"
        )
    omegas: list[Exact] = []
    for points in sorted(stretches):
        for a, b in pairwise(points):
            if (a.norm < wanted) != (b.norm < wanted) and not any(a.omega <= w <= b.omega for w in omegas):
                omegas.append((yield from search.crossing(a, b, digits)))
    searched = " and ".join(f"from ω = {s[0].omega:.7g} to {s[-1].omega:.7g}" for s in sorted(stretches))
    if not omegas:
        norms = ([point.norm for point in points] for points in sorted(stretches))
        reached = " and ".join(f"from {min(each):.7g} to {max(each):.7g}" for each in norms)
        raise NoSolutionError(
            f"no ω in {where} was found with the norm {wanted}: this code's branch, followed {searched}, "
            f"has norms {reached}. Take one of those, or another gap"
        )
    yield AtNorm(tuple(sorted(omegas)), code, searched)


def _starts(equation: Equation, code: Code | None, index: int | None) -> tuple[Code, Gap, list[float]]:
    """The code, the gap, and those trial ω in it whose alphabet holds the code."""
    bands, unit = shared_spectrum(equation), equation.medium.energy
    gaps = [bands.gap(0), *bands.gaps]
    with suppress(BandError, EndError):
        if (own := find_gap(equation)).upper == math.inf:
            gaps = [own]
    complaint = InputError(f"this equation has no open gap{'' if index is None else f' {index}'}", "gap")
    if index == 0 and not (equation.attracts or equation.medium.W):
        raise InputError("below the first band, solitons need attraction: take another gap, or g < 0", "gap")
    for gap in gaps:
        if gap.closed or index not in (None, gap.index):
            continue
        if gap.upper == math.inf:
            floor = float(equation.potential(equation.well(1)))
            trials = [floor + side * unit * depth for depth in (*_DEPTHS, 2, 3, 6, 10) for side in (1, -1)]
        elif gap.lower == -math.inf:
            trials = [gap.upper - unit * depth for depth in _DEPTHS]
        else:
            # Codes fold on the side from which they grow.
            trials = [gap.lower + gap.width * (s if equation.repels else 1 - s) for s in _SHARES]
        held = []
        for omega in trials:
            try:
                there = equation.at(omega)
                check_alphabet(chosen := code or simplest_code(there), there)
            except InputError as error:
                complaint = complaint if isinstance(error, BandError) else error
            else:
                code = chosen
                held.append(omega)
        if code and held:
            return code, gap, held
    raise complaint


class _Search(NamedTuple):
    equation: Equation
    code: Code
    wanted: Exact

    def solved(self, omega: Number, digits: int = DEFAULT_DIGITS) -> Steps[Soliton]:
        for step in solve_steps(self.equation.at(omega), self.code, Settings(digits=digits), lazy=True):
            if isinstance(step, Soliton):
                soliton = step
            yield Progress(f"finding the norm {self.wanted}, at ω = {float(omega):.7g}")
        return soliton

    def point(self, omega: float) -> Steps[_Point]:
        return _Point(omega, float((yield from self.solved(omega)).norm))

    def stretch(self, soliton: Soliton, others: list[list[_Point]]) -> Steps[list[_Point]]:
        """The branch under this name, by increasing ω, with the turns of its norm.

        Turns far from the norm wanted matter only to a refusal, which gives the norms that are reached.
        """
        (down, before), (up, after) = (yield from self._leg(soliton, -1)), (yield from self._leg(soliton, 1))
        points = [*down[:0:-1], *up]
        padded, turns = [*before, *points, *after], []
        met = any(len({point.norm < self.wanted for point in each}) > 1 for each in (*others, points))
        for a, b, c in zip(padded, padded[1:], padded[2:], strict=False):
            far = abs(b.norm - self.wanted) > 10 * abs(2 * b.norm - a.norm - c.norm)
            if (b.norm - a.norm) * (c.norm - b.norm) < 0 and not (met and far):
                turns.append((yield from self._turn(a, b, c)))
        return sorted({*points, *turns})

    def _leg(self, soliton: Soliton, side: int) -> Steps[tuple[list[_Point], list[_Point]]]:
        """The points on one side. A fold also gives the norm past it, which shows a turn just before it."""
        gap, unit = find_gap(soliton.equation), self.equation.medium.energy
        start = float(soliton.equation.omega)
        edge, width = gap.upper if side > 0 else gap.lower, gap.width if gap.width < math.inf else unit
        target = edge + side * width if math.isfinite(edge) else start + side * MAX_BELOW * unit
        points, nearer = [_Point(start, float(soliton.norm))], list(_NEAREST)
        while True:
            fold, end = False, None
            for step in branch_steps(soliton, to=target):
                yield Progress(f"finding the norm {self.wanted}, at ω = {points[-1].omega:.7g}")
                if isinstance(step, Branch):
                    end = step.end
                elif isinstance(step, BranchPoint):
                    if fold:
                        return points, [_Point(points[-1].omega, step.norm)]
                    name = (step.code, step.cell) if step.code and step.kind == "regular" else None
                    if side * (step.omega - points[-1].omega) > 0:
                        points.append(_Point(step.omega, step.norm))
                    own = None, (self.code, self.equation.first_cell)
                    if numbers_of(step).nameless or name not in own:
                        return (yield from self._named(points)), []
                    fold = step.kind == "fold"
            if not (end in ("edge", "target") and math.isfinite(edge) and len(points) > 1):
                break
            nearer = [share for share in nearer if share * width < abs(edge - points[-1].omega) / 2]
            if not nearer or (points[-1].norm - points[-2].norm) * (self.wanted - points[-1].norm) <= 0:
                break
            target = edge - side * width * nearer.pop(0)
            try:
                soliton = yield from self.solved(points[-1].omega)
            except GapsolError:
                break
        return points, []

    def _named(self, points: list[_Point]) -> Steps[list[_Point]]:
        """Those up to the place where the name changes, which was noticed only at the last one."""
        good, bad = max(len(points) - 1 - _UNREAD, 0), len(points) - 1
        if len({point.norm < self.wanted for point in points[good:]}) == 1:
            return points[: good + 1]  # A solve that fails is slow, and these hold no answer.
        while bad - good > 1:
            middle, same = (good + bad) // 2, False
            with suppress(GapsolError):
                found = yield from self.point(points[middle].omega)
                same = math.isclose(found.norm, points[middle].norm, rel_tol=1e-6)
            good, bad = (middle, bad) if same else (good, middle)
        kept, (beyond, norm) = points[: good + 1], points[bad]
        for _ in range(10):
            omega, same = (kept[-1].omega + beyond) / 2, False
            with suppress(GapsolError):
                found = yield from self.point(omega)
                same = min(kept[-1].norm, norm) < found.norm < max(kept[-1].norm, norm)
            kept, beyond = ([*kept, found], beyond) if same else (kept, omega)
        return kept

    def _turn(self, a: _Point, b: _Point, c: _Point) -> Steps[_Point]:
        """The extreme norm between a and c, by golden sections; or a point beyond the norm wanted."""
        sign = 1 if b.norm > a.norm else -1
        for _ in range(30):
            short, rise = sign * (self.wanted - b.norm), max(abs(b.norm - a.norm), abs(b.norm - c.norm))
            if short < -rise or rise < (1e-8 if short > rise else 1e-12) * b.norm:
                break
            far = a if b.omega - a.omega > c.omega - b.omega else c
            try:
                new = yield from self.point(b.omega + _GOLDEN * (far.omega - b.omega))
            except NoSolutionError:
                if abs(short) < rise:
                    raise
                break
            b, other = (new, b) if sign * (new.norm - b.norm) > 0 else (b, new)
            a, c = (other, c) if other.omega < b.omega else (a, other)
        return b

    def crossing(self, a: _Point, b: _Point, digits: int) -> Steps[Exact]:
        """Secant steps, which stay in the bracket until the norm is as near as its ends are known."""
        low, high, wanted = a.omega, b.omega, self.wanted
        slope = EXACT.divide(Decimal(repr(b.norm - a.norm)), Decimal(repr(high - low)))
        omega, miss = Decimal(repr(low)), EXACT.subtract(Decimal(repr(a.norm)), wanted.decimal)
        working, close, cause = DEFAULT_DIGITS, False, "the norm does not settle there"
        noise = Decimal("1e-7")
        for _ in range(80):
            new = EXACT.subtract(omega, EXACT.divide(miss, slope))
            if not (close or low <= new <= high):
                new = Decimal(repr((low + high) / 2))
            scale = min(abs(wanted / float(slope)), max(abs(a.omega), abs(b.omega)))
            place = math.floor(math.log10(scale)) - (max(digits, 10) + 1)
            new = EXACT.quantize(new, Decimal(f"1e{place}"))
            try:
                soliton = yield from self.solved(new, working)
            except GapsolError as error:
                cause = str(error)
                break
            missed = EXACT.subtract(significant(soliton.norm, working + 5), wanted.decimal)
            share = EXACT.divide(missed.copy_abs(), wanted.decimal)
            known = min(digits, soliton.digits)
            if (close or digits < 9) and share < Decimal(f"3e-{max(known, min(9, soliton.digits)) + 1}"):
                return Exact(new)
            change = EXACT.subtract(missed, miss)
            if new != omega and EXACT.divide(change.copy_abs(), wanted.decimal) > noise:
                slope = EXACT.divide(change, EXACT.subtract(new, omega))
            omega, miss, noise = new, missed, Decimal(f"1e{2 - soliton.digits}")
            if share < Decimal(f"1e-{min(9, soliton.digits)}"):
                close, working = True, min(max(digits + 2, DEFAULT_DIGITS), MAX_DIGITS)
            elif (missed < 0) == (a.norm < wanted):
                low = float(new)
            else:
                high = float(new)
        raise NoSolutionError(f"the branch has the norm {wanted} near ω = {float(omega):.7g}, but {cause}")
