"""The profile among a file's variables. Every format with named arrays is read into `Variables`."""

import re

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column, check_one_profile, choose, role
from solver.files.readers.other_columns import Reading, combined
from solver.numbers.parsing import quoted

Name = tuple[str, ...]
"""The groups or structs around a variable, and last its own name."""
Variables = dict[Name, Column | InputError]
"""Each array or, since it may not be needed, why it cannot be read. Text is an array with no axes."""


def unreadable(name: Name, what: str) -> InputError:
    return InputError(f"{quoted('/'.join(name))} is {what}: save it in this file as a plain array of numbers")


def from_variables(variables: Variables, wanted: str | None, *, ours: bool = False) -> Reading:
    """From several lists of numbers, or from the columns of one table."""
    found = {name: a if isinstance(a, InputError) else a.squeeze() for name, a in variables.items()}
    found = {name: a for name, a in found.items() if isinstance(a, InputError) or a.ndim}
    home = None
    if wanted is not None:
        wanted, home = _located(found, wanted)
    names, lists = _short_names(list(found), home), list(found.values())
    if len(lists) == 1 and isinstance(table := lists[0], np.ndarray):
        if table.dtype.names:
            names, lists = list(table.dtype.names), [table[name] for name in table.dtype.names]
        elif table.ndim == 2 and table.size:
            lists = list(_by_columns(table))
            names = [""] * len(lists)

    def column(k: int) -> Column:
        if isinstance(values := lists[k], InputError):
            raise values
        return _numbers(values, names[k] or str(k + 1))

    if len(lists) < 2:
        for k in range(len(lists)):
            column(k)
        raise InputError(f"it holds {'one list' if lists else 'no lists'} of numbers: save both x and ψ")
    places = choose(names, column, wanted, "variables" if len(found) > 1 and any(names) else "columns")
    reading = combined(names, column, places, chosen=ours or wanted is not None)
    check_one_profile(reading.x, "value", np.arange(1, len(reading.x) + 1))
    return reading


def _located(found: Variables, wanted: str) -> tuple[str, Name | None]:
    """`wanted` with numbers for the names that it gives, and the group of ψ.

    `table:2` is a column of a table, which is added to `found`. That of ψ brings the same one of its phase
    or imaginary part.
    """
    words, whole, home, length = wanted.split(","), dict(found), None, None
    for place, word in enumerate(words):
        given, index = re.split(r":(?=[0-9]{1,9}$)|$", word.strip(), maxsplit=1)
        if len(matches := _matches(list(whole), given)) != 1:
            continue
        name = matches[0]
        if index:
            values = _column_of(whole, name, int(index), length)
            parts = [n for n in whole if n[:-1] == name[:-1] and role(n[-1]) in ("imaginary", "phase")]
            if place == 1 and role(name[-1]):
                found |= {part: _column_of(whole, part, int(index), length) for part in parts}
            else:
                name = (*name[:-1], f"{name[-1]}:{index}")
            found[name] = values
        words[place] = str(list(found).index(name) + 1)
        length = length or getattr(found[name], "size", None)
        home = name[:-1] if place == 1 else home
    return ",".join(words), home


def _matches(names: list[Name], word: str) -> list[Name]:
    """The variable with that number, or those whose name is or ends so. Case counts only if it must."""
    if re.fullmatch("[0-9]{1,9}", word):
        return names[int(word) - 1 : int(word)]
    path = word.replace(".", "/").lstrip("/")
    paths = {name: "/".join(name).replace(".", "/") for name in names}
    return (
        [name for name in names if paths[name] == path]
        or [name for name in names if paths[name].endswith(f"/{path}")]
        or [name for name in names if f"/{paths[name]}".lower().endswith(f"/{path}".lower())]
    )


def _column_of(found: Variables, name: Name, index: int, length: int | None) -> Column:
    if isinstance(table := found[name], InputError):
        raise table
    if table.ndim == 2 and table.shape[0] != table.shape[1]:
        columns = _by_columns(table)
        columns = columns.T if len(columns) == length else columns
        if 1 <= index <= len(columns):
            return columns[index - 1]
    raise InputError(
        f"cannot take column {index} of {quoted('/'.join(name))}, whose shape is {table.shape}", "columns"
    )


def _by_columns(table: Column) -> Column:
    return table.T if table.shape[0] >= table.shape[1] else table


def _short_names(names: list[Name], home: Name | None) -> list[str]:
    """Those beside ψ lose their group, so that their names count. So does x, if there is none beside ψ."""
    if home is None:
        groups = {name[:-1] for name in names if role(name[-1]) == "psi"} or {name[:-1] for name in names}
        home = groups.pop() if len(groups) == 1 else None
    grids = [name for name in names if role(name[-1]) == "x"]
    short = [name[-1] if name[:-1] == home or [name] == grids else "/".join(name) for name in names]
    return ["" if re.fullmatch(r"(?:arr_)?\d+", name) else name for name in short]


def _numbers(values: Column, name: str) -> Column:
    shown = f"column {name}" if name.isdigit() else quoted(name)
    if values.dtype.kind not in "fiuc" or values.ndim != 1:
        remedy = f", or choose a column of it, like {quoted(name + ':2')}" if values.ndim == 2 else ""
        raise InputError(
            f"{shown} is not one list of numbers (its shape is {values.shape}):"
            f" save x and ψ of one profile{remedy}"
        )
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise InputError(f"value {bad[0] + 1:,} of {shown} is not a finite number: leave that sample out")
    return values.astype(complex) if values.imag.any() else values.real.astype(float)
