"""The profile among a file's variables. Every format with named arrays is read into `Variables`."""

import re
from contextlib import suppress
from itertools import islice

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import RUN, Column, check_one_profile, choose, is_grid, is_slope, role
from solver.files.readers.other_columns import Reading, combined, has_hump
from solver.numbers.parsing import quoted

Name = tuple[str, ...]
"""The groups or structs around a variable, and last its own name."""
Variables = dict[Name, Column | InputError]
"""Each array or, since it may not be needed, why it cannot be read. Text is an array with no axes."""
_STATE = 8
"""A solver's matrix has at most so many unknowns at each x."""


def unreadable(name: Name, what: str) -> InputError:
    return InputError(f"{quoted('/'.join(name))} is {what}: save it in this file as a plain array of numbers")


def from_variables(variables: Variables, wanted: str | None, *, ours: bool = False) -> Reading:
    """From several lists of numbers, from the columns of one table, or from x beside a matrix of ψ and ψ'."""
    found: Variables = {}
    for name, a in variables.items():
        if isinstance(a, InputError):
            found[name] = a
        else:
            parts = {(*name, field): a[field] for field in a.dtype.names or ()} or {name: a}
            found |= {key: part.squeeze() for key, part in parts.items() if part.squeeze().ndim}
    useful = _useful(found)
    table = next(iter(useful.values())) if len(useful) == 1 else None
    notes = []
    if isinstance(table, np.ndarray) and table.ndim == 2 and re.fullmatch(r"[\d\s,]*", wanted or ""):
        notes = [f"Not used: {quoted('/'.join(name))}." for name in found if name not in useful][:RUN]
        found = useful = {(str(k),): values for k, values in enumerate(_by_columns(table), start=1)}
    home, state = None, None
    if wanted is not None:
        wanted, home = _located(found, wanted)
    else:
        state = _only_state(found, useful)
    keys = list(found)
    names = _short_names(keys, state[1][:-1] if state else home, useful)

    def column(k: int) -> Column:
        if isinstance(values := found[keys[k]], InputError):
            raise values
        return _numbers(values, "/".join(keys[k]) if keys[k][1:] and not names[k] else names[k] or str(k + 1))

    if len(keys) < 2:
        for k in range(len(keys)):
            column(k)
        raise InputError(f"it holds {'one list' if keys else 'no lists'} of numbers: save both x and ψ")
    places = [keys.index(name) for name in state or ()]
    if not places and wanted is None and len(among := [k for k, key in enumerate(keys) if key in useful]) > 1:
        with suppress(InputError):
            places = [among[k] for k in choose([names[k] for k in among], lambda k: column(among[k]), None)]
    places = places or choose(names, column, wanted, "variables" if any(names) else "columns")
    reading = combined(names, column, places, chosen=ours or wanted is not None)
    check_one_profile(reading.x, "value", np.arange(1, len(reading.x) + 1))
    reading.notes += notes
    return reading


def _useful(found: Variables) -> Variables:
    """Without text, short lists and what cannot be read, unless a name says that it is needed."""
    arrays = {
        name: a
        for name, a in found.items()
        if isinstance(a, np.ndarray) and a.dtype.kind in "fiuc" and a.ndim < 3 and max(a.shape) >= RUN
    }
    kinds = {role(name[-1]) for name in arrays} | {None, "dpsi"}
    if any(a.ndim == 2 for a in arrays.values()):
        kinds |= {"x", "psi"}
    return {name: a for name, a in found.items() if name in arrays or role(name[-1]) not in kinds}


def _states(found: Variables, grid: Name, names: list[Name]) -> list[tuple[Name, Name, int, int]]:
    """The grid, a matrix, and its columns of ψ and ψ'. One that is itself a slope, as in `yp`, is no ψ."""
    if not isinstance(x := found[grid], np.ndarray) or x.dtype.kind not in "fiuc":
        return []
    columns = {
        (name, k): values
        for name in names
        if isinstance(a := found[name], np.ndarray) and a.ndim == 2 and a.dtype.kind in "fc"
        if x.shape == (max(a.shape),) and min(a.shape) <= _STATE
        for k, values in enumerate(_by_columns(a), start=1)
    }
    states = (
        (grid, name, k, j)
        for (name, k), psi in columns.items()
        for j in range(1, _STATE + 1)
        if (name, j) in columns and is_slope(x, psi, columns[name, j])
        if not any(is_slope(x, other, psi) for other in columns.values())
    )
    return list(islice(states, 2))


