"""Leaving promptly when told to, whatever state the terminal is in."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_PATIENCE = 0.7


@contextmanager
def prompt_exit(ask: Callable[[int], object], last_words: Callable[[], object]) -> Iterator[None]:
    """On a hang-up, SIGTERM or SIGINT, `ask` the app to end with that status, and soon end it by force.

    An app that writes to a dead or stalled terminal waits for ever. The worker dies with this process.
    """

    def insist(status: int) -> None:
        time.sleep(_PATIENCE)
        last_words()
        os._exit(status)

    def leave(number: int, _: object) -> None:
        threading.Thread(target=insist, args=(128 + number,), daemon=True).start()
        ask(128 + number)

    before = {
        number: signal.signal(number, leave) for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
