"""A certificate's file: writing it, and reading it as untrusted input. docs/formats.md has the format.

The reader bounds the checker's time and memory, and sees that each value has its type. It proves nothing.
"""

import json
import os
import re
import stat
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, NoReturn, get_args

from solver.analyses.proof.cover import box_of
from solver.analyses.proof.record import NODE_BITS, Certificate, Interval, Kind, Proof
from solver.errors import InputError
from solver.model.equation import TERMS, Equation, stored_terms
from solver.model.terms import MAX_COEFFICIENTS
from solver.numbers.parsing import Exact, quoted
from solver.numbers.shielding import shielded
from solver.runtime.atomic import atomic_write
from solver.runtime.version import PROGRAM

FORMAT = 2
"""A sum of cosines with one well a period keeps format 1, which has equal steps and no formulas."""
REGION_FORMAT = 3
MAX_BOXES = 2000
MAX_BYTES = 200_000_000
MAX_STEPS = 400_000
"""In all the cells together."""
MAX_PERIOD_STEPS = 8192
MAX_BITS = 800
MAX_COEFFICIENT_COUNT = 400
MAX_WORD = 64
MAX_WORDS = 20_000
MAX_ALPHABET = 64
MAX_DECIMALS = 1000
MAX_TEXT = 20_000

_CONTAINERS = 8 * MAX_STEPS
"""A step has five lists and objects, and a cell three."""
_MAX_VALUES = 25_000_000
_LETTERED = re.compile(r"-?[0-9]{1,2}[a-z]")


def new_certificate(equation: Equation, claim: Kind, **keys: Any) -> Certificate:
    """The keys that every certificate starts with, and then `keys`."""
    given = {"omega": equation.omega, "A": equation.A, **equation.stored}
    head = {"format": FORMAT if "nodes" in keys else 1, "kind": "certificate", "program": PROGRAM}
    return {**head, **{name: _decimals(value) for name, value in given.items()}, "claim": claim, **keys}


def _decimals(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_decimals, value))
    return value.decimal if isinstance(value, Exact) else value


def equation_of(certificate: Certificate) -> Equation:
    """That of a region or a box is the one at its centre."""
    omega, A = (
        Interval(*map(Decimal, v)).middle if isinstance(v := certificate[k], list) else v
        for k in ("omega", "A")
    )
    return Equation(omega, A, **stored_terms(certificate))


@shielded
def save_certificate(proof: Proof, path: str | os.PathLike[str], overwrite: bool = False) -> None:
    """Write the certificate as JSON, a cell to a line. The file is whole or absent."""
    with atomic_write(Path(path), overwrite=overwrite) as file:
        values = 0
        for piece in _pieces(proof.certificate):
            file.write(piece.encode())
            values += piece.count(",")
        if file.tell() > MAX_BYTES or values > _MAX_VALUES:
            raise InputError(
                "this certificate is too large to be read again: take a shorter code or fewer digits",
                "output",
            )


def _pieces(keys: Certificate) -> Iterator[str]:
    last = "boxes" if "boxes" in keys else "cells"
    head = "".join(f"{json.dumps(name)}: {_text(value)},\n" for name, value in keys.items() if name != last)
    yield f'{{\n{head}"{last}": ['
    for n, part in enumerate(keys[last]):
        yield ",\n" if n else "\n"
        yield from (
            _pieces(part) if last == "boxes" else [json.dumps(part, separators=(",", ":"), default=str)]
        )
    yield "\n]\n}\n"


def _text(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(name)}: {_text(item)}" for name, item in value.items()) + "}"
    return str(value) if isinstance(value, Decimal) else json.dumps(value, default=str)


class _Malformed(Exception):
    """Why a file is not a certificate."""


@shielded
def read_certificate(path: str | os.PathLike[str]) -> Certificate:
    """A well-formed certificate within the limits, or an `InputError` that says what is wrong."""
    try:
        certificate = _parsed(_contents(path))
        _check_format(certificate)
        if certificate["format"] == REGION_FORMAT:
            _check_region(certificate)
        elif "boxes" in certificate:
            raise _Malformed(f"format {certificate['format']} has no key boxes")
        else:
            _check_header(certificate)
            _check_cells(certificate)
    except (_Malformed, InputError) as error:
        raise InputError(f"cannot check {os.fspath(path)!r}: {error}", "check") from None
    return certificate