def _only_state(found: Variables, useful: Variables) -> list[Name] | None:
    """x, ψ and ψ' of a solver's result, whose matrix is replaced in `found` by its columns."""
    arrays = {name: a for name, a in useful.items() if isinstance(a, np.ndarray)}
    lists = [name for name, a in arrays.items() if a.ndim == 1]
    if any(role(name[-1]) == "psi" and has_hump(arrays[name]) for name in lists):
        return None
    grids = [name for name in lists if role(name[-1]) == "x" or is_grid(arrays[name])]
    beside: dict[Name, list[Name]] = {}
    for name in [name for name, a in arrays.items() if a.ndim == 2]:
        ranks = {
            grid: (role(grid[-1]) == "x", len({*grid} & {*name}))
            for grid in grids
            if len(arrays[grid]) == max(arrays[name].shape)
        }
        for grid in ranks:
            if ranks[grid] == max(ranks.values()):
                beside.setdefault(grid, []).append(name)
    states = [state for grid, names in beside.items() for state in _states(found, grid, names)]
    if len(states) > 1:
        choices = [quoted(f"{'/'.join(x)},{'/'.join(name)}:{k}") for x, name, k, _ in states[:2]]
        raise InputError(
            f"it holds several solutions: choose one, like --columns {' or '.join(choices)}", "columns"
        )
    if not states:
        return None
    grid, name, *pair = states[0]
    parts = [(*name[:-1], f"{name[-1]}:{k}") for k in range(1, min(arrays[name].shape) + 1)]
    del found[name]
    found |= zip(parts, _by_columns(arrays[name]), strict=True)
    return [grid, *(parts[k - 1] for k in pair)]


def _located(found: Variables, wanted: str) -> tuple[str, Name | None]:
    """`wanted` with numbers for the names that it gives, and the group of ψ.

    `table:2` is a column of a table, which is added to `found`. That of ψ brings the same one of its phase
    or imaginary part.
    """
    words, whole, home, length = wanted.split(","), dict(found), None, None
    grid: Name | None = None
    for place, word in enumerate(words):
        given, index = re.split(r":(?=[0-9]{1,9}$)|$", word.strip(), maxsplit=1)
        if len(matches := _matches(list(whole), given)) != 1:
            continue
        name = matches[0]
        if place == 1 and not index and grid and len(states := _states(whole, grid, [name])) == 1:
            index = str(states[0][2])
        grid = name if place == 0 and not index else None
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


def _short_names(names: list[Name], home: Name | None, useful: Variables) -> list[str]:
    """Those beside ψ lose their group, so that their names count. So does x, if there is none beside ψ."""
    if home is None:
        groups = {name[:-1] for name in useful if role(name[-1]) == "psi"} or {name[:-1] for name in useful}
        home = groups.pop() if len(groups) == 1 else None
    grids = [name for name in names if role(name[-1]) == "x"]
    short = [name[-1] if name[:-1] == home or [name] == grids else "/".join(name) for name in names]
    return ["" if re.fullmatch(r"(?:arr_|_)?\d+", name) else name for name in short]


def _numbers(values: Column, name: str) -> Column:
    shown = f"column {name}" if name.isdigit() else quoted(name)
    if values.dtype.kind not in "fiuc" or values.ndim != 1:
        remedy = (
            f", or name a column of it in --columns, like {quoted(name + ':2')}" if values.ndim == 2 else ""
        )
        raise InputError(
            f"{shown} is not one list of numbers (its shape is {values.shape}):"
            f" save x and ψ of one profile{remedy}"
        )
    # NaN at the end pads a short column.
    values = values[: np.flatnonzero(~np.isnan(values)).max(initial=0) + 1]
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise InputError(f"value {bad[0] + 1:,} of {shown} is not a finite number: leave that sample out")
    return values.astype(complex) if values.imag.any() else values.real.astype(float)
