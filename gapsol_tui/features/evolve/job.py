"""The job behind the Evolve view."""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem
from gapsol_tui.explorer.worker.pacing import REDRAW_SECONDS, Throttle
from gapsol_tui.features.evolve.options import EvolveOptions
from gapsol_tui.features.evolve.plot import Row, row_of
from solver import solutions
from solver.analyses import evolution, stability
from solver.model import Progress

LONGEST = 1000
"""The longest run that is made unasked."""
_SEEN, _SATURATED = 0.3, 0.3
"""The change of |Ψ|², against its first peak, that is plain in the map; and a deviation that has stopped."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """What a finished run adds to its rows. `drift` leaves out what absorbing edges took."""

    growth: evolution.Growth | None
    eigenvalue: complex | None
    drift: float
    absorbed: float
    doubts: tuple[str, ...]
    remark: str = ""


@dataclass(frozen=True, slots=True)
class News:
    """The rows since the last news, and how the run to `time` stands."""

    time: float
    rows: tuple[Row, ...]
    status: Progress | Outcome


def run_in_time(source: Problem, options: EvolveOptions, run_on: bool) -> Iterator[News | None]:
    """With `run_on`, a run that ends before an instability is seen in the map gives way to a longer one.

    That starts from t = 0 again, so that its command gives the very same numbers.
    """
    soliton = yield from recall(source)
    rate = None
    while True:
        rows, outcome = yield from _run(soliton, options)
        early = rows[: len(rows) * 9 // 10]
        if not (run_on and options.noise) or outcome.doubts or max(row.change for row in early) > _SEEN:
            return
        rate = rate or (outcome.eigenvalue.real if outcome.eigenvalue else (yield from _rate(soliton)))
        if not rate:
            return
        time = _longer(rows, rate)
        if max(row.deviation for row in rows[: len(rows) // 2]) > _SATURATED:
            change = max(row.change for row in rows)
            remark = f"the deviation is large, but |Ψ|² changes by only {change:.0%}"
        elif time > LONGEST:
            remark = f"unstable, but seen only near t = {time:,} (+ runs longer)"
        else:
            options = replace(options, time=time)
            continue
        yield News(options.time, (), replace(outcome, remark=remark))
        return


def _longer(rows: Sequence[Row], rate: float) -> int:
    """A round time, half as long again as the deviation needs to reach 1."""
    last = rows[-1]
    time = 1.5 * (last.t + max(-math.log(last.deviation), 0) / rate)
    unit = 10 ** max(int(math.log10(time)) - 1, 1)
    return int(unit * math.ceil(time / unit))


def _rate(soliton: solutions.Soliton) -> Generator[None, None, float]:
    """Of the fastest unstable mode, which a short run may not show; 0 if there is none."""
    for step in stability.stability_steps(soliton, stability.DEFAULT_THRESHOLD):
        if isinstance(step, stability.Stability) and step.eigenvalues:
            return step.eigenvalues[0].real
        yield None
    return 0


def _run(
    soliton: solutions.Soliton, options: EvolveOptions
) -> Generator[News | None, None, tuple[list[Row], Outcome]]:
    rows: list[Row] = []
    first, sent, throttle = None, 0, Throttle(REDRAW_SECONDS, delay=0.3)
    for step in evolution.evolve_steps(soliton, options.run()):
        if isinstance(step, evolution.Frame):
            first = first or step
            rows.append(row_of(step, first))
        elif isinstance(step, evolution.Evolution):
            drift = max(step.norm_error, step.energy_error)
            outcome = Outcome(step.growth, step.eigenvalue, drift, step.norm_absorbed, step.doubts)
            yield News(options.time, tuple(rows[sent:]), outcome)
        elif throttle.due():
            yield News(options.time, tuple(rows[sent:]), step)
            sent = len(rows)
        else:
            yield None
    return rows, outcome
