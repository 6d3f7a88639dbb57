"""Proofs of the soliton in view and of all codes, made while the worker has nothing else to do."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from gapsol_tui.explorer.memory import recall
from gapsol_tui.explorer.state import Problem, Summary
from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.pacing import Recent, Throttle
from gapsol_tui.explorer.worker.protocol import Failure, Rank
from gapsol_tui.text.arguments import equation_arguments, soliton_arguments
from solver.analyses import proof
from solver.model import Equation, Progress

Subject = Problem | Equation
"""A soliton's `source`, or the equation of which every code is to be proved."""

LONGEST, MOST_DIGITS = 100, 40
"""A soliton with more symbols or digits is proved only on request."""
_REMEMBERED = 500


class Theorem(NamedTuple):
    """A proof without its certificate, which is large."""

    statement: str
    distance: Decimal
    latex: str
    left_out: str


def proof_arguments(subject: Subject) -> list[str]:
    """The command that proves it."""
    if isinstance(subject, Equation):
        return ["prove", *equation_arguments(subject), "--all-codes"]
    return ["prove", *soliton_arguments(subject.equation, subject.code, subject.settings)]


def prove(subject: Subject) -> Iterator[Progress | Theorem | None]:
    """The job."""
    steps: Iterable[Progress | proof.Proof]
    if isinstance(subject, Equation):
        steps = proof.all_codes_steps(subject)
    else:
        steps = proof.proof_steps((yield from recall(subject, final=True)))
    throttle = Throttle(0.25, delay=0.25)
    for step in steps:
        if isinstance(step, Progress):
            yield step if throttle.due() else None
        else:
            yield Theorem(step.statement, step.distance, step.latex, step.left_out)


class Proofs:
    """One soliton and one equation can be worked on at a time. Symmetric twins share nothing."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._ended: Recent[Subject, Theorem | Failure] = Recent(_REMEMBERED)
        self._running: dict[Subject, Progress] = {}
        self.watchers: list[Callable[[], object]] = []

    def get(self, subject: Subject) -> Theorem | Failure | Progress | None:
        """None if it was never started, or was stopped."""
        return self._ended.get(subject) or self._running.get(subject)

    def offer(self, soliton: Summary) -> None:
        """Start on a soliton that has just been solved, unless that would take long."""
        if soliton.final and len(soliton.source.code) <= LONGEST and soliton.digits <= MOST_DIGITS:
            self.start(soliton.source)

    def start(self, subject: Subject) -> None:
        if not self.get(subject):
            self._drop(lambda other: _channel(other) == _channel(subject))
            hear, finish = partial(self._hear, subject), partial(self._finish, subject)
            self._link.submit(_channel(subject), partial(prove, subject), hear, finish, Rank.BACKGROUND)
            hear(Progress("proving"))

    def keep_only(self, *subjects: Subject) -> None:
        """Stop the work on all others."""
        self._drop(lambda other: other not in subjects)
        self._tell()

    def _drop(self, unwanted: Callable[[Subject], bool]) -> None:
        for subject in list(filter(unwanted, self._running)):
            self._link.cancel(_channel(subject))
            del self._running[subject]

    def _hear(self, subject: Subject, step: Progress | Theorem) -> None:
        if isinstance(step, Progress):
            self._running[subject] = step
        else:
            self._ended.put(subject, step)
        self._tell()

    def _finish(self, subject: Subject, failure: Failure | None) -> None:
        del self._running[subject]
        if failure:
            self._ended.put(subject, failure)
        self._tell()

    def _tell(self) -> None:
        for watcher in self.watchers:
            watcher()


def _channel(subject: Subject) -> str:
    return "proof of all codes" if isinstance(subject, Equation) else "proof"
