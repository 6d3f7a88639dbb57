"""Reading a sweep's file, which may have been cut off or be still growing, and choosing rows of it."""

import json
import operator
import os
import re
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from solver.errors import InputError
from solver.files.documents import FORMAT
from solver.model.codes import Code, parse_code
from solver.model.equation import TERMS, Equation, stored_terms
from solver.numbers.parsing import parse_number, plain_minus, quoted

KIND = "sweep"
SET = "set_"
"""Comes before a parameter's name in tables and filters, where N, a or w have a meaning already."""
CELL, RANGE = "first_cell", "a range"
"""In a sweep over cells, this setting has that value. A line has its own cell, as one more parameter."""

_STARTS = [f'{{"format": {version}, "kind": "{KIND}"' for version in range(1, FORMAT + 1)]
_LONGEST = 10_000_000
_WORDS = re.compile("[a-z][a-z ]{0,39}")
_LETTERED = re.compile("-?[1-9][0-9]{0,17}[a-z]")
_NUMBERS = ("norm", "energy", "multiplier", "growth_rate", "threshold", "gap", "M", "K", "digits")
_BOUNDS = ("distance", "norm_lower", "norm_upper")

Record = Mapping[str, Any]
Test = Callable[["Row"], bool]

_FIELDS = {"omega": "omega", "ω": "omega", "w": "omega", "a": "A", "n": "norm", "norm": "norm"}
_FIELDS |= {
    "e": "energy",
    "energy": "energy",
    "rate": "growth_rate",
    "real": "real_at_least",
    "length": "length",
    "at": "at",
}
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_RELATIONS |= {"=": operator.eq}
_COMPARISON = re.compile(f"(\\w+)({'|'.join(_RELATIONS)})(.*)")
PROOF_OUTCOMES = {True: "proved", False: "not proved"}
EXAMPLE = "stable omega>1 length=3"


class StoredLine(NamedTuple):
    """`record` is None for what a crash leaves: a piece of a line, or NULs. `end` is an offset."""

    number: int
    end: int
    text: bytes
    record: Record | None


class Row(NamedTuple):
    """What a table or a map shows of a case."""

    omega: Decimal
    A: Decimal
    code: Code
    status: str
    norm: Decimal | None
    energy: Decimal | None
    verdict: str | None
    growth_rate: Decimal | None
    at_risk: bool = False
    proved: bool | None = None
    """None if no proof was tried."""
    threshold: Decimal | None = None
    real_at_least: int | None = None
    """None also in a line from a release that did not count."""
    parameters: tuple[tuple[str, Decimal], ...] = ()

    @property
    def point(self) -> tuple[Decimal, ...]:
        """Its value on each of the `axes`."""
        return self.omega, self.A, *(value for _, value in self.parameters)

    @property
    def axes(self) -> dict[str, Decimal]:
        """Its values, by the names that a filter takes."""
        return {"omega": self.omega, "A": self.A} | {
            axis_name(name): value for name, value in self.parameters
        }

    def equation(self, settings: Record) -> Equation:
        """`settings` are those of its file. Raises `InputError` or `KeyError` if they are damaged."""
        values = dict(self.parameters)
        cell = {CELL: values.pop(CELL)} if CELL in values else {}
        return Equation(self.omega, self.A, **stored_terms({**settings, "parameters": values, **cell}))

    @property
    def outcome(self) -> str:
        return self.verdict or self.status


def axis_name(parameter: str) -> str:
    return "at" if parameter == CELL else SET + parameter


def at_risk(record: Record) -> bool:
    """Whether a line is old, and a cell's states bear on it. The plain cubic equation has 2L + 1 of them."""
    if "program" in record or record["status"] in ("band", "not in alphabet"):
        return False
    terms = record["settings"]
    return bool(terms.get("harmonics") or terms.get("quintic") or terms.get("g") != [1])


def parameters_of(record: Record) -> tuple[tuple[str, Decimal], ...]:
    values = record.get("parameters", {}) | ({CELL: record[CELL]} if CELL in record else {})
    return tuple(sorted((name, Decimal(value)) for name, value in values.items()))


def row_of(record: Record) -> Row:
    derived = {"code": tuple(record["code"]), "at_risk": at_risk(record), "parameters": parameters_of(record)}
    return Row._make(derived.get(name, record.get(name)) for name in Row._fields)


def outcome_of(record: Record) -> str:
    """The status, and after commas the verdict and how the proof ended, where there are any."""
    words = [record[name] for name in ("status", "verdict") if name in record]
    if "proved" in record:
        words.append(PROOF_OUTCOMES[record["proved"]])
    return ", ".join(words)


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The file, with its name put to any complaint about it."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise InputError("it is not an ordinary file: choose another")
        with path.open("rb") as file:
            yield file
    except InputError as error:
        if error.field:
            raise
        raise InputError(f"{str(path)!r} cannot be used as a sweep, since {error}", "file") from None
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
        raise InputError(f"cannot read {str(path)!r} ({cause}): check the name", "file") from None


def read_lines(file: BinaryIO, number: int = 0) -> Iterator[StoredLine]:
    """From where the file stands, which is after line `number`. A foreign line raises `InputError`."""
    end = file.tell()
    while text := file.readline(_LONGEST):
        number, end = number + 1, end + len(text)
        yield StoredLine(number, end, text, _record(text, number))


def records(path: Path) -> Iterator[Record]:
    """Every line but a half-written last one. They must all have the same settings."""
    first = None
    with opened(path) as file:
        for line in read_lines(file):
            if line.record:
                first = first or line.record["settings"]
                check_settings(line, first, "the first line")
                yield line.record
            elif line.text.endswith(b"\n") and line.text.strip(b"\0 \t\r\n"):
                raise InputError(f"line {line.number:,} is broken: run the sweep again, which mends it")


