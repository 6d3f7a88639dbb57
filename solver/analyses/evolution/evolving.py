"""A run in time from a perturbed soliton."""

import cmath
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.analyses.evolution import assessment
from solver.analyses.evolution.assessment import fit_growth
from solver.analyses.evolution.grid import MAX_SIZE, Field, Grid, choose_grid, steps_a_sample
from solver.analyses.evolution.perturbations import noise, perturbed, unstable_mode
from solver.analyses.evolution.record import Evolution, Frame
from solver.analyses.evolution.run import DEFAULT_NOISE, DEFAULT_SAMPLES, Run
from solver.analyses.evolution.stepper import Stepper, deviation, integrals
from solver.analyses.stability.record import Stability
from solver.analyses.stability.verdict import judge
from solver.errors import NoSolutionError
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import true_profile

_BELOW_RESONANCE = 0.9
_BURST = 16
"""The most steps between two looks at the deviation, and two chances to cancel."""
_WIDENINGS = (2, 4)


class _Start(NamedTuple):
    grid: Grid
    psi: Array
    field: Field
    whole_line: Stability | None = None
    doubts: tuple[str, ...] = ()


def evolve(
    soliton: Soliton,
    time: Number,
    *,
    noise: Number = DEFAULT_NOISE,
    seed: Number = 0,
    mode: bool = False,
    absorb: bool = False,
    samples: Number = DEFAULT_SAMPLES,
    points: Number | None = None,
    periods: Number | None = None,
    dt: Number | None = None,
) -> Evolution:
    """Integrate iΨ_t = −Ψ_xx + UΨ + g|Ψ|²Ψ + q|Ψ|⁴Ψ from the perturbed soliton. `Run` explains the options.

    Look at the result's `doubts` before using its numbers. With `mode`, a soliton that has no unstable mode
    raises `NoSolutionError`.
    """
    run = Run(
        time, noise=noise, seed=seed, mode=mode, absorb=absorb, samples=samples, points=points,
        periods=periods, dt=dt,
    )  # fmt: skip
    return last_step(evolve_steps(soliton, run), Evolution)


def evolve_steps(
    soliton: Soliton, run: Run, earlier: Sequence[Frame] = ()
) -> Iterator[Progress | Frame | Evolution]:
    """Signs of life, a frame at each sample time, and then the result. To cancel, stop iterating.

    It goes on after `earlier`, the first frames of a run that differed only in its length: the samples must
    be equally far apart in both. The result is the same as without them.
    """
    profile = yield from true_profile(soliton)
    grid, psi, field, whole_line, misfit = yield from _start(profile, run)
    steps = _steps(grid, run, field)
    dt, resonant = run.time / (run.samples * steps), grid.resonant_step(np.abs(field) ** 2)
    stepper, initial = Stepper(grid, dt), integrals(grid, field)
    scale = np.array([initial[0], abs(initial[1]) + abs(grid.equation.omega) * initial[0]])

    t = np.linspace(0, run.time, run.samples + 1)
    density, sampled = np.empty((len(t), grid.size)), np.empty(len(t))
    drifts, errors, ripple = np.zeros(2), np.zeros(2), 0.0
    times, distances = [0.0], [deviation(field, psi)]
    if earlier:
        field, stepper.absorbed[:], drifts, errors, ripple, times, distances, looks = earlier[-1].state
        times, distances = times[:looks], distances[:looks]
        for sample, frame in enumerate(earlier):
            density[sample], sampled[sample] = frame.density, frame.deviation
    for sample, now in enumerate(t.tolist()[len(earlier) :], len(earlier)):
        for done in range(0, steps if sample else 0, _BURST):
            burst = min(_BURST, steps - done)
            field = stepper.advance(field, burst)
            times.append(((sample - 1) * steps + done + burst) * dt)
            distances.append(deviation(field, psi))
            yield Progress("evolving", min(times[-1] / run.time, 1))
        change = integrals(grid, field) - initial
        drifts = np.maximum(drifts, np.abs(change) / scale)
        errors = np.maximum(errors, np.abs(change + stepper.absorbed) / scale)
        ripple = max(ripple, grid.share_above(field, 0.9 * grid.points))
        density[sample], sampled[sample] = np.abs(field) ** 2, distances[-1]
        state = field, stepper.absorbed.copy(), drifts, errors, ripple, times, distances, len(times)
        yield Frame(now, distances[-1], grid.x, density[sample], state)

    doubts = [
        *misfit,
        *assessment.setup_doubts(profile, grid, dt, resonant),
        *assessment.run_doubts(grid, dt, (errors[0], errors[1]), ripple),
    ]
    if growth := fit_growth(np.array(times), np.array(distances)):
        whole_line = whole_line or (yield from judge(profile))
        doubts += assessment.growth_doubts(grid, growth, whole_line)
    yield Evolution(
        run=run,
        points=grid.points,
        periods=grid.periods,
        layer=grid.layer,
        dt=dt,
        x=grid.x,
        t=t,
        density=density,
        deviation=sampled,
        final=field * cmath.exp(-1j * grid.equation.omega * run.time),
        norm_drift=float(drifts[0]),
        energy_drift=float(drifts[1]),
        norm_absorbed=float(stepper.absorbed[0] / initial[0]),
        norm_error=float(errors[0]),
        energy_error=float(errors[1]),
        growth=growth,
        eigenvalue=whole_line.eigenvalues[0] if whole_line and whole_line.eigenvalues else None,
        doubts=tuple(doubts),
    )


def _steps(grid: Grid, run: Run, field: Array | Field) -> int:
    longest = run.dt or _BELOW_RESONANCE * grid.resonant_step(np.abs(field) ** 2)
    return steps_a_sample(grid, run, longest)


def _start(profile: Profile, run: Run) -> Generator[Progress, None, _Start]:
    yield Progress("choosing the grid")
    grid = choose_grid(profile, run)
    psi = profile.at(grid.x)[0]
    _steps(grid, run, psi)  # Too much work is refused before any is done.
    if not run.mode:
        return _Start(grid, psi, perturbed(psi, noise(profile, grid, run.seed), run.noise))

    whole_line = yield from judge(profile)
    if not whole_line.eigenvalues:
        kind = "stable" if whole_line.verdict == "stable" else "not known to be unstable"
        raise NoSolutionError(
            f"this soliton is {kind}: no mode grows faster than {whole_line.threshold:.1g}; start from noise"
        )
    true, first = whole_line.eigenvalues[0], None
    # A mode that radiates reaches far beyond the soliton, and may need a longer box.
    for widening in [1, *(w for w in _WIDENINGS if not run.periods and 2 * w * grid.size <= MAX_SIZE)]:
        yield Progress("finding the unstable mode")
        grid = choose_grid(profile, run, widening)
        psi = profile.at(grid.x)[0]
        boxed, mode = unstable_mode(grid, psi, true, noise(profile, grid, run.seed))
        doubts = tuple(assessment.mode_doubts(grid, true, boxed))
        start = _Start(grid, psi, perturbed(psi, mode, run.noise), whole_line, doubts)
        if not doubts:
            return start
        first = first or start
    return first or start
