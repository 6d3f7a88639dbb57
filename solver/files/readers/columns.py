"""Which of a file's columns, or arrays, are x, ψ and ψ'."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.numbers.parsing import quoted

Column = NDArray[Any]

RUN = 6
"""So many samples in order are taken for a grid."""
MOST_STRAYS = 3
"""So many lines of numbers before or after the samples may be parameters."""
_LISTED = 30

_FIELD = r"(?:psi|phi|u|y|f|wavefunction|profile)"
_ROLES = {
    "x": r"xs?|xgrid|grid|pos|position|coordinate",
    "psi": rf"{_FIELD}|(?:re|real)(?:part)?{_FIELD}?|{_FIELD}(?:re|real|r)",
    "dpsi": rf"d{_FIELD}(?:/?dx)?|{_FIELD}(?:'|x|prime)|derivative|slope",
    "imaginary": rf"(?:im|imag|imaginary)(?:part)?{_FIELD}?|{_FIELD}(?:im|imag|imaginary|i)",
    "modulus": rf"abs|mod|modulus|magnitude|\|{_FIELD}\||(?:abs|mod){_FIELD}|{_FIELD}abs",
    "density": rf"density|intensity|rho|ρ|(?:\|{_FIELD}\||abs{_FIELD}?)\^?2|{_FIELD}\^2",
    "phase": rf"(?:phase|arg|angle){_FIELD}?|{_FIELD}(?:phase|arg|angle)|theta|θ",
}


def role(name: str) -> str | None:
    """What a column's name says that it is. Case, spaces and a unit in brackets do not count."""
    text = unicodedata.normalize("NFKC", name).strip().lower()
    for old, new in ("ψ", "psi"), ("φ", "phi"), ("′", "'"), ("’", "'"), ("(x)", ""):
        text = text.replace(old, new)
    text = re.sub(r"[\s_\\$()\"-]", "", re.sub(r"\s+\(.*\)$|\s*\[.*\]$", "", text))
    return next((key for key, pattern in _ROLES.items() if re.fullmatch(pattern, text)), None)


def roles_of(names: Sequence[str]) -> list[str | None]:
    """A capital U is the lattice if another column can be ψ, and of several x the last before ψ counts."""
    roles = [role(name) for name in names]
    others = [
        None if re.match(r"\W*U\b(?!')", name) else kind for name, kind in zip(names, roles, strict=True)
    ]
    roles = others if "psi" in others else roles
    grids = [k for k, kind in enumerate(roles) if kind == "x"]
    # Equal names are a plot's pairs of columns. Different ones may be in different units.
    if roles.count("psi") == 1 and len({names[k] for k in grids}) == 1:
        own = max((k for k in grids if k < roles.index("psi")), default=grids[0])
        roles = [None if k in grids and k != own else kind for k, kind in enumerate(roles)]
    return roles


def choose(
    names: Sequence[str], column: Callable[[int], Column], wanted: str | None, noun: str = "columns"
) -> list[int]:
    """The places of x, ψ and perhaps ψ'. `names` has an empty one for a column without a name."""
    if wanted is not None:
        return _asked(names, wanted, noun)
    roles = roles_of(names)
    if "psi" not in roles:
        # A size stands in for ψ, and so does the only unknown column if a phase or the like completes it.
        sizes = [k for kind in ("modulus", "density") for k in range(len(names)) if roles[k] == kind]
        unknown = [k for k, kind in enumerate(roles) if not kind]
        if "x" in roles and len(unknown) == 1 and ({"phase", "imaginary"} & set(roles)):
            sizes += unknown
        if sizes:
            roles[sizes[0]] = "psi"
            if "x" not in roles and not roles[0]:
                roles[0] = "x"
    elif "x" not in roles and not roles[0] and roles[1:].count(None) == 0 and len(names) > 2:
        roles[0] = "x" if not _counts(column(0)) else None
    if roles.count("x") == roles.count("psi") == 1:
        return [roles.index(kind) for kind in ("x", "psi", "dpsi") if roles.count(kind) == 1]
    places = list(range(len(names)))
    if len(places) > 2 and not roles[0] and _counts(column(0)):
        del places[0]
    if len(places) == 2 and (roles[places[1]] == "x" or roles[places[0]] == "psi"):
        places.reverse()
    if 3 < len(places) <= _LISTED and not any(names) and is_slope(*map(column, places[:3])):
        del places[3:]
    fitting = all(roles[k] in (None, kind) for k, kind in zip(places, ("x", "psi", "dpsi"), strict=False))
    third = len(places) == 3 and (not names[places[2]] or roles[places[2]] == "dpsi")
    if fitting and (len(places) == 2 or third):
        first, *others = places
        if roles[first] or monotonic(column(first)) or not any(monotonic(column(k)) for k in others):
            return places
    raise InputError(
        f"cannot tell which of {_listed(names, noun)} are x and ψ: name them, like --columns 1,2", "columns"
    )


