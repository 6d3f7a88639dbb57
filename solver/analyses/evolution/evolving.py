"""A run in time from a perturbed soliton."""

import cmath
from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.analyses.evolution import assessment
from solver.analyses.evolution.assessment import fit_growth
from solver.analyses.evolution.box import Box, Field
from solver.analyses.evolution.choosing import MAX_SIZE, choose_box, steps_a_sample
from solver.analyses.evolution.collapse import outgrows, time_to_collapse
from solver.analyses.evolution.perturbations import noise, perturbed, unstable_mode
from solver.analyses.evolution.record import Evolution, Frame
from solver.analyses.evolution.run import DEFAULT_NOISE, DEFAULT_SAMPLES, Run
from solver.analyses.evolution.starts import Initial, launch
from solver.analyses.stability.record import Stability
from solver.analyses.stability.verdict import judge
from solver.errors import NoSolutionError
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number, parse_number
from solver.orbit.profile import Profile
from solver.runtime.arrays import Array
from solver.solutions.soliton import Soliton
from solver.solutions.solving import true_profile

_BURST = 16
"""The most steps between two looks at the deviation, and two chances to cancel."""
_WIDENINGS = (2, 4)


class _Start(NamedTuple):
    box: Box
    psi: Array | Field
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
    kick: Number = 0,
    pair: Number | None = None,
    phase: Number = 0,
    initial: Initial | None = None,
) -> Evolution:
    """Integrate iΨ_t = −aΨ_xx + (U + W)Ψ + g|Ψ|²Ψ + … from a perturbed soliton, in the equation's own units.

    Arguments:
        time: the end of the run.
        noise: the perturbation's L² norm against the soliton's, from 0 to 0.5.
        seed: picks the noise, or the mode's sign or phase.
        mode: perturb by the fastest unstable mode.
        absorb: damp what reaches the box's edges.
        samples: the number of times after 0 at which results are kept.
        points, periods, dt: the points in a period, the periods in the box and the longest step. If they
            are None, they suit the soliton.
        kick: K, which multiplies the start by exp(iKx).
        pair, phase: add a second soliton so many periods to the right, with this phase and the opposite kick.
        initial: x and a complex Ψ to start from, without noise. The soliton then only sets the least grid.

    Look at the result's `doubts` before using its numbers. Raises `InputError` for a bad option or too much
    work, and with `mode`, `NoSolutionError` if the soliton has no unstable mode.
    """
    run = Run(
        time, noise=noise, seed=seed, mode=mode, absorb=absorb, samples=samples, points=points,
        periods=periods, dt=dt, kick=kick, pair=pair, phase=phase,
    )  # fmt: skip
    return last_step(evolve_steps(soliton, run, initial=initial), Evolution)


