"""Keeping the caller's arithmetic settings out of our work, and ours out of the caller's.

gmpy2 keeps its context (precision, rounding, exponent range, traps and flags) in a context variable, as
`decimal` and NumPy's error state do. In an empty `contextvars.Context` they all have their defaults.
"""

import functools
import inspect
from collections.abc import Callable, Generator
from contextvars import Context
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def shielded(function: F) -> F:
    """Run a function with the default settings. A generator has them too, but only between its yields."""

    def call(*args: Any, **keywords: Any) -> Any:
        return Context().run(function, *args, **keywords)

    def generate(*args: Any, **keywords: Any) -> Generator[Any, None, Any]:
        context, steps = Context(), function(*args, **keywords)
        try:
            while True:
                yield context.run(next, steps)
        except StopIteration as stop:
            return stop.value
        finally:
            context.run(steps.close)

    return cast(F, functools.wraps(function)(generate if inspect.isgeneratorfunction(function) else call))
