"""What jobs share: a limit on how often they report, and a memory of their last results."""

import time
from typing import Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

REDRAW_SECONDS = 1.0
"""Between two reports that each redraw a whole picture, which a slow link has to carry."""


class Throttle:
    """Says when it is time for the next report: first after `delay`, and then every `seconds`."""

    def __init__(self, seconds: float = 0.15, delay: float = 0.0) -> None:
        self._seconds, self._next = seconds, time.monotonic() + delay

    def due(self) -> bool:
        if (now := time.monotonic()) < self._next:
            return False
        self._next = now + self._seconds
        return True


class Recent(Generic[K, V]):
    """The values that were last stored or asked for."""

    def __init__(self, size: int = 8) -> None:
        self._size, self._values = size, dict[K, V]()

    def get(self, key: K) -> V | None:
        return self.put(key, self._values[key]) if key in self._values else None

    def put(self, key: K, value: V) -> V:
        self._values.pop(key, None)
        self._values[key] = value
        if len(self._values) > self._size:
            del self._values[next(iter(self._values))]
        return value
