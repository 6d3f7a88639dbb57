"""Choosing rows of a sweep by a line of text."""

import operator
import re
from collections.abc import Callable
from typing import Any

from solver.errors import InputError
from solver.model.codes import parse_code
from solver.numbers.parsing import parse_number, plain_minus, quoted
from solver.sweep.lines import Row

Test = Callable[[Row], bool]

_FIELDS = {"omega": "omega", "ω": "omega", "w": "omega", "a": "A", "n": "norm", "norm": "norm"}
_FIELDS |= {"e": "energy", "energy": "energy", "rate": "growth_rate", "length": "length"}
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_RELATIONS |= {"=": operator.eq}
_COMPARISON = re.compile(f"(\\w+)({'|'.join(_RELATIONS)})(.*)")
EXAMPLE = "stable omega>1 length=3"


def parse_filter(text: str) -> Test:
    """Every word must hold: a comparison, a code, or the start of a verdict or status. `!` negates one."""
    words = re.sub(r"\s*(<=|>=|!=|[<>=,])\s*", r"\1", plain_minus(text).lower()).split()
    tests = [_test(word) for word in words]
    return lambda row: all(test(row) for test in tests)


def _test(word: str) -> Test:
    if word.startswith("!") and word[1:2] != "!":
        opposite = _test(word[1:])
        return lambda row: not opposite(row)
    if word == "unstable":
        return lambda row: row.verdict in ("exponential", "oscillatory")
    if word == "failed":
        return lambda row: row.status != "ok"
    if word.isalpha():
        return lambda row: any(part.startswith(word) for part in f"{row.status} {row.verdict or ''}".split())
    if re.match(r"code=|[-+\d\[(]", word):
        code = parse_code(word.removeprefix("code="))
        return lambda row: row.code == code
    found = _COMPARISON.fullmatch(word)
    if not found or found[1] not in _FIELDS:
        raise InputError(
            f"cannot read {quoted(word)} in the filter: give a verdict, a status, a code, or a comparison of "
            f"omega, A, N, E, rate or length, like `{EXAMPLE}`",
            "filter",
        )
    name, relation, bound = (
        _FIELDS[found[1]],
        _RELATIONS[found[2]],
        parse_number(found[3], "filter", found[1]),
    )

    def holds(row: Row) -> bool:
        value: Any = len(row.code) if name == "length" else getattr(row, name)
        return value is not None and relation(value, bound.decimal)

    return holds
