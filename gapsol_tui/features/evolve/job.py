"""The job behind the Evolve view."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import REDRAW_SECONDS, Recent, Throttle
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.plot import Row, row_of
from solver import files, solutions
from solver.analyses import evolution, stability
from solver.model import Progress

LONGEST = 1000
"""The longest run that is made unasked, in the lattice's own unit of time."""
_SEEN, _SATURATED = 0.3, 0.3
"""The change of |Ψ|², against its first peak, that is plain in the map; and a deviation that has stopped."""
_MOST_SAMPLES, _MOST_KEPT = 20_000, 2e7
"""A run that would keep more times, or more values of |Ψ|², starts again with fewer."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a finished run adds to its rows. `drift` leaves out what absorbing edges took."""

    growth: evolution.Growth | None
    eigenvalue: complex | None
    drift: float
    absorbed: float
    doubts: tuple[str, ...]
    collapse: float | None
    remark: str = ""


@dataclass(frozen=True, slots=True)
class News:
    """The rows since the last news, and how the run with these `options` stands."""

    options: EvolveOptions
    rows: tuple[Row, ...]
    status: Progress | Outcome


@dataclass(frozen=True, slots=True)
class _Course:
    """A run, with its frames so far."""

    options: EvolveOptions
    frames: list[evolution.Frame]


_courses: Recent[tuple[Problem, EvolveOptions], _Course] = Recent(1)


def spaced(options: EvolveOptions) -> EvolveOptions:
    """With samples a round step apart, if their number is open. Round later times then fall on samples."""
    time = _decimal(options.time)
    most = time / evolution.DEFAULT_SAMPLES
    step = max(step for k in (1, 2, 5) if (step := Decimal(k).scaleb(most.adjusted())) <= most)
    samples = evolution.DEFAULT_SAMPLES if time % step else int(time / step)
    return replace(options, samples=options.samples or samples)


def _course(source: Problem, options: EvolveOptions) -> _Course:
    """The last run made longer, if that takes the very steps that its command would; or else a new one."""
    key, course = (source, replace(options, time=0)), _Course(spaced(options), [])
    if (last := _courses.get(key)) and last.frames and not options.samples and options.at_rest:
        before = last.options.run()
        samples, rest = divmod(before.samples * _decimal(options.time), _decimal(before.time))
        if not rest and before.samples < samples <= min(_MOST_SAMPLES, _MOST_KEPT / len(last.frames[0].x)):
            course = _Course(replace(options, samples=int(samples)), last.frames)
    return _courses.put(key, course)


def _decimal(time: float) -> Decimal:
    return Decimal(repr(time))


def run_in_time(source: Problem, options: EvolveOptions, run_on: bool) -> Iterator[News | None]:
    """With `run_on`, a run that ends before an instability is seen in the map goes on."""
    soliton = yield from recall(source)
    rate, energy = None, soliton.equation.medium.energy
    while True:
        course = _course(source, options)
        rows, outcome = yield from _run(soliton, course)
        early = rows[: len(rows) * 9 // 10]
        if not (run_on and options.noise and options.at_rest) or outcome.doubts or outcome.collapse:
            return
        if max(row.change for row in early) > _SEEN:
            return
        rate = rate or (outcome.eigenvalue.real if outcome.eigenvalue else (yield from _rate(soliton)))
        if not rate:
            return
        time = _longer(rows, rate, energy)
        if max(row.deviation for row in rows[: len(rows) // 2]) > _SATURATED:
            change = max(row.change for row in rows)
            remark = f"the deviation is large, but |Ψ|² changes by only {change:.0%}"
        elif time * energy > LONGEST:
            remark = f"unstable, but seen only near t = {time:,.8g} (+ runs longer)"
        else:
            options = replace(options, time=time)
            continue
        yield News(course.options, (), replace(outcome, remark=remark))
        return


def _longer(rows: Sequence[Row], rate: float, energy: float) -> float:
    """A round time, half as long again as the deviation needs to reach 1."""
    last = rows[-1]
    time = 1.5 * (last.t + max(-math.log(last.deviation), 0) / rate)
    power = max(math.floor(math.log10(time)) - 1, round(math.log10(10 / energy)))
    return float(f"{math.ceil(time / 10**power)}e{power}")


def _rate(soliton: solutions.Soliton) -> Generator[None, None, float]:
    """Of the fastest unstable mode, which a short run may not show; 0 if there is none."""
    for step in stability.stability_steps(soliton, stability.DEFAULT_THRESHOLD):
        if isinstance(step, stability.Stability) and step.eigenvalues:
            return step.eigenvalues[0].real
        yield None
    return 0


def _run(
    soliton: solutions.Soliton, course: _Course
) -> Generator[News | None, None, tuple[list[Row], Outcome]]:
    options, run, frames = course.options, course.options.run(), course.frames
    stride = max(run.samples // evolution.DEFAULT_SAMPLES, 1)
    rows = [row_of(frame, frames[0]) for frame in frames[::stride]]
    sent, throttle = 0, Throttle(REDRAW_SECONDS, delay=0.3)
    initial = files.read_initial(options.initial) if options.initial else None
    for step in evolution.evolve_steps(soliton, run, tuple(frames), initial):
        if isinstance(step, evolution.Frame):
            frames[-1:] = [*(replace(frame, state=None) for frame in frames[-1:]), step]
            if (len(frames) - 1) % stride == 0 or len(frames) > run.samples:
                rows.append(row_of(step, frames[0]))
        elif isinstance(step, evolution.Evolution):
            drift = max(step.norm_error, step.energy_error)
            outcome = Outcome(
                step.growth, step.eigenvalue, drift, step.norm_absorbed, step.doubts, step.collapse
            )
            yield News(options, tuple(rows[sent:]), outcome)
        elif throttle.due():
            yield News(options, tuple(rows[sent:]), step)
            sent = len(rows)
        else:
            yield None
    return rows, outcome
