"""The stability of a periodic state: its Floquet-Bloch spectrum, and the fastest growth over the phase.

Eigenvalues leave the imaginary axis at the origin, or where two of opposite Krein signature meet. The second
kind can be unstable in a bubble of phases far narrower than any grid. But the square of the pair's difference
is smooth through it, and is least where the growth is fastest. So every such approach is minimised.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

from solver.analyses.stability.hill import Hill, make_hill
from solver.analyses.stability.operators import operators
from solver.analyses.stability.record import DEFAULT_THRESHOLD, Verdict, parse_threshold, solver_threshold
from solver.analyses.stability.search import ROUNDING
from solver.analyses.stability.spectra import BlochWave, PeriodicStability
from solver.analyses.stability.transfer import Complexes
from solver.errors import InputError
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number
from solver.solutions.soliton import profile_of
from solver.solutions.states import BoundedState, solve_periodic, stretch_of

_DEGREE = 6
_MOST_SEGMENTS = 400
_STEP = math.pi / 32
_PHASES = (0.0, _STEP / 64, _STEP / 16, _STEP / 4, *(k * _STEP for k in range(1, 33)))
"""Closer near 0, since long waves alone may grow."""
_DIGITS = 12


def periodic_stability(state: BoundedState, *, threshold: Number = DEFAULT_THRESHOLD) -> PeriodicStability:
    """Whether perturbations of any wave number grow faster than exp(threshold·t), and the fastest.

    `state` comes from `solve_periodic`.
    `threshold` is a growth rate in the units of ω, as the eigenvalues are, from 1e-9 to 1e-2.
    Raises `InputError` for a bad threshold, a state that is not periodic, or a code that is too long.
    """
    return last_step(periodic_steps(state, threshold), PeriodicStability)


def periodic_steps(
    state: BoundedState, threshold: Number = DEFAULT_THRESHOLD
) -> Iterator[Progress | PeriodicStability]:
    """Signs of life, and then the result. To cancel, stop iterating."""
    asked = parse_threshold(threshold)
    if not (isinstance(state, BoundedState) and state.periodic):
        raise InputError("this needs a periodic state, not a soliton or a wall")
    if state.digits < _DIGITS:
        state = solve_periodic(state.equation, state.code, digits=_DIGITS)
    soliton, skipped, _ = stretch_of(state)
    profile = profile_of(soliton)
    count, steps = profile.lattice.grid.cells.count, profile.lattice.model.steps
    wells = len(state.code)
    if state.equation.medium.W or wells % count:
        raise InputError(
            "this needs a state that repeats with the lattice: no W, and a code of whole periods"
        )
    line = operators(profile, skipped + 1, wells)
    if len(line.lengths) > _MOST_SEGMENTS:
        most = _MOST_SEGMENTS // steps
        raise InputError(f"a periodic state's spectrum takes at most {most} symbols in this lattice", "code")
    rate, medium = profile.lattice.model.rate, state.equation.medium
    energy, (asked, notes) = medium.energy, solver_threshold(asked, medium.energy)
    scan = _Scan((yield from make_hill(line, rate, _DEGREE)))
    yield from scan.search()

    waves = tuple(scan.wave(phase) for phase in sorted(scan.seen))
    signs = np.sign(line.psi[line.psi != 0])
    real = abs(scan.hill.negative(math.pi / 2) - int(np.count_nonzero(signs != np.roll(signs, 1))))
    # The growth is even about 0 and π, so rounding alone must not move its peak off them.
    slack = scan.rounding(max(scan.noise, *(wave.growth_rate for wave in waves)))
    ends = {wave.phase: slack for wave in (waves[0], waves[-1]) if wave.growth_rate > max(asked, slack)}
    fastest = max(waves, key=lambda wave: wave.growth_rate + ends.get(wave.phase, 0))
    reached = max(asked, scan.noise) if scan.crowded() else asked
    verdict: Verdict = "exponential" if real else "stable" if reached == asked else "undecided"
    eigenvalue = error = phase = None
    if reached > asked:
        notes.append(
            f"Growth slower than {reached * energy:.1e} cannot be resolved in doubles: eigenvalues crowd the"
            " origin."
        )
    if fastest.growth_rate > reached:
        eigenvalue, phase = max(fastest.eigenvalues, key=lambda z: z.real), fastest.phase
        verdict = "oscillatory" if eigenvalue.imag else "exponential"
        finer = _Scan((yield from make_hill(line, rate, _DEGREE + 1))).wave(phase)
        error = 4 * min(abs(z - eigenvalue) for z in finer.eigenvalues) + scan.rounding(eigenvalue)
        eigenvalue, error = eigenvalue * energy, (error + 4 * rate * profile.lattice.lattice_error) * energy
    elif real:
        notes.append(f"The count shows real eigenvalues, which grow at a rate below {reached * energy:.1e}.")
    length, note = wells // count * medium.d, " ".join(filter(None, notes)) or None
    waves = tuple(replace(wave, eigenvalues=tuple(z * energy for z in wave.eigenvalues)) for wave in waves)
    reached = float(f"{reached * energy:.15g}")
    yield PeriodicStability(
        verdict, reached, real, eigenvalue, error, phase, length, scan.hill.reach * energy, note, waves
    )


class _Scan:
    """The spectra at every phase that has been `seen`."""

    def __init__(self, hill: Hill) -> None:
        self.hill = hill
        self.seen: dict[float, tuple[Complexes, Complexes]] = {}
        # The state's free phase is an eigenvalue 0, so what is computed for it measures the error in λ².
        free = np.abs(np.concatenate(self.at(0.0))).min()
        self.noise = math.sqrt(max(4 * free, 4 * ROUNDING * hill.reach**2))

    def at(self, phase: float) -> tuple[Complexes, Complexes]:
        if phase not in self.seen:
            self.seen[phase] = self.hill.squares(phase)
        return self.seen[phase]

    def rounding(self, eigenvalue: complex) -> float:
        return self.noise**2 * (10 + 1 / abs(eigenvalue))

    def crowded(self) -> bool:
        """Whether an eigenvalue other than those of the longest waves is lost in the noise about 0."""
        small = (np.abs(np.concatenate(self.at(phase))) < self.noise**2 for phase in _PHASES)
        return any(lost.sum() > (phase < _STEP) for lost, phase in zip(small, _PHASES, strict=True))

    def wave(self, phase: float) -> BlochWave:
        found = []
        for sign, squares in zip((1, -1), self.at(phase), strict=True):
            for square in squares[(squares.imag >= 0) | (np.abs(squares) <= self.noise**2)]:
                root = np.sqrt(square) if abs(square) > self.noise**2 else 0j
                if root.real <= self.hill.reach:
                    found.append(
                        (complex(abs(root.imag), root.real), sign if root.real == abs(root) > 0 else 0)
                    )
        found.sort(key=lambda each: (each[0].imag, -each[0].real))
        return BlochWave(phase, tuple(z for z, _ in found), tuple(krein for _, krein in found))

    def search(self) -> Iterator[Progress]:
        for phase in _PHASES:
            yield Progress("scanning the wave number", phase / math.pi)
            self.at(phase)
        approaches = list(self._approaches())
        for done, (k, i, j) in enumerate(approaches):
            yield Progress("looking where eigenvalues meet", done / len(approaches))
            self._minimise(partial(self._apart, i, j), _PHASES[max(k - 1, 0)], _PHASES[k : k + 2][-1])
        phases = sorted(self.seen)
        rates = [self.wave(phase).growth_rate for phase in phases]
        peaks = [k for k in range(1, len(rates) - 1) if rates[k - 1] <= rates[k] >= rates[k + 1]]
        for k in sorted(peaks, key=rates.__getitem__)[-3:]:
            if rates[k] > max(0.8 * max(rates), 10 * self.noise):
                yield Progress("refining the fastest growth")
                self._minimise(lambda phase: -self.wave(phase).growth_rate, phases[k - 1], phases[k + 1])

    def _apart(self, i: int, j: int, phase: float) -> float:
        """The squared difference of the i-th positive and the j-th negative: below 0 if they are a pair."""
        positive, negative = self.at(phase)
        if i >= len(positive) or j >= len(negative):
            return math.inf
        return float(((positive[i] - negative[j]) ** 2).real)

    def _approaches(self) -> Iterator[tuple[int, int, int]]:
        """The phase's number and the pair, wherever two that are nearest there may meet beside it."""
        for k in range(len(_PHASES)):
            here = self.at(_PHASES[k])
            near = [self.at(phase) for phase in _PHASES[max(k - 1, 0) : k + 2]]
            # Where one passes through 0 it changes its signature, and the numbering of the rest.
            near = [each for each in near if len(each[1]) == len(here[1])]
            count = min(len(each[0]) for each in near)
            own, *others = (np.subtract.outer(p[:count], n) for p, n in (here, *near))
            gaps = np.array(others)
            least = (own**2).real <= (gaps**2).real.min(axis=0)
            change = np.abs(gaps - own).max(axis=0)
            for i, j in np.argwhere(least & (np.abs(own.real) <= change) & (change > 10 * self.noise**2)):
                yield k, int(i), int(j)

    @staticmethod
    def _minimise(f: Callable[[float], float], low: float, high: float) -> None:
        """Visit the minimum. It is sought in the distance from the middle, which has more digits."""
        middle, half = (low + high) / 2, (high - low) / 2
        with np.errstate(invalid="ignore"):
            minimize_scalar(
                lambda offset: f(float(middle + offset)),
                bounds=(-half, half),
                options={"xatol": 1e-9, "maxiter": 30},
            )