def _contents(path: str | os.PathLike[str]) -> bytes:
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise _Malformed("it is not an ordinary file")
        if status.st_size > MAX_BYTES:
            raise _Malformed(f"it is larger than {MAX_BYTES // 10**6} MB, the limit for a certificate")
        with open(path, "rb") as file:
            return file.read(status.st_size)
    except (OSError, ValueError) as error:
        raise _Malformed((getattr(error, "strerror", None) or str(error)).lower()) from None


def _parsed(contents: bytes) -> Any:
    # Counted before parsing, since an empty list takes thirty times more memory than text.
    containers = sum(map(contents.count, (b"[", b"{"))) + contents.count(b".")
    if (
        containers > _CONTAINERS
        or contents.count(b'"') > 2 * _CONTAINERS
        or contents.count(b",") > _MAX_VALUES
    ):
        raise _Malformed("it holds more values than a certificate may")
    if not contents.strip():
        raise _Malformed("it is empty")
    decimals = iter(range(1000 + 5 * MAX_BOXES))

    def decimal(text: str) -> Decimal:
        if next(decimals, None) is None:
            raise _Malformed("it is not a certificate, whose cells hold only whole numbers")
        return Decimal(text)

    try:
        return json.loads(
            contents, parse_float=decimal, parse_constant=_not_finite, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise _Malformed(
            f"it is not JSON, or is cut short (line {error.lineno}, column {error.colno})"
        ) from None
    except UnicodeDecodeError:
        raise _Malformed("it is not text") from None
    except RecursionError:
        raise _Malformed("it is nested too deeply") from None
    except (ValueError, InvalidOperation):
        raise _Malformed("it holds a number that is too long") from None


def _not_finite(text: str) -> NoReturn:
    raise _Malformed(f"it holds {text}, which is not a number")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for name, value in pairs:
        if name in keys:
            raise _Malformed(f"it has the key {quoted(name)} twice")
        keys[name] = value
    return keys


def _check_format(keys: Any) -> None:
    if not isinstance(keys, dict) or keys.get("kind") != "certificate":
        raise _Malformed("it is not a certificate: save one with `gapsol prove -o FILE.json`")
    if _whole(keys, "format", 1, 10**6) > REGION_FORMAT:
        raise _Malformed(f"it has format {keys['format']}, from a newer release: upgrade gapsol")


def _check_region(keys: Certificate) -> None:
    steps = 0
    for name in "omega", "A":
        _check_interval(keys, name)
    for n, box in enumerate(_list(keys, "boxes", 1, MAX_BOXES)):
        try:
            for name in "omega", "A":
                _check_interval(box, name)
            own = box_of(keys, box)
            # One equation serves for all, since a hostile formula could make each take seconds.
            _check_header(own | {name: keys[name][0] for name in ("omega", "A")})
            _check_cells(own)
        except _Malformed as error:
            raise _Malformed(f"in box {n}, {error}") from None
        if (steps := steps + own["steps"] * len(own["cells"])) > MAX_STEPS:
            raise _Malformed(f"its boxes have more than {MAX_STEPS:,} steps")


def _check_interval(keys: Any, name: str) -> None:
    for end in (ends := _list(keys, name, 2, 2)):
        _check_number(end, name)
    if ends[0] > ends[1]:
        raise _Malformed(f"{name} must have its lower end first")


def _check_header(keys: Certificate) -> None:
    _check_equation(keys)
    if keys.get("claim") not in get_args(Kind):
        raise _Malformed(f"claim must be one of: {', '.join(get_args(Kind))}")
    _whole(keys, "bits", 30, MAX_BITS)
    _whole(keys, "steps", 1, MAX_PERIOD_STEPS)
    _whole(keys, "offset", -(10**9), 10**9)
    _whole(keys, "allowance", 0, 1 << keys["bits"] + 32)
    if keys["format"] > 1:
        _wholes(keys, "nodes", keys["steps"], keys["steps"], keys["bits"] + NODE_BITS + 1)
        _whole(keys, "margin", 0, 1 << keys["bits"] + NODE_BITS)
    if keys["claim"] == "all codes":
        _symbols(keys, "symbols", MAX_ALPHABET)
    elif keys["claim"] != "periodic":
        _wholes(keys, "loops", 2, 2, 32)
    if "reading" in keys:
        _check_reading(keys)
    if type(keys.get("complete", False)) is not bool:
        raise _Malformed("complete must be true or false")
    if "eigenvalue" in keys:
        _check_interval(keys, "eigenvalue")


def _check_reading(keys: Certificate) -> None:
    if not isinstance(reading := keys["reading"], dict):
        raise _Malformed("reading must hold a level, a border and a width")
    _check_number(reading.get("level"), "level")
    _whole(reading, "border", -2 * MAX_STEPS, 2 * MAX_STEPS)
    _whole(reading, "width", 1, 2 * MAX_PERIOD_STEPS)
    for name in {"all codes": (), "wall": ("code", "left", "right")}.get(keys["claim"], ("code",)):
        _symbols(keys, name, MAX_STEPS)


def _check_number(value: Any, name: str) -> None:
    if type(value) not in (int, Decimal):
        raise _Malformed(f"{name} is missing, or is not a number")
    if len(str(value)) > MAX_DECIMALS or (value and abs(Decimal(value).adjusted()) > 300):
        raise _Malformed(f"{name} has too many digits, or too large an exponent")


def _check_equation(keys: Certificate) -> None:
    later = [term.name for term in TERMS if not term.always_stored]
    if keys["format"] == 1 and (extra := [name for name in (*later, "nodes", "margin") if name in keys]):
        raise _Malformed(f"format 1 has no key {extra[0]}")
    given = {"omega": keys.get("omega"), "A": keys.get("A")}
    given |= {term.name: keys.get(term.name) for term in TERMS if term.always_stored or term.name in keys}
    for name, entry in given.items():
        if name in (*later, "g") and keys["format"] > 1 and isinstance(entry, str):
            if len(entry) > MAX_TEXT:
                raise _Malformed(f"{name} has more than {MAX_TEXT:,} characters")
            continue
        for value in _list(keys, name, 0, MAX_COEFFICIENTS) if name in ("harmonics", "g") else [entry]:
            _check_number(value, name)
    if not isinstance(keys.get("parameters", ""), str):
        raise _Malformed("parameters must be text")
    equation_of(keys)


def _check_cells(keys: Certificate) -> None:
    coded, bits = keys["claim"] == "all codes", keys["bits"] + 32
    most = MAX_STEPS // keys["steps"]
    for n, cell in enumerate(_list(keys, "cells", 1, min(most, MAX_WORDS) if coded else most)):
        try:
            if coded:
                _symbols(cell, "word", MAX_WORD)
                _whole(cell, "middle", 0, len(cell["word"]) - 1)
            steps = _list(cell, "steps", keys["steps"], keys["steps"])
            if "nodes" in cell:
                if "W" not in keys:
                    raise _Malformed("there are nodes, which a cell may have only with W")
                _wholes(cell, "nodes", len(steps) - 1, len(steps) - 1, keys["bits"] + NODE_BITS + 1)
            for step in steps:
                for name in "psi", "unstable", "stable":
                    _wholes(step, name, 0, MAX_COEFFICIENT_COUNT, bits if name == "psi" else 100)
                _wholes(step, "radii", 2, 2, bits)
                _whole(step, "tube", 0, 1 << bits)
        except _Malformed as error:
            raise _Malformed(f"in cell {n}, {error}") from None


def _whole(keys: Certificate, name: str, lowest: int, highest: int) -> int:
    value = keys.get(name)
    if type(value) is not int or not lowest <= value <= highest:
        limit = f"{highest:,}" if highest < 10**12 else f"2^{highest.bit_length() - 1}"
        raise _Malformed(f"{name} must be a whole number from {lowest:,} to {limit}")
    return value


def _list(keys: Any, name: str, fewest: int, most: int) -> list[Any]:
    values = keys.get(name) if isinstance(keys, dict) else None
    if not isinstance(values, list) or not fewest <= len(values) <= most:
        count = f"{most:,}" if fewest == most else f"{fewest} to {most:,}"
        raise _Malformed(f"{name} must be a list of {count} items")
    return values


def _wholes(keys: Any, name: str, fewest: int, most: int, bits: int) -> None:
    if not all(type(n) is int and n.bit_length() <= bits for n in _list(keys, name, fewest, most)):
        raise _Malformed(f"{name} must hold whole numbers of at most {bits} bits")


def _symbols(keys: Any, name: str, most: int) -> None:
    for symbol in _list(keys, name, 1, most):
        if not (
            abs(symbol) < 100 if type(symbol) is int else type(symbol) is str and _LETTERED.fullmatch(symbol)
        ):
            raise _Malformed(f'{name} must hold symbols, such as -1 or "1a"')
