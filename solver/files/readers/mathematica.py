"""Mathematica's lists in braces. They are matched as text, and nothing is evaluated."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.errors import InputError
from solver.files.readers.cells import cells, comment, number
from solver.files.readers.variables import Variables
from solver.numbers.parsing import quoted

_REMARK = re.compile(r"\(\*.*?(?:\*\)|\Z)", re.DOTALL)
_START = re.compile(r'\s*(?:\w+\s*=\s*)?\{\s*(?:[{(\d.+−-]|Pi|Complex|"[^"]*"\s*,)')
_ROW = re.compile(r"\{([^{}]*)\}")
_STATEMENT = re.compile(r"\s*(?:(\w+)\s*=\s*)?(\{[\0,\s]++\}|\0[\0,\s]*+)\s*;?\s*")
"""A list or a table, perhaps with a name, after each innermost list has become a null character."""

_Row = tuple[int, list[str]]


def is_mathematica(lines: list[str]) -> bool:
    return bool(_START.match(_without_remarks([line[:1000] for line in lines[:200]])))


def read_mathematica(lines: list[str]) -> Variables:
    """A table, a row on each line, or definitions like `x = {…}; psi = {…}`."""
    text = _without_remarks(lines)
    rows, outline = _rows(text), _ROW.sub("\0", text.replace("\0", "?"))
    variables: Variables = {}
    place = 0
    while place < len(outline):
        if not (found := _STATEMENT.match(outline, place)):
            raise InputError(
                "its braces are not closed, or hold more than a table of numbers: in Mathematica, save it"
                ' with Export["profile.dat", N[table]]'
            )
        table, names = list(islice(rows, found[2].count("\0"))), [found[1] or str(len(variables))]
        if len(table) > 1 and all(number(cell) is None for cell in table[0][1]):
            names = table[0][1]
            arrays = list(np.array([_numbers(row, len(names)) for row in table[1:]]).T)
        else:
            arrays = [np.array([_numbers(row, len(table[0][1])) for row in table])]
        for name, values in zip(names, arrays, strict=True):
            if variables.setdefault((name,), values) is not values:
                raise InputError(f"it holds {quoted(name)} twice: save one profile in a file")
        place = found.end()
    return variables


def _without_remarks(lines: list[str]) -> str:
    text = "\n".join(line if comment(line) is None else "" for line in lines)
    return _REMARK.sub(lambda remark: "\n" * remark[0].count("\n"), text)


def _rows(text: str) -> Iterator[_Row]:
    """Each innermost list, with its line. A backslash continues a long number on the next line."""
    line, place = 1, 0
    for found in _ROW.finditer(text):
        line, place = line + text.count("\n", place, found.start()), found.start()
        row = " ".join(re.sub(r"\\\n\s*", "", found[1]).split())
        yield line, cells(row, ";" if ";" in row else ",")


def _numbers(row: _Row, width: int) -> list[complex | None]:
    line, words = row
    if len(words) != width:
        raise InputError(
            f"the list on line {line} has {len(words):,} values, and the first {width:,}: mend it"
        )
    values = [number(word) for word in words]
    if None in values:
        word = quoted(words[values.index(None)])
        raise InputError(f"{word}, in the list on line {line}, is not a number: apply N before you save it")
    return values
