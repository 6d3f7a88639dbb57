"""A problem as the command-line arguments that name it. Defaults are left out, but for ω, A and the code."""

import hashlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields

from gapsol_tui.text.naming import depth_form
from solver.errors import InputError
from solver.formula import Table
from solver.model import TERMS, Equation, Settings, Symbol, format_code
from solver.runtime import atomic_write, cache_folders

_LONGEST_TABLE = 2000
"""In characters. A longer one is named by a file: a command has a limited length, and is read by people."""
_FLAGS = {"omega": "--omega", "A": "-A", "U_file": "--U-file"} | {term.name: term.flag for term in TERMS}


def equation_arguments(equation: Equation, **changed: str) -> list[str]:
    """`changed` has other texts, such as ranges, for omega, A or any of `TERMS`."""
    return [word for name, text in (_texts(equation) | changed).items() for word in (_FLAGS[name], text)]


def _texts(equation: Equation) -> dict[str, str]:
    texts = {"omega": repr(equation.omega)} | ({"A": repr(equation.A)} if equation.uses_A else {})
    texts |= equation.extra_terms
    if isinstance(equation.U, Table):
        texts["period"] = equation.period.text
        if len(texts["U"]) > _LONGEST_TABLE:
            with suppress(OSError, InputError):
                texts["U_file"] = _file_of(equation.U)
                del texts["U"]
    return texts


def _file_of(table: Table) -> str:
    """A copy in the cache, named by its contents: the user's own file may have changed since it was read."""
    rows = ("x,U\n" + table.text.replace(";", "\n") + "\n").encode()
    path = next(cache_folders("tables")).absolute() / f"{hashlib.sha256(rows).hexdigest()[:16]}.csv"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path, overwrite=True) as file:
            file.write(rows)
    return str(path)


def soliton_arguments(
    equation: Equation, code: Iterable[Symbol], settings: Settings | None = None
) -> list[str]:
    arguments, defaults = [*equation_arguments(equation), "--code", format_code(code)], Settings()
    for name in (each.name for each in fields(Settings)):
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        if (value := getattr(settings or defaults, name)) != getattr(defaults, name):
            arguments += [flag, "auto" if value is None else str(value)]
    return arguments


def overlay_argument(equation: Equation, code: Iterable[Symbol], base: Equation) -> str:
    """The value of `solve --with` for a soliton that is laid over one of `base`."""
    ours, theirs = (_texts(of) for of in (equation, base))
    # An empty list is written as 0.
    plain = {term.name: term.plain or "0" * term.always_stored for term in TERMS}
    texts = {name: plain[name] for name in theirs if name in plain} | ours
    if "U_file" in ours:
        texts.pop("U", None)
    elif "U_file" in theirs:
        texts.setdefault("U", "")
    # A new lattice does not inherit a table's period.
    changes = (
        f"{name}={text}" for name, text in texts.items() if text != theirs.get(name) or name == "period"
    )
    return " ".join([format_code(code), *changes])


def in_depth_form(arguments: list[str]) -> list[str]:
    """A command whose first options are `equation_arguments`, with μ and V₀ in their place."""
    if arguments[1:4:2] != ["--omega", "-A"] or {"-U", "--U-file"} & {*arguments}:
        return arguments
    mu, V0 = depth_form(Equation(arguments[2], arguments[4]))
    return [arguments[0], "--mu", repr(mu), "--V0", repr(V0), *arguments[5:]]
