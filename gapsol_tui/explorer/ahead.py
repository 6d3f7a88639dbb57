"""Answers that the next key may need, made before it is pressed."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, NamedTuple

from gapsol_tui.explorer.worker.link import Link
from gapsol_tui.explorer.worker.pacing import Recent
from gapsol_tui.explorer.worker.protocol import Failure, Job, Rank

CHANNEL = "ahead"
_REMEMBERED = 24


class _Wish(NamedTuple):
    key: Hashable
    job: Job[Any]
    then: Callable[[list[Any]], object]


class Ahead:
    """A job's key must hold all that its answer depends on. A failure is left for the real request."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self._answers: Recent[Hashable, list[Any]] = Recent(_REMEMBERED)
        self._wishes: list[_Wish] = []

    def get(self, key: Hashable) -> list[Any] | None:
        """All that the job yielded, if it has run to its end."""
        return self._answers.get(key)

    def want(self, key: Hashable, job: Job[Any], then: Callable[[list[Any]], object]) -> None:
        """Call `then` with the answer: at once, if it is known. Of those that wait, the newest is first."""
        if answer := self.get(key):
            then(answer)
        else:
            self._wishes.append(_Wish(key, job, then))
            self._next()

    def stop(self) -> None:
        self._wishes.clear()
        self._link.cancel(CHANNEL)

    def _next(self) -> None:
        if self._wishes and not self._link.running(CHANNEL):
            wish, answer = self._wishes.pop(), list[Any]()
            self._link.submit(
                CHANNEL, wish.job, answer.append, partial(self._finish, wish, answer), Rank.AHEAD
            )

    def _finish(self, wish: _Wish, answer: list[Any], failure: Failure | None) -> None:
        if not failure:
            wish.then(self._answers.put(wish.key, answer))
        self._next()