def _asked(names: Sequence[str], wanted: str, noun: str) -> list[int]:
    places = []
    for word in map(str.strip, wanted.split(",")):
        matches = [k for k, name in enumerate(names) if word and name == word]
        matches = matches or [k for k, name in enumerate(names) if word and name.lower() == word.lower()]
        if re.fullmatch("[0-9]{1,9}", word):
            matches = [int(word) - 1] if 1 <= int(word) <= len(names) else []
        if len(matches) != 1:
            raise InputError(
                f"{quoted(word)} is not exactly one of {_listed(names, noun)}:"
                " give a name, or a number from 1",
                "columns",
            )
        places += matches
    if len(places) not in (2, 3) or len(set(places)) < len(places):
        raise InputError("give two or three different columns, for x, ψ and ψ', like 1,2", "columns")
    return places


def label(names: Sequence[str], k: int) -> str:
    return f"column {quoted(names[k]) if names[k] else k + 1}"


def _listed(names: Sequence[str], noun: str) -> str:
    shown = ", ".join(map(quoted, names[:_LISTED])) + (", …" if len(names) > _LISTED else "")
    return f"its {len(names):,} {noun}" + (f" ({shown})" if any(names) else "")


def _counts(values: Column) -> bool:
    """Whether a column merely numbers the rows."""
    return values.ndim == 1 and len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def monotonic(values: Column) -> bool:
    steps = np.diff(values.real.ravel().astype(float))
    return bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))


def is_grid(values: Column) -> bool:
    """Whether the values are in order, and few come twice."""
    return (
        len(values) >= RUN
        and monotonic(values[:RUN])
        and monotonic(values)
        and (np.diff(values) != 0).mean() > 0.9
    )


def is_slope(x: Column, values: Column, slope: Column) -> bool:
    """Whether the steps of `values` go with the trapezoid rule for `slope`, however roughly."""
    if not (x.ndim == 1 and x.shape == values.shape == slope.shape):
        return False
    with np.errstate(all="ignore"):
        steps, rule = np.diff(values), np.diff(x) * (slope[1:] + slope[:-1])
        return bool(np.vdot(steps, rule).real > 0.7 * np.linalg.norm(steps) * np.linalg.norm(rule))


def check_one_profile(x: Column, unit: str, places: Column) -> None:
    """Refuse an x that runs over the same range twice. Each x is at the `unit` ("line") with that place."""
    moves = np.flatnonzero(np.diff(x))
    turns = np.flatnonzero(np.diff(np.diff(x)[moves] > 0)) + 1
    edges = np.concatenate(([0], turns, [len(moves)]))
    long = np.flatnonzero(np.diff(edges) >= RUN - 1)
    if len(long) < 2 or np.diff(edges)[long].sum() < 0.8 * len(moves):
        return
    starts, ends = moves[edges[long]], moves[edges[long + 1] - 1] + 1
    low, high = np.sort([x[starts], x[ends]], axis=0)
    shared = np.minimum(high[1:], high[:-1]) - np.maximum(low[1:], low[:-1])
    if len(again := np.flatnonzero(shared > np.minimum((high - low)[1:], (high - low)[:-1]) / 2)):
        raise InputError(
            f"it holds a second profile, as x starts again at {unit} {places[starts[again[0] + 1]]:,}:"
            " save each profile in a file of its own"
        )
