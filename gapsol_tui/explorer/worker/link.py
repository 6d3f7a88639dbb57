"""The explorer's side of the worker: only the newest request on a channel is ever answered."""

import asyncio
import contextvars
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from gapsol_tui.explorer.worker.process import WorkerProcess
from gapsol_tui.explorer.worker.protocol import (
    Compiling,
    Died,
    Ended,
    Failure,
    Item,
    Job,
    Rank,
    Ready,
    Reply,
    Request,
    T,
)
from solver.runtime import memory_advice

PATIENCE = 2.0
"""Seconds for which a cancelled job may keep the worker, before the worker is replaced."""


@dataclass(slots=True)
class _Order:
    request: Request
    on_item: Callable[[Any], object]
    on_end: Callable[[Failure | None], object]
    deaths: int = 0


class Link:
    """A context that owns the worker. After `attach`, everything happens on the event loop's thread.

    When the worker is replaced, unfinished jobs start again from the beginning.
    """

    def __init__(self, patience: float = PATIENCE) -> None:
        self.ready = False
        self.compiling: float | None = None
        """The share of the kernels that is ready, while some are being compiled."""
        self._patience = patience
        self._process: WorkerProcess | None = WorkerProcess()
        self._orders: dict[str, _Order] = {}
        self._watches: dict[int, asyncio.TimerHandle] = {}
        self._ids = count()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def idle(self) -> bool:
        """Whether all that was asked for has been answered."""
        return all(order.request.rank > Rank.ASKED for order in self._orders.values())

    def running(self, channel: str) -> bool:
        return channel in self._orders

    def attach(self, on_ready: Callable[[], object], on_death: Callable[[str], object]) -> None:
        """Start taking replies, on the running loop. `on_ready` also hears of each step of a compile."""
        self._on_ready, self._on_death = on_ready, on_death
        self._listen()

    def submit(
        self,
        channel: str,
        job: Job[T],
        on_item: Callable[[T], object],
        on_end: Callable[[Failure | None], object],
        rank: Rank = Rank.ASKED,
    ) -> None:
        """Run `job` in place of the channel's last one, whose callbacks are never called again."""
        self._abandon(channel)
        request = Request(next(self._ids), channel, job, rank)
        self._orders[channel] = order = _Order(request, on_item, on_end)
        if self._process:
            self._process.send(order.request)
        else:
            self._restart()

    def cancel(self, channel: str) -> None:
        if self._abandon(channel) and self._process:
            self._process.send(Request(next(self._ids), channel, None))

    def close(self) -> None:
        self._orders.clear()
        self._stop()

    def _abandon(self, channel: str) -> bool:
        order = self._orders.pop(channel, None)
        # A worker that is still compiling is slow, not stuck.
        if order and self.ready:
            self._watches[order.request.id] = asyncio.get_running_loop().call_later(
                self._patience, self._restart
            )
        return order is not None

    def _stop(self) -> None:
        while self._watches:
            self._watches.popitem()[1].cancel()
        if self._process:
            self._process.kill()
        self._process, self.ready, self.compiling = None, False, None

    def _restart(self) -> None:
        self._stop()
        self._process = WorkerProcess()
        self._listen()
        for order in self._orders.values():
            self._process.send(order.request)

    def _listen(self) -> None:
        loop, process = asyncio.get_running_loop(), self._process
        assert process
        context = contextvars.copy_context()  # It says which app is running.
        process.listen(
            lambda reply: loop.call_soon_threadsafe(self._receive, process, reply, context=context)
        )

    def _receive(self, sender: WorkerProcess, reply: Reply) -> None:
        if sender is not self._process:
            return
        match reply:
            case Ready():
                self.ready, self.compiling = True, None
                self._on_ready()
            case Compiling(share) if self.ready or share is not None:
                self.compiling = share
                self._on_ready()
            case Item(number, value):
                if order := self._order(number):
                    order.on_item(value)
            case Ended(number, failure):
                if watch := self._watches.pop(number, None):
                    watch.cancel()
                if order := self._order(number):
                    del self._orders[order.request.channel]
                    order.on_end(failure)
            case Died(cause):
                self._recover(cause)

    def _order(self, number: int) -> _Order | None:
        return next((order for order in self._orders.values() if order.request.id == number), None)

    def _recover(self, cause: str) -> None:
        """Each job gets a second chance. A worker that cannot even start is not restarted for ever."""
        was_ready = self.ready
        self._stop()
        for order in self._orders.values():
            order.deaths += 1
        lost = [
            self._orders.pop(channel) for channel, order in list(self._orders.items()) if order.deaths > 1
        ]
        if was_ready or self._orders:
            self._restart()
            self._on_death(cause)
        for order in lost:
            message = f"the solver's process died twice on this ({cause}): is memory short?"
            order.on_end(Failure(f"{message} If so, {memory_advice()}"))
