"""JSON written piece by piece, with numbers of any length.

The standard encoder would round a 500-digit number to a double, and hold a 100 MB document in memory.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from solver.numbers.parsing import Exact


class Verbatim(str):
    """Text that is JSON already."""


def number_text(value: Decimal) -> str:
    """Exactly the digits of `value`, in a form that JSON, Python and Fortran all read."""
    if not value.is_finite():
        raise ValueError(f"{value} is not a number that JSON can hold")
    return f"{value:e}" if value.adjusted() < -4 else f"{value:g}"


def json_pieces(document: Mapping[str, object]) -> Iterator[str]:
    """One object, a key a line. An iterator (read lazily) or a list of records has an item a line."""
    yield "{"
    for count, (key, value) in enumerate(document.items()):
        yield f"{',' if count else ''}\n  {json.dumps(key)}: "
        if isinstance(value, Iterator) or (
            isinstance(value, list) and value and isinstance(value[0], Mapping)
        ):
            yield "["
            for index, item in enumerate(value):
                yield f"{',' if index else ''}\n    {json_line(item)}"
            yield "\n  ]"
        else:
            yield json_line(value)
    yield "\n}\n"


def json_line(value: object) -> str:
    """Any value as one line of ASCII. A bare float is refused: it does not say which digits are known."""
    match value:
        case Verbatim():
            return value
        case Decimal():
            return number_text(value)
        case Exact():
            return repr(value)
        case None | int() | str():
            return json.dumps(value)
        case Mapping():
            return (
                "{" + ", ".join(f"{json.dumps(key)}: {json_line(item)}" for key, item in value.items()) + "}"
            )
        case Iterable():
            return "[" + ", ".join(map(json_line, value)) + "]"
    raise TypeError(
        f"cannot write {type(value).__name__} as JSON: round it with solver.numbers.decimals first"
    )
