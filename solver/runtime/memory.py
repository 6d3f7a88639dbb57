"""Running short of memory: seeing it beforehand, and knowing it afterwards.

OpenBLAS and LLVM end the process when they get no memory, so a limit that is too low is refused before they
are loaded. The needs below are in megabytes, by the flag of `ulimit`, and were measured on x86-64 Linux.
"""

import errno
import re
from contextlib import suppress

TO_START = {"v": 120, "d": 60}
TO_SOLVE = {"v": 450, "d": 200}
TO_COMPILE = {"v": 520, "d": 260}

_M_ARENA_MAX = -8
_SYMPTOMS = re.compile(
    "failed to map segment|cannot map zero-fill|allocate memory|out of memory|bad_alloc|start new thread"
    "|allocate lock|without (setting an )?exception",
    re.IGNORECASE,
)


def memory_limit(flags: str = "vd") -> tuple[int, str] | None:
    """The lowest of these limits on the process, in megabytes, with its flag of `ulimit`."""
    try:
        import resource
    except ImportError:
        return None
    kinds = {"v": resource.RLIMIT_AS, "d": resource.RLIMIT_DATA}
    limits = ((resource.getrlimit(kinds[flag])[0], flag) for flag in flags)
    return min(((size >> 20, flag) for size, flag in limits if size != resource.RLIM_INFINITY), default=None)


def require_memory(needs: dict[str, int]) -> None:
    for flag, megabytes in needs.items():
        if (limit := memory_limit(flag)) and limit[0] < megabytes:
            raise MemoryError(f"gapsol needs at least {megabytes} MB here; {memory_advice()}")


def spare_address_space() -> None:
    """Under a limit, stop glibc from reserving 64 MB for each thread."""
    if memory_limit("v"):
        import ctypes

        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def memory_advice() -> str:
    if limit := memory_limit():
        size, flag = limit
        return f"the limit is {size} MB: raise it, as with `ulimit -{flag} {max(2 * size, 1000) * 1000}`"
    return "ask for more memory, or take a smaller problem"


def shortage(error: BaseException) -> str | None:
    """A message, if want of memory is behind this error. Under a limit, that has many disguises."""
    cause: BaseException | None = error
    while cause:
        plain = isinstance(cause, MemoryError) or getattr(cause, "errno", None) == errno.ENOMEM
        if plain or (memory_limit() and _SYMPTOMS.search(str(cause))):
            return f"there is not enough memory; {memory_advice()}"
        cause = cause.__cause__ or cause.__context__
    return None