def evolve_steps(
    soliton: Soliton, run: Run, earlier: Sequence[Frame] = (), initial: Initial | None = None
) -> Iterator[Progress | Frame | Evolution]:
    """Signs of life, a frame at each sample time, and then the result. To cancel, stop iterating.

    It goes on after `earlier`, the first frames of a run that differed only in its length: the samples must
    be equally far apart in both, and neither may have a kick. The result is the same as without them.
    """
    profile = yield from true_profile(soliton)
    run = run if initial is None or run.mode else replace(run, noise=parse_number(0, "noise"))
    if at_rest := not (run.kick or run.pair) and initial is None:
        start = yield from _start(profile, run)
    else:
        start = _Start(*(yield from launch(soliton, profile, run, initial)))
    box, psi, field, whole_line, misfit = start
    steps = _steps(box, run, field)
    energy = box.equation.medium.energy
    dt, resonant = run.time / (run.samples * steps), box.resonant_step(np.abs(field) ** 2) / energy
    stepper, first = box.stepper(dt * energy), box.integrals(field)
    scale = np.array([first[0], abs(first[1]) + abs(box.omega) * first[0]])

    t = np.linspace(0, run.time, run.samples + 1)
    density, sampled = np.empty((len(t), box.size)), np.empty((len(t), 2))
    drifts, errors, ripple, edges = np.zeros(2), np.zeros(2), 0.0, 0.0
    times, distances = [0.0], [box.deviation(field, psi)]
    peak, narrow, collapse = np.abs(field).max() ** 2, False, None
    if earlier:
        field, stepper.absorbed[:], drifts, errors, ripple, edges, times, distances, looks = earlier[-1].state
        times, distances = times[:looks], distances[:looks]
        for sample, frame in enumerate(earlier):
            density[sample], sampled[sample] = frame.density, (frame.deviation, frame.centre)
    for sample, now in enumerate(t.tolist()[len(earlier) :], len(earlier)):
        kept, absorbed = field, stepper.absorbed.copy()
        for done in range(0, steps if sample else 0, _BURST):
            burst = min(_BURST, steps - done)
            field = stepper.advance(field, burst)
            times.append(((sample - 1) * steps + done + burst) * dt)
            distances.append(box.deviation(field, psi))
            yield Progress("evolving", min(times[-1] / run.time, 1))
            edges = edges if at_rest else max(edges, box.at_edges(field))
            before, narrow = narrow, outgrows(box, field, peak)
            left = (yield from time_to_collapse(box, field)) if narrow and not before else None
            if left and times[-1] + left / energy <= run.time:
                collapse = times[-1] + left / energy
                break
        if collapse:
            t, density, sampled, field = t[:sample], density[:sample], sampled[:sample], kept
            stepper.absorbed[:] = absorbed
            break
        change = box.integrals(field) - first
        drifts = np.maximum(drifts, np.abs(change) / scale)
        errors = np.maximum(errors, np.abs(change + stepper.absorbed) / scale)
        ripple, centre = max(ripple, box.ripple(field)), box.centre(field)
        density[sample], sampled[sample] = np.abs(box.evenly(field)) ** 2, (distances[-1], centre)
        state = field, stepper.absorbed.copy(), drifts, errors, ripple, edges, times, distances, len(times)
        yield Frame(now, distances[-1], box.even_x, density[sample], box.points, centre, state)

    doubts = [
        *misfit,
        *assessment.setup_doubts(profile, box, dt, resonant),
        *assessment.run_doubts(box, dt, (errors[0], errors[1]), ripple),
        *assessment.edge_doubts(box, edges),
    ]
    if growth := fit_growth(np.array(times), np.array(distances)) if at_rest else None:
        whole_line = whole_line or (yield from judge(profile))
        doubts += assessment.growth_doubts(box, growth, whole_line)
    yield Evolution(
        run=run,
        points=box.points,
        periods=box.periods,
        layer=box.layer,
        dt=dt,
        x=box.even_x,
        t=t,
        density=density,
        deviation=sampled[:, 0],
        centre=sampled[:, 1],
        final=box.evenly(field) * cmath.exp(-1j * box.equation.omega * t[-1]),
        norm_drift=float(drifts[0]),
        energy_drift=float(drifts[1]),
        norm_absorbed=float(stepper.absorbed[0] / first[0]),
        norm_error=float(errors[0]),
        energy_error=float(errors[1]),
        growth=growth,
        eigenvalue=whole_line.eigenvalues[0] if whole_line and whole_line.eigenvalues else None,
        doubts=tuple(doubts),
        collapse=collapse,
        at_rest=at_rest,
    )


def _steps(box: Box, run: Run, field: Array | Field) -> int:
    longest = run.dt or box.usual_step(np.abs(field) ** 2) / box.equation.medium.energy
    return steps_a_sample(box, run, longest)


def _start(profile: Profile, run: Run) -> Generator[Progress, None, _Start]:
    yield Progress("choosing the grid")
    box = choose_box(profile, run)
    psi = profile.at(box.x)[0]
    _steps(box, run, psi)  # Too much work is refused before any is done.
    if not run.mode:
        return _Start(box, psi, perturbed(box, psi, noise(profile, box, run.seed), run.noise))

    whole_line = yield from judge(profile)
    if not whole_line.eigenvalues:
        kind = "stable" if whole_line.verdict == "stable" else "not known to be unstable"
        raise NoSolutionError(
            f"this soliton is {kind}: no mode grows faster than {whole_line.threshold:.1g}; start from noise"
        )
    true, first = whole_line.eigenvalues[0], None
    # A mode that radiates reaches far beyond the soliton, and may need a longer box.
    for widening in [1, *(w for w in _WIDENINGS if not run.periods and 2 * w * box.size <= MAX_SIZE)]:
        yield Progress("finding the unstable mode")
        box = choose_box(profile, run, widening)
        psi = profile.at(box.x)[0]
        boxed, mode = unstable_mode(box, psi, true, noise(profile, box, run.seed))
        doubts = tuple(assessment.mode_doubts(box, true, boxed))
        start = _Start(box, psi, perturbed(box, psi, mode, run.noise), whole_line, doubts)
        if not doubts:
            return start
        first = first or start
    return first or start