def check_settings(line: StoredLine, wanted: Record, owner: str) -> None:
    assert line.record
    # A term that only one of them has is a difference too.
    plain = {term.name: term.plain for term in TERMS if not term.always_stored} | {"atlas": ""}
    found = plain | line.record["settings"]
    for name, value in {**plain, **wanted}.items():
        if found.get(name) != value:
            raise InputError(
                f"line {line.number:,} has {name} = {_setting(found.get(name))} and {owner} has "
                f"{_setting(value)}: one file holds one choice of settings, so use those or another file"
            )


def _setting(value: object) -> str:
    if isinstance(value, list):
        return quoted(",".join(map(str, value)))
    return {"None": "auto", "True": "on", "False": "off", "": "none"}.get(str(value)) or quoted(value)


def _record(data: bytes, number: int) -> Record | None:
    text = data.decode("utf-8-sig", "replace").strip("\0\x1a \t\r\n")
    try:
        record = json.loads(text, parse_float=Decimal, parse_int=_number)
    except (ValueError, RecursionError, ArithmeticError):
        # With a second start in it, it may hold a finished case, and is not to be thrown away.
        if (
            any(start.startswith(text.partition("\0")[0][: len(start)]) for start in _STARTS)
            and sum(map(text.count, _STARTS)) < 2
            and _plain(text)
        ):
            return None
        record = None
    if not isinstance(record, dict) or record.get("kind") != KIND:
        raise InputError(f"line {number:,} is not one of a sweep ({quoted(text)}): choose another file")
    if isinstance(version := record.get("format"), int) and version > FORMAT:
        raise InputError(
            f"line {number:,} is in format {version}, and this gapsol reads up to {FORMAT}: upgrade it"
        )
    if not _sound(record):
        raise InputError(f"line {number:,} is damaged: remove it, and the sweep will do that case again")
    return record


def _number(text: str) -> int | Decimal:
    return int(text) if len(text) < 19 else Decimal(text)


def _plain(text: str) -> bool:
    """Whether it is not UTF-16, every other byte of which is a NUL."""
    return not re.search("[^\0]\0[^\0]", text)


def _sound(record: dict[str, Any]) -> bool:
    """Whether it has what readers rely on. Whole numbers that measure something become decimals."""
    for name in "omega", "A", "norm", "energy", "growth_rate", *_BOUNDS:
        if type(record.get(name)) is int:
            record[name] = Decimal(record[name])
    code, words = record.get("code"), [record.get("status"), record.get("verdict", "none")]
    parameters = record.get("parameters", {})
    return (
        record.get("format") in range(1, FORMAT + 1)
        and isinstance(parameters, dict)
        and all(name.isidentifier() for name in parameters)
        and all(
            isinstance(value, Decimal | int)
            and not isinstance(value, bool)
            and abs(Decimal(value).adjusted()) < 999
            for value in (record.get("omega"), record.get("A"), *parameters.values())
        )
        and all(isinstance(record.get(name, 0), Decimal | int) for name in _NUMBERS)
        and all(type(record.get(name, 0)) is int for name in ("real_at_least", CELL))
        and isinstance(record.get("proved", False), bool)
        and (not record.get("proved") or all(isinstance(record.get(name), Decimal | int) for name in _BOUNDS))
        and all(isinstance(word, str) and _WORDS.fullmatch(word) for word in words)
        and isinstance(code, list)
        and any(code)
        and all(type(s) is int or (isinstance(s, str) and _LETTERED.fullmatch(s)) for s in code)
        and isinstance(record.get("settings"), dict)
    )


def parse_filter(text: str) -> Test:
    """Every word must hold: a comparison, a code, or the start of a verdict or status. `!` negates one."""
    words = re.sub(r"\s*(<=|>=|!=|[<>=,])\s*", r"\1", plain_minus(text)).split()
    tests = [_test(word) for word in words]
    return lambda row: all(test(row) for test in tests)


def _test(word: str) -> Test:
    if word.startswith("!") and word[1:2] != "!":
        opposite = _test(word[1:])
        return lambda row: not opposite(row)
    word = word if word.startswith(SET) else word.lower()
    if word == "unstable":
        return lambda row: row.verdict in ("exponential", "oscillatory")
    if word == "failed":
        return lambda row: row.status != "ok"
    if word == "proved":
        return lambda row: bool(row.proved)
    if word.isalpha():
        return lambda row: any(part.startswith(word) for part in f"{row.status} {row.verdict or ''}".split())
    if re.match(r"code=|[-+\d\[(]", word):
        code = parse_code(word.removeprefix("code="))
        return lambda row: row.code == code
    found = _COMPARISON.fullmatch(word)
    if not found or not (found[1] in _FIELDS or found[1].startswith(SET)):
        raise InputError(
            f"cannot read {quoted(word)} in the filter: give a verdict, a status, a code, or a comparison of "
            f"omega, A, N, E, rate, real, length, at or {SET}NAME, like `{EXAMPLE}`",
            "filter",
        )
    name, relation, bound = (
        _FIELDS.get(found[1], found[1]),
        _RELATIONS[found[2]],
        parse_number(found[3], "filter", found[1]),
    )

    def holds(row: Row) -> bool:
        if name.startswith(SET) or name == "at":
            return name in row.axes and relation(row.axes[name], bound.decimal)
        value: Any = len(row.code) if name == "length" else getattr(row, name)
        return value is not None and relation(value, bound.decimal)

    return holds
