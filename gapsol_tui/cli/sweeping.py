"""Running a sweep, or timing one, with its progress and its last words."""

from __future__ import annotations

import signal
import threading
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from decimal import Decimal
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from gapsol_tui.cli import streams
from gapsol_tui.cli.computing import ProgressLine, computed, computing
from gapsol_tui.plots.legend import in_words
from solver import files, sweep
from solver.errors import InputError
from solver.files import json_pieces
from solver.model import Progress
from solver.numbers import parse_whole
from solver.runtime import cpu_count

_BAR = 16


class Outcome(NamedTuple):
    tally: sweep.Tally
    doubts: dict[str, int]
    seconds: float


def counted(plan: sweep.Plan) -> tuple[int, bool]:
    if not plan.shoots:
        return plan.count()
    with computing() as line:
        line.progress = Progress("finding the alphabets")
        return plan.count()


def run(
    plan: sweep.Plan, recipe: sweep.Recipe, count: tuple[int, bool], path: Path, arguments: Namespace
) -> Outcome:
    executor, tally, start = _executor(arguments), sweep.Tally(), time.monotonic()
    with ProgressLine(Progress("reading what is done already")):
        writer = sweep.Writer(path, recipe)
        cases = sweep.missing(plan, writer, tally)
        first = next(cases, None)
    doubts = point_out(writer.old, path)
    if not first:
        with writer:
            pass  # It may still have a crash's remains to clear.
    else:
        if not (arguments.scheduler or arguments.scheduler_file):
            _compile(recipe)
        waiting = ProgressLine(Progress("starting the workers"), at_once=True)
        with _ended_in_order(), waiting as line, executor as workers, writer:
            began = time.monotonic()
            for _ in sweep.sweep_steps(chain([first], cases), recipe, writer, workers, tally):
                line.progress = Progress(_state(tally, count[0], time.monotonic() - began))
    return Outcome(tally, doubts, time.monotonic() - start)


def dry_run(
    plan: sweep.Plan, recipe: sweep.Recipe, count: tuple[int, bool], path: Path | None, arguments: Namespace
) -> None:
    (total, exact), tally, jobs = count, sweep.Tally(), _jobs(arguments)
    if path and len(writer := sweep.Writer(path, recipe)):
        point_out(writer.old, path)
        for _ in sweep.missing(plan, writer, tally):
            if tally.kept == len(writer):
                break
    _compile(recipe)
    with computing() as line:
        line.progress = Progress("timing a sample")
        each, sampled = sweep.seconds_a_case(plan, recipe)
    left = max(total - tally.kept, 0)
    if arguments.json:
        keys = {"cases": total, "exact": exact, "kept": tally.kept, "jobs": jobs}
        times = {"core_seconds": left * each, "seconds": left * each / jobs}
        streams.write(
            json_pieces(
                files.envelope("sweep estimate") | keys | {k: Decimal(f"{v:.2g}") for k, v in times.items()}
            )
        )
        return
    kept = f", of which {tally.kept:,} are done" if tally.kept else ""
    streams.write(
        [
            f"{'' if exact else 'About '}{_cases(total)}{kept}.\n",
            f"Estimated time: {_span(left * each / jobs)} on {jobs} core{'' if jobs == 1 else 's'}, ",
            f"at {each:.2g} s a case in a sample of {sampled}.\n",
        ]
    )


def _jobs(arguments: Namespace) -> int:
    return cpu_count() if arguments.jobs is None else parse_whole(arguments.jobs, "jobs", 1, 1024)


def _executor(arguments: Namespace) -> AbstractContextManager[sweep.Executor]:
    ways = [arguments.jobs, arguments.scheduler, arguments.scheduler_file]
    if sum(way is not None for way in ways) > 1:
        raise InputError("--jobs, --scheduler and --scheduler-file each say where to run: give one of them")
    if "" in ways[1:]:
        raise InputError("the scheduler's address or file is empty: check the variable that should hold it")
    return sweep.dask_executor(*ways[1:]) if any(ways[1:]) else sweep.local_executor(_jobs(arguments))


def _compile(recipe: sweep.Recipe) -> None:
    """Once, here, and not in every worker."""
    with computing():
        recipe.warm_up()


@contextmanager
def _ended_in_order() -> Iterator[None]:
    """Slurm's SIGTERM and a hang-up close the file and the workers, as Ctrl+C does. `nohup` still holds."""

    def end(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    ours = threading.current_thread() is threading.main_thread()
    numbers = [n for n in (signal.SIGTERM, signal.SIGHUP) if ours and signal.getsignal(n) is signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _state(tally: sweep.Tally, total: int, seconds: float) -> str:
    done, fresh = tally.done, tally.done - tally.kept
    filled = min(_BAR * done // total, _BAR)
    state = f"[{'#' * filled}{'.' * (_BAR - filled)}] {done:,} of {total:,}"
    if not tally.workers:
        return f"{state}, waiting for workers"
    return f"{state}, {_span(max(total - done, 0) * seconds / fresh)} left" if fresh else state


def _cases(count: int) -> str:
    return "1 case" if count == 1 else f"{count:,} cases"


def _span(seconds: float) -> str:
    for unit, size in ("days", 86400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


def report(ended: Outcome, path: Path, as_json: bool, threshold: float | None) -> None:
    tally, doubts, seconds = ended
    statuses, verdicts, proofs = Counter[str](), Counter[str](), Counter[str]()
    for outcome, count in tally.outcomes.items():
        status, *findings = outcome.split(", ")
        statuses[status] += count
        for word in findings:
            (proofs if word in sweep.PROOF_OUTCOMES.values() else verdicts)[word] += count
    fresh = tally.done - tally.kept
    if as_json:
        keys = {
            "cases": tally.done,
            "kept": tally.kept,
            "new": fresh,
            "outcomes": statuses,
            "verdicts": verdicts,
            **({"proofs": proofs} if proofs else {}),
        }
        streams.write(json_pieces(files.envelope("sweep summary") | keys | doubts))
        return
    lines = [f"{_cases(tally.done)} in {str(path)!r}: {fresh:,} new, in {_span(seconds)}"]
    for status, count in statuses.most_common():
        lines.append(f"  {status:<24}{count:>11,}")
        found = [*verdicts.most_common(), *proofs.most_common()] if status == "ok" else []
        lines += [f"    {in_words(name, threshold):<22}{n:>11,}" for name, n in found]
    streams.write(f"{line}\n" for line in lines)


def point_out(old: sweep.OldLines, path: Path) -> dict[str, int]:
    """Warn of the lines that an earlier gapsol may have got wrong. Returns their counts, for `--json`."""
    doubt = computed(old.doubt) if old.points else sweep.Doubt()
    if doubt.message:
        streams.tell(f"in {str(path)!r}, {doubt.message}")
    return {"suspect": doubt.lines, "unchecked": doubt.unchecked}
