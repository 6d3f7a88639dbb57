"""The verdicts of the solitons that are in view, found while the worker has nothing else to do.

The real eigenvalues of all are counted first, which is quick. The search of each follows.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice

from rich.text import Text

from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.protocol import Rank
from gapsol_tui.plots import look
from gapsol_tui.plots.legend import in_words
from solver import solutions
from solver.analyses import stability
from solver.analyses.stability import DEFAULT_THRESHOLD, Stability
from solver.errors import GapsolError
from solver.model import Code, Equation, Settings, mirrored, negated, quietly

Counts = dict[Code, int | None]

CHANNEL, COUNTING = "verdicts", "counts"
LONGEST = 12
"""The symbols of the longest code that is judged unasked."""
NOT_FOUND = -1
"""In place of a count, for a code that leads to no soliton."""
_MOST_WAITING = 200
_TOGETHER = 0.2
"""The seconds for which counts are gathered, so that the tree is drawn once for many."""
_MOST_STEPS = 40_000
"""A verdict that takes more steps than these, half a minute's worth, is left to the Stability view."""


def quiet_counts(equation: Equation, codes: Sequence[Code]) -> Iterator[Counts | None]:
    """The job for `real_at_least`, or `NOT_FOUND`, or None for no count. Quick answers come together."""
    counts: Counts = {}
    due = time.monotonic() + _TOGETHER
    for news in _each_count(equation, codes):
        counts |= news or {}
        if counts and time.monotonic() > due:
            yield counts
            counts, due = {}, time.monotonic() + _TOGETHER
        yield None
    yield counts


def _each_count(equation: Equation, codes: Sequence[Code]) -> Iterator[Counts | None]:
    for code in codes:
        soliton = None
        try:
            soliton = yield from quietly(solutions.rough_solve(equation, code, Settings()))
            yield {code: (yield from quietly(stability.count_real(soliton))).real_at_least}
        except GapsolError:
            yield {code: None if soliton else NOT_FOUND}


def quiet_verdict(equation: Equation, code: Code) -> Iterator[Stability | None]:
    """The job. It leaves the worker's memory of solitons alone."""
    soliton = yield from quietly(solutions.rough_solve(equation, code, Settings()))
    for step in islice(stability.stability_steps(soliton, DEFAULT_THRESHOLD), _MOST_STEPS):
        yield step if isinstance(step, Stability) else None


class Verdicts:
    """They hold at the default threshold. A soliton shares one with its negative, and any mirror image."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._found: dict[tuple[Equation, Code], Stability] = {}
        self._counts: dict[tuple[Equation, Code], int | None] = {}
        self._tried: set[tuple[Equation, Code]] = set()
        self._waiting: deque[tuple[Equation, Code, int]] = deque(maxlen=_MOST_WAITING)
        self.watchers: list[Callable[[], object]] = []

    def get(self, equation: Equation, code: Code) -> Stability | None:
        return self._found.get((equation, code))

    def badge(self, equation: Equation, code: Code, room: int) -> Text:
        """What is known, in `room` cells. A count has a mark until the search has given the verdict."""
        if found := self.get(equation, code):
            return Text(in_words(found.verdict, found.threshold, room), look.VERDICTS[found.verdict][1])
        if (count := self._counts.get((equation, code))) is None:
            return Text()
        if count == NOT_FOUND:
            return Text("not found" if room > 8 else "none", look.FAINT)
        mark = "" if (equation, code) in self._tried else look.MORE
        word = "unstable" if count and len(f"unstable{mark}") <= room else f"{count} real"
        return Text(word + mark, look.VERDICTS["exponential"][1] if count else look.FAINT)

    def put(self, equation: Equation, code: Code, L: int, found: Stability) -> None:
        self._found |= {(equation, twin): found for twin in _twins(equation, code, L)}
        self._tell()

    def _put_counts(self, equation: Equation, L: int, counts: Counts) -> None:
        self._counts |= {
            (equation, twin): n for code, n in counts.items() for twin in _twins(equation, code, L)
        }
        self._tell()

    def _tell(self) -> None:
        for watcher in self.watchers:
            watcher()

    def want(self, equation: Equation, code: Code, L: int) -> None:
        """The newest wish is served first, and those for another equation are dropped."""
        self._turn_to(equation)
        if len(code) <= LONGEST and (equation, code, L) not in self._waiting:
            self._waiting.append((equation, code, L))
            self._next()

    def want_only(self, equation: Equation, codes: Sequence[Code], L: int) -> None:
        """These codes, in this order, in place of all that wait."""
        self.want_rows([(equation, code) for code in codes], L)

    def want_rows(self, rows: Sequence[tuple[Equation, Code]], L: int) -> None:
        """The same for codes that may start in different cells."""
        if rows:
            self._turn_to(rows[0][0])
        self._waiting.clear()
        self._waiting.extend((*row, L) for row in reversed(rows) if 0 < len(row[1]) <= LONGEST)
        self._next()

    def _turn_to(self, equation: Equation) -> None:
        if self._waiting and self._waiting[-1][0].at(first_cell=equation.first_cell) != equation:
            self.stop()

    def stop(self) -> None:
        self._waiting.clear()
        self._link.cancel(CHANNEL)
        self._link.cancel(COUNTING)

    def _next(self) -> None:
        """Counts go first. A search that has begun goes on beside them, so that its work is not lost."""
        if uncounted := [each for each in reversed(self._waiting) if each[:2] not in self._counts]:
            equation, _, L = uncounted[0]
            own = (code for other, code, _ in uncounted if other == equation)
            codes = list({frozenset(_twins(equation, code, L)): code for code in own}.values())
            counting, keep = partial(quiet_counts, equation, codes), partial(self._put_counts, equation, L)
            self._link.submit(
                COUNTING, counting, keep, partial(self._counted, equation, L, codes), Rank.BACKGROUND
            )
            return
        while self._waiting and not self._link.running(CHANNEL):
            equation, code, L = self._waiting[-1]
            settled = (equation, code) in self._tried or self._counts[equation, code] == NOT_FOUND
            if not (settled or self.get(equation, code)):
                job, take = partial(quiet_verdict, equation, code), partial(self.put, equation, code, L)
                self._link.submit(CHANNEL, job, take, partial(self._finish, equation, code), Rank.BACKGROUND)
                return
            self._waiting.pop()

    def _counted(self, equation: Equation, L: int, codes: Sequence[Code], _: object) -> None:
        """Codes that a failed job has left are not asked for again."""
        for code in codes:
            for twin in _twins(equation, code, L):
                self._counts.setdefault((equation, twin), None)
        self._next()

    def _finish(self, equation: Equation, code: Code, _: object) -> None:
        self._tried.add((equation, code))
        if not self.get(equation, code):
            self._tell()
        self._next()


def _twins(equation: Equation, code: Code, L: int) -> set[Code]:
    image = mirrored(code, L) if equation.even else code
    return {code, negated(code), image, negated(image)}
