"""What passes between the explorer and its worker, as pickles on two private pipes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeVar

T = TypeVar("T")
Job = Callable[[], Iterator[T | None]]
"""A `functools.partial` of a module's generator function.

Each yield is a point at which the job can be dropped, or wait for another. None is not passed on.
"""


class Rank(IntEnum):
    """A job runs only while there is none of an earlier rank."""

    ASKED = 0
    AHEAD = 1
    BACKGROUND = 2


@dataclass(frozen=True, slots=True)
class Request:
    """End the job on `channel`, and start this one if there is one."""

    id: int
    channel: str
    job: Job[object] | None
    rank: Rank = Rank.ASKED


@dataclass(frozen=True, slots=True)
class Failure:
    """Why there is no answer, in one line. `field` names the value at fault, if one is."""

    message: str
    field: str | None = None


@dataclass(frozen=True, slots=True)
class Ready:
    """The kernels are loaded."""


@dataclass(frozen=True, slots=True)
class Compiling:
    """The share of the kernels that is ready, or None when the compiler has finished one."""

    share: float | None


@dataclass(frozen=True, slots=True)
class Item:
    id: int
    value: object


@dataclass(frozen=True, slots=True)
class Ended:
    """The last word on a job, whether it finished, failed or was dropped."""

    id: int
    failure: Failure | None = None


@dataclass(frozen=True, slots=True)
class Died:
    """Not sent by the worker, but noted when its pipe closes."""

    cause: str


Reply = Ready | Compiling | Item | Ended | Died
