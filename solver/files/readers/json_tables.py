"""JSON: an object of lists, a list of rows, or a table in any of pandas' orientations."""

import json
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.files.readers.cells import number
from solver.files.readers.columns import RUN, Column, role
from solver.files.readers.variables import Name, Variables
from solver.numbers.parsing import quoted

_DEEPEST = 20
_COMPLEX = (("real", "imag"), ("re", "im"))


def is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "[")) and text.lstrip("{[ \t\r\n")[:1] in '"-0123456789'


def parsed_json(text: str) -> Any:
    """Numbers with a point or an exponent stay text, so that parameters keep their digits."""
    try:
        return json.loads(text, parse_float=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno} is not JSON ({error.msg}): mend it, or save it again"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("its JSON is nested too deeply, or has too long a number: save it again") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs):
        raise InputError("an object in its JSON has the same key twice: save one profile in a file")
    return found


def json_variables(document: Any, path: Name = ()) -> Variables:
    """Also those in inner objects, and in a short list of unlike things."""
    variables: Variables = {}
    for key, values in _lists(document).items():
        name = (*path, key) if key or not path else path
        if len(name) > _DEEPEST:
            continue
        if isinstance(values, dict):
            variables |= json_variables(values, name)
        elif isinstance(array := _array(key, values), InputError) and len(values) < RUN:
            items = {str(k): item for k, item in enumerate(values, start=1) if isinstance(item, list | dict)}
            variables |= json_variables(items, name if key else path) if items else {name: array}
        else:
            variables[name] = array
    return variables


def _lists(document: Any) -> dict[str, Any]:
    if isinstance(document, list):
        if document and all(isinstance(row, dict) for row in document):
            names = dict.fromkeys(name for row in document for name in row)
            return {name: [row.get(name) for row in document] for name in names}
        return {"": document}
    if document.keys() == {"schema", "data"} and isinstance(document["data"], list):
        return _lists(document["data"])
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list):
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            raise InputError("a row of its `data` has not one value for each of its `columns`: mend it")
        lists = _object([(str(name), [row[k] for row in rows]) for k, name in enumerate(names)])
        return _with_index(lists, document.get("index"))
    if document and all(isinstance(column, dict) for column in document.values()):
        index = list(dict.fromkeys(key for column in document.values() for key in column))
        if all(number(key) is not None for key in index) and len(index) > len(document):
            # The keys pair the values, whatever their order.
            lists = {name: [column.get(key) for key in index] for name, column in document.items()}
            return _with_index(lists, index)
        if all(number(key) is not None for key in document) and len(document) > 1:
            return _with_index(_lists(list(document.values())), list(document))
    return {name: values for name, values in document.items() if isinstance(values, list | dict)}


def _with_index(lists: dict[str, list[Any]], index: Any) -> dict[str, list[Any]]:
    """pandas' index is x, unless it numbers the rows or a column is named so."""
    if not isinstance(index, list) or all(str(key).isdigit() for key in index) or "x" in map(role, lists):
        return lists
    return {"x": index} | lists


def _array(name: str, values: list[Any]) -> Column | InputError:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        pass
    try:
        return np.array([[*map(_complex, row)] if isinstance(row, list) else _complex(row) for row in values])
    except (TypeError, ValueError):
        return InputError(f"{quoted(name)} is not a list of numbers: mend it")


def _complex(value: Any) -> complex:
    for real, imaginary in _COMPLEX:
        if isinstance(value, dict) and value.keys() == {real, imaginary}:
            return complex(float(value[real]), float(value[imaginary]))
    if (found := number(str(value))) is None:
        raise ValueError(value)
    return found
