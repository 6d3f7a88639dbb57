"""The worker: it takes turns among the jobs, one to a channel, until its input ends."""

import gc
import os
import pickle
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue

from gapsol_tui.explorer.worker.protocol import (
    Compiling,
    Ended,
    Failure,
    Item,
    Job,
    Rank,
    Ready,
    Reply,
    Request,
)
from solver import warming
from solver.analyses import stability
from solver.errors import GapsolError
from solver.runtime import die_with, one_blas_thread, shortage, spare_address_space, watching_compiles

_TURN = 0.02
_REST = 0.2
"""The background waits so long after any other work. Its steps can be long, and keys come in runs."""


def main() -> None:
    spare_address_space()
    die_with(int(sys.argv[1]))
    one_blas_thread()
    # A stray print must not corrupt the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    inbox: SimpleQueue[Request] = SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()

    def post(reply: Reply) -> None:
        replies.write(pickle.dumps(reply))
        replies.flush()

    with watching_compiles(lambda share: post(Compiling(share))):
        # Whatever stops the kernels from loading will also stop the first job, which reports it.
        with suppress(Exception):
            warming.ready_to_solve(verdicts=True)
            stability.warm_up()
        gc.freeze()  # A full collection would otherwise go through all of numba, in the middle of a step.
        post(Ready())
        _serve(inbox, post)


def _listen(inbox: SimpleQueue[Request]) -> None:
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _serve(inbox: SimpleQueue[Request], post: Callable[[Reply], None]) -> None:
    jobs: dict[str, tuple[Request, Iterator[object]]] = {}
    rested = 0.0
    while True:
        # Every waiting request is read before any work is done, so a held key costs one job, not many.
        with suppress(Empty):
            while True:
                resting = all(request.rank is Rank.BACKGROUND for request, _ in jobs.values())
                request = inbox.get(timeout=max(rested - time.monotonic(), 0) * resting if jobs else None)
                if request.channel in jobs:
                    post(Ended(jobs.pop(request.channel)[0].id))
                if request.job:
                    jobs = {request.channel: (request, _steps(request.job)), **jobs}
        channel = min(jobs, key=lambda name: jobs[name][0].rank)
        rank = jobs[channel][0].rank
        jobs[channel] = jobs.pop(channel)  # To the back of the line.
        if ended := _turn(*jobs[channel], inbox, post):
            del jobs[channel]
            post(ended)
        if rank is not Rank.BACKGROUND:
            rested = time.monotonic() + _REST


def _turn(
    request: Request, steps: Iterator[object], inbox: SimpleQueue[Request], post: Callable[[Reply], None]
) -> Ended | None:
    """Run a job until it ends, its time is up or a request comes."""
    deadline = time.monotonic() + _TURN
    try:
        for value in steps:
            if value is not None:
                post(Item(request.id, value))
            if time.monotonic() > deadline or not inbox.empty():
                return None
    except GapsolError as error:
        return Ended(request.id, Failure(str(error), getattr(error, "field", None)))
    except Exception as error:
        return Ended(
            request.id, Failure(shortage(error) or f"a fault in gapsol, please report it: {error!r}")
        )
    return Ended(request.id)


def _steps(job: Job[object]) -> Iterator[object]:
    yield from job()


if __name__ == "__main__":
    main()
