"""The kinds of an equation's terms beside ω and A: how each is read from text and written back."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from solver.errors import InputError
from solver.formula.parsing import Formula, parse_formula
from solver.formula.table import Table, parse_table
from solver.numbers.parsing import Exact, Number, parse_number, parse_whole, plain_minus, quoted

MAX_COEFFICIENTS = 16
MAX_PARAMETERS = 16
MAX_CELL = 10_000

Parameters = tuple[tuple[str, Exact], ...]

_LIST = re.compile(r"[\s\[(]*(?:[+-]?[\d.]+(?:[eE][+-]?\d+)?(?:[\s,;]+|(?=[\])]|$)))*[\s\])]*")
_RESERVED = {"A": "-A", "omega": "--omega", "ω": "--omega"}


class Term(NamedTuple):
    """A term that the plain cubic equation in a cosine lattice lacks.

    `name` is its keyword and attribute in `Equation`, and its key in files. `plain` is its text in the plain
    equation. A term that files have `always_stored` is an error to lack. Any other is stored only if it is
    not plain, and releases that store only those first terms would misread such a file.
    """

    name: str
    flag: str
    metavar: str
    plain: str
    help: str
    read: Callable[[Any, str], Any]
    always_stored: bool = False

    def parse(self, value: Any) -> Any:
        return self.read(self.plain if value is None else value, self.name)

    def text(self, equation: object) -> str:
        """Its exact value, spelt as `Equation` takes it."""
        return spelt(getattr(equation, self.name))


def spelt(value: Any) -> str:
    if isinstance(value, Formula | Table):
        return value.text
    if isinstance(value, tuple):
        return ",".join(f"{v[0]}={v[1]!r}" if isinstance(v, tuple) else repr(v) for v in value)
    return "" if value is None else repr(value)


def read_coefficients(values: Iterable[Number], field: str) -> tuple[Exact, ...]:
    """From numbers, or from text with commas or spaces between them."""
    if isinstance(values, str):
        values = re.split(r"\s*[,;]\s*|\s+", text) if (text := values.strip("[]() \t")) else ()
    terms = [parse_number(value, field) for value in values]
    while terms and not terms[-1]:
        terms.pop()
    if len(terms) > MAX_COEFFICIENTS:
        raise InputError(f"{field} has {len(terms)} coefficients: give at most {MAX_COEFFICIENTS}", field)
    return tuple(terms)


def _formula(value: Any, field: str) -> Formula:
    if callable(value):
        raise InputError(f"{field} must be a formula as text, such as '-3*cos(2*x)', not a function", field)
    return value if isinstance(value, Formula) else parse_formula(str(value), field)


def read_potential(value: Any, field: str) -> Formula | Table | None:
    """A formula; or a table, as two columns or as its own text."""
    if isinstance(value, Table):
        return value
    if not isinstance(value, str) and isinstance(value, Iterable):
        if len(columns := list(value)) != 2 or not all(isinstance(column, Iterable) for column in columns):
            raise InputError(f"a table of {field} is a pair of columns, (x, {field})", field)
        return Table(*columns)
    if isinstance(value, str) and ";" in value and _LIST.fullmatch(value):
        return parse_table(value)
    return read_optional(value, field)


def read_optional(value: Any, field: str) -> Formula | None:
    return _formula(value, field) if str(value).strip() else None


def read_cell(value: Any, field: str) -> int:
    return parse_whole(value, field, -MAX_CELL, MAX_CELL)


def read_strength(value: Any, field: str) -> tuple[Exact, ...] | Formula:
    """Numbers alone are a list of coefficients."""
    if not isinstance(value, str) and isinstance(value, Iterable):
        return read_coefficients(value, field)
    text = plain_minus(str(value))
    listed = _LIST.fullmatch(text) or ("," in text and not re.search(r"\w\s*[(\[]", text))
    return read_coefficients(text, field) if listed else _formula(value, field)


def read_period(value: Any, field: str) -> Formula:
    text = "pi" if value in ("π", "Pi", 3.141592653589793) else value
    return _formula(repr(parse_number(text, field)) if isinstance(text, float | int) else text, field)


def read_parameters(values: Any, field: str) -> Parameters:
    """From a mapping, from pairs, or from NAME=VALUE with commas between them. The last of a name holds."""
    if isinstance(values, Mapping):
        values = values.items()
    pairs: dict[str, Exact] = {}
    for item in [values] if isinstance(values, str) else values:
        entries = (
            [e.split("=") for e in re.split("[,;]", item) if e.strip()] if isinstance(item, str) else [item]
        )
        for entry in entries:
            if len(entry) != 2 or not (name := str(entry[0]).strip()).isidentifier():
                raise InputError(f"a parameter is set as NAME=VALUE, like b=0.5, not {quoted(item)}", field)
            if name in _RESERVED:
                raise InputError(f"{name} has an option of its own: give it with {_RESERVED[name]}", field)
            pairs[name] = parse_number(entry[1], field, name)
    if len(pairs) > MAX_PARAMETERS:
        raise InputError(f"there are {len(pairs)} parameters: set at most {MAX_PARAMETERS}", field)
    return tuple(sorted(pairs.items()))
