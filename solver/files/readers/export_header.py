"""The header of one of our own exports, read back. It is the inverse of `documents.header`."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.files.documents import FORMAT
from solver.files.readers.cells import comment
from solver.files.readers.columns import Column
from solver.files.readers.json_tables import parsed_json
from solver.files.readers.variables import Variables
from solver.model.codes import Code, parse_code
from solver.model.equation import PARAMETERS, Equation, stored_terms
from solver.numbers.parsing import quoted

Header = Mapping[str, Any]

_ENTRY = re.compile(r"\s*(\w+):\s*(.*)")
_ESCAPE = re.compile(r"(?:\\u[0-9a-f]{4}|\\\\)+")


def comment_header(lines: Iterable[str]) -> Header:
    """The `# key: value` lines, also after a spreadsheet has quoted and padded them."""
    header: dict[str, str] = {}
    for line in lines:
        if "#" in line and (entry := _ENTRY.match(comment(line) or "")):
            key, value = entry[1], entry[2].replace('"', "").strip(" \t,;|'\xa0")
            value = _ESCAPE.sub(lambda found: json.loads(f'"{found[0]}"'), value)
            if header.setdefault(key, value) != value and key in (*PARAMETERS, "code") and _is_ours(header):
                raise InputError(f"it gives {key} twice, as if two exports were joined: keep one in a file")
    return header


def variable_header(variables: Variables) -> Header:
    """The JSON text named `header`, also after Octave has saved the variables again, or as a struct."""
    for name, value in variables.items():
        text = name[-1] == "header" and not isinstance(value, InputError) and value.dtype.kind == "U"
        if text and (*name[:-1], "format") in variables and str(value).startswith("{"):
            header = parsed_json(str(value))
            return header | {
                key: changed
                for key in PARAMETERS
                if (changed := _changed(header.get(key), variables.get((*name[:-1], key)))) is not None
            }
    return {}


def _changed(stated: Any, variable: Column | InputError | None) -> Any:
    """The value of a parameter's own variable, if the user has changed it since the export."""
    if stated is None or not isinstance(variable, np.ndarray):
        return None
    if variable.dtype.kind == "U" and variable.size == 1 and isinstance(stated, str):
        same = variable.item() in (stated, stated.encode("ascii", "backslashreplace").decode())
        return None if same else variable.item()
    if variable.dtype.kind not in "fiu":
        return None
    with suppress(TypeError, ValueError):
        before, now = np.array(stated, dtype=float).ravel(), variable.ravel()
        if len(before) != len(now) or not np.allclose(before, now, rtol=1e-7, atol=0):
            return now.tolist() if isinstance(stated, list) else now.item()
    return None


def stored_problem(header: Header) -> tuple[Equation | None, Code | None]:
    """The equation and the code of an exported soliton; None for a file from elsewhere."""
    if not _is_ours(header):
        return None, None
    version, kind = str(header.get("format")), str(header.get("kind"))
    if not re.fullmatch("[1-9][0-9]{0,8}", version):
        raise InputError(f"its header has the format {quoted(version)}, which is damaged: export it again")
    if int(version) > FORMAT:
        raise InputError(f"it is in format {version}, and this gapsol reads up to {FORMAT}: upgrade gapsol")
    if kind in ("periodic", "wall"):
        what = "a periodic state" if kind == "periodic" else "a wall"
        left, right = _word(header.get("left")), _word(header.get("right"))
        raise InputError(
            f"it holds {what}, not a soliton, and its header gives the code {_word(header.get('code'))}"
            + (f" between {left} and {right}" if kind == "wall" else "")
            + ": only a profile that decays on both sides can be identified"
        )
    if kind != "soliton":
        raise InputError(
            f"it holds a {quoted(kind)} result, not a profile: save one with `gapsol solve -o FILE`"
        )
    try:
        equation = Equation(header["omega"], header["A"], **stored_terms(header))
    except KeyError as error:
        remedy = "export it again, or remove the whole header"
        raise InputError(f"its header has lost {error.args[0]}: {remedy}") from None
    except (InputError, TypeError) as error:
        raise InputError(f"its header is damaged: {error}") from None
    if version != "1" and equation.is_cosine_sum:
        raise InputError("its header has lost a term of the equation: export it again")
    with suppress(InputError):
        return equation, parse_code(header.get("code", ()))
    return equation, None


def _is_ours(header: Header) -> bool:
    return str(header.get("program")).startswith("gapsol") or {"format", "kind", "omega"} <= header.keys()


def _word(symbols: object) -> str:
    return quoted(",".join(re.findall(r"-?\d+[a-z]?", str(symbols))))
