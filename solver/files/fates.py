"""Fates as the keys of a sweep's line, as a dataset, and as a table in LaTeX."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from solver.analyses.atlas.charting import Charting
from solver.analyses.atlas.record import Fate, Stop
from solver.files.datasets import Cell, Dataset
from solver.files.documents import envelope
from solver.files.jsontext import number_text
from solver.model.codes import Code, format_code
from solver.model.equation import Equation

_NAMES = ("kind", "omega", "norm", "located", "partner", "shift", "note")


def _rounded(value: float, digits: int = 10) -> Decimal:
    return Decimal(f"{value:.{digits}g}")


def fate_keys(fate: Fate) -> dict[str, object]:
    """All but its equation and code. The points and the curve are for drawing."""
    return {name: getattr(fate, name) for name in _NAMES} | {
        "points": [[_rounded(stop.omega), _rounded(stop.norm, 7), stop.verdict] for stop in fate.points],
        "curve": [[_rounded(value, 15), _rounded(omega, 9)] for value, omega in fate.curve],
    }


def stored_fate(equation: Equation, code: Code, keys: Mapping[str, Any]) -> Fate:
    """The reverse of `fate_keys`. Damaged keys raise `LookupError`, `TypeError` or `ValueError`."""
    own: dict[str, Any] = {name: keys[name] for name in _NAMES}
    own["partner"] = own["partner"] and tuple(own["partner"])
    own |= {name: Decimal(own[name]) for name in ("omega", "norm") if own[name] is not None}
    points = tuple(Stop(float(omega), float(norm), verdict) for omega, norm, verdict in keys["points"])
    return Fate(
        equation, code, **own, points=points, curve=tuple((float(a), float(b)) for a, b in keys["curve"])
    )


def stable_ends(fate: Fate) -> list[tuple[Decimal, Decimal]]:
    """Each stable interval, rounded inwards to five digits if it is wide enough for that."""
    ends = []
    for low, high in fate.stable or ():
        inner = Context(5, ROUND_CEILING).plus(Decimal(low)), Context(5, ROUND_FLOOR).plus(Decimal(high))
        ends.append(inner if inner[0] < inner[1] else (_rounded(low), _rounded(high)))
    return ends


def stable_text(fate: Fate, to: str = " to ") -> str:
    runs = (number_text(low) + (to + number_text(high)) * (low < high) for low, high in stable_ends(fate))
    return "" if fate.stable is None else "; ".join(runs) or "nowhere"


def atlas_dataset(fates: Sequence[Fate], charting: Charting) -> Dataset:
    """A row for each fate. In the header, a parameter that varies has its first value."""
    first, axis = fates[0].equation, [charting.axis[0]] if charting.axis else []
    header = envelope("atlas", first) | {"A": first.A, **first.stored}
    header |= {"parameter": charting.axis[0], "range": str(charting.axis[1])} if charting.axis else {}
    records: list[dict[str, object]] = []
    rows: list[list[Cell]] = []
    for fate in fates:
        values = [fate.equation.values[name] for name in axis]
        stable = None if fate.stable is None else [{"lower": a, "upper": b} for a, b in stable_ends(fate)]
        named = {"code": fate.code, **({"value": values[0]} if values else {}), "start": fate.equation.omega}
        records.append(named | fate_keys(fate) | {"stable": stable})
        own = [getattr(fate, name) for name in _NAMES]
        rows.append(
            [*values, fate.code, fate.equation.omega, *own, *[stable_text(fate)] * charting.stability]
        )
    columns = [*(name if name == "A" else f"set_{name}" for name in axis), "code", "start", *_NAMES]
    return Dataset(header, columns + ["stable"] * charting.stability, rows, header | {"fates": records})


def latex_lines(fates: Sequence[Fate], charting: Charting) -> Iterator[str]:
    """A `tabular` that needs no package. An event that was not located has ≈."""

    def code(symbols: Code | None) -> str:
        return rf"$\{{{format_code(symbols)}\}}$" if symbols else ""

    axis = [charting.axis[0]] if charting.axis else []
    heads = [
        *(f"${name}$".replace("_", r"\_") for name in axis),
        "code",
        "end",
        r"$\omega$",
        "partner",
        "shift",
    ]
    heads += ["stable"] * charting.stability
    yield from (rf"\begin{{tabular}}{{{'l' * len(heads)}}}", r"\hline", " & ".join(heads) + r" \\", r"\hline")
    for fate in fates:
        omega = "" if fate.omega is None else "$" + r"\approx " * (not fate.located) + f"{fate.omega:f}$"
        cells = [
            *(f"${fate.equation.values[name]:.10g}$" for name in axis),
            code(fate.code),
            fate.kind,
            omega,
        ]
        cells += [code(fate.partner), "" if fate.shift is None else f"${fate.shift}$"]
        runs = ", ".join(f"$[{low:f}, {high:f}]$" for low, high in stable_ends(fate))
        yield " & ".join(cells + [runs or stable_text(fate)] * charting.stability) + r" \\"
    yield from (r"\hline", r"\end{tabular}")
