"""The verdicts of the solitons that are in view, found while the worker has nothing else to do."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Rank
from solver import solutions
from solver.analyses import stability
from solver.analyses.stability import DEFAULT_THRESHOLD, Stability
from solver.model import Code, Equation, Settings, mirrored, negated, quietly

CHANNEL = "verdicts"
LONGEST = 12
"""The symbols of the longest code that is judged unasked."""
_MOST_WAITING = 200
_MOST_STEPS = 40_000
"""A verdict that takes more steps than these, half a minute's worth, is left to the Stability view."""


def quiet_verdict(equation: Equation, code: Code) -> Iterator[Stability | None]:
    """The job. It leaves the worker's memory of solitons alone."""
    soliton = yield from quietly(solutions.rough_solve(equation, code, Settings()))
    for step in islice(stability.stability_steps(soliton, DEFAULT_THRESHOLD), _MOST_STEPS):
        yield step if isinstance(step, Stability) else None


class Verdicts:
    """They hold at the default threshold. A soliton, its negative and its mirror image share one."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._found: dict[tuple[Equation, Code], Stability] = {}
        self._tried: set[tuple[Equation, Code]] = set()
        self._waiting: deque[tuple[Equation, Code, int]] = deque(maxlen=_MOST_WAITING)
        self.watchers: list[Callable[[], object]] = []

    def get(self, equation: Equation, code: Code) -> Stability | None:
        return self._found.get((equation, code))

    def put(self, equation: Equation, code: Code, L: int, found: Stability) -> None:
        image = mirrored(code, L)
        for twin in code, negated(code), image, negated(image):
            self._found[equation, twin] = found
        for watcher in self.watchers:
            watcher()

    def want(self, equation: Equation, code: Code, L: int) -> None:
        """The newest wish is served first, and those for another equation are dropped."""
        if self._waiting and self._waiting[-1][0] != equation:
            self.stop()
        if len(code) <= LONGEST and (equation, code, L) not in self._waiting:
            self._waiting.append((equation, code, L))
            if not self._link.running(CHANNEL):
                self._next()

    def want_only(self, equation: Equation, codes: Sequence[Code], L: int) -> None:
        """These codes, in this order, in place of all that wait."""
        if self._waiting and self._waiting[-1][0] != equation:
            self.stop()
        self._waiting.clear()
        self._waiting.extend((equation, code, L) for code in reversed(codes) if 0 < len(code) <= LONGEST)
        if not self._link.running(CHANNEL):
            self._next()

    def stop(self) -> None:
        self._waiting.clear()
        self._link.cancel(CHANNEL)

    def _next(self) -> None:
        while self._waiting:
            equation, code, L = self._waiting[-1]
            if (equation, code) not in self._tried and not self.get(equation, code):
                job, take = partial(quiet_verdict, equation, code), partial(self.put, equation, code, L)
                self._link.submit(CHANNEL, job, take, partial(self._finish, equation, code), Rank.BACKGROUND)
                return
            self._waiting.pop()

    def _finish(self, equation: Equation, code: Code, _: object) -> None:
        self._tried.add((equation, code))
        self._next()
