"""Branches, verdicts and runs in time as datasets, each number cut to the digits that are known."""

from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal

from solver import solutions
from solver.analyses.branch.record import Border, DiagramPoint, Eigenvalue, Trace
from solver.analyses.evolution.record import Evolution
from solver.analyses.stability.record import Stability, shown_rate
from solver.analyses.stability.spectra import known_parts
from solver.files.datasets import Cell, Dataset
from solver.files.documents import envelope, equation_keys
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.numbers.decimals import known, significant

_BAND_ERROR = 4e-9
_POINT_COLUMNS = ("omega", "A", "norm", "energy", "kind", "code")
_VERDICT_COLUMNS = ("verdict", "threshold", "growth_rate")
_COUNT_COLUMNS = ("real_at_least", "growth_below")
_FIGURES = ("norm_drift", "energy_drift", "norm_absorbed", "norm_error", "energy_error")


def verdict_keys(found: Stability) -> dict[str, Cell]:
    threshold = Decimal(f"{found.threshold:.3g}")
    return {
        "verdict": found.verdict,
        "threshold": threshold,
        "growth_rate": shown_rate(found),
        "growth_below": threshold if found.growth_below else None,
        "real_at_least": found.real_at_least,
    }


def eigenvalue_keys(found: Stability) -> list[dict[str, Decimal]]:
    return [
        {"re": re, "im": im, "error": significant(error, 2)}
        for (re, im), error in zip(found.shown(), found.errors, strict=True)
    ]


def stability_dataset(equation: Equation, code: Code, found: Stability) -> Dataset:
    """A row for each unstable eigenvalue."""
    header = envelope("stability") | {
        **equation_keys(equation),
        "code": code,
        **verdict_keys(found),
        "note": found.note,
        "bound": {"re": significant(found.bound.real, 3), "im": significant(found.bound.imag, 3)},
    }
    eigenvalues = eigenvalue_keys(found)
    bands = [{"lower": known(a, _BAND_ERROR), "upper": known(b, _BAND_ERROR)} for a, b in found.bands]
    rows = [tuple(keys.values()) for keys in eigenvalues]
    document = header | {"unstable_links": found.unstable_links, "eigenvalues": eigenvalues, "bands": bands}
    return Dataset(header, ("re", "im", "error"), rows, document)


def branch_dataset(
    equation: Equation, targets: Sequence[float], traces: Sequence[Trace], eigenvalues: bool = False
) -> Dataset:
    """A row for each point, or for each of their `eigenvalues`. The traces after the first are `others`."""
    first, *others = traces
    header = envelope("branch") | {
        **equation_keys(equation),
        "code": first.code,
        "parameter": first.parameter,
        "targets": tuple(Decimal(repr(target)) for target in targets),
    }
    judged = any(point.stability for point in first.points)
    columns = ("branch", *_POINT_COLUMNS, *_VERDICT_COLUMNS * judged, "located", *_COUNT_COLUMNS * judged)
    columns += () if equation.alike else ("cell",)
    points: list[dict[str, Cell]] = []
    for trace in traces:
        for index, point in enumerate(trace.points):
            keys = {"branch": trace.code, "point": index, **_point_keys(point, trace.parameter)}
            points += [keys | _root_keys(each) for each in point.eigenvalues()] if eigenvalues else [keys]
    if eigenvalues:
        columns = ("branch", "point", "omega", "A", "norm", "re", "im", "error", "krein")
    if first.parameter not in columns:
        at = columns.index("norm")
        columns = (*columns[:at], first.parameter, *columns[at:])
    rows = [[keys.get(name) for name in columns] for keys in points]
    document = header | _trace_keys(first) | {"others": [_trace_keys(trace) for trace in others]}
    return Dataset(header, columns, rows, document)


def _event_keys(point: DiagramPoint, parameter: str) -> dict[str, Cell]:
    return {**point.shown(parameter), "located": point.doubt is None}


def _border_keys(border: Border) -> dict[str, object]:
    (lower, upper), (before, after) = border.interval(), border.verdicts
    return {"lower": lower, "upper": upper, "from": before, "to": after}


def _point_keys(point: DiagramPoint, parameter: str) -> dict[str, Cell]:
    keys: dict[str, Cell] = {**_event_keys(point, parameter), "kind": point.kind, "code": point.code}
    keys |= {"cell": point.cell} if point.code else {}
    return keys | (verdict_keys(point.stability) if point.stability else {})


def _root_keys(found: Eigenvalue) -> dict[str, Cell]:
    re, im = known_parts(found.value, found.error)
    return {"re": re, "im": im, "error": significant(found.error, 2), "krein": found.krein}


def _spectrum_keys(point: DiagramPoint) -> dict[str, object]:
    keys: dict[str, object] = {"eigenvalues": eigenvalue_keys(point.stability)} if point.stability else {}
    modes = [_root_keys(each) for each in point.eigenvalues() if each.krein]
    return keys | ({"modes": modes} if point.modes else {})


def _trace_keys(trace: Trace) -> dict[str, object]:
    return {
        "code": trace.code,
        "ends": [
            {"end": leg.end, "note": leg.note} | ({} if leg.mode is None else {"mode": leg.mode})
            for leg in trace.legs
        ],
        "returns_as": trace.returns_as,
        "folds": [_event_keys(point, trace.parameter) for point in trace.met("fold")],
        "breakings": [_event_keys(point, trace.parameter) for point in trace.met("breaking")],
        "borders": [_border_keys(border) for leg in trace.legs for border in leg.borders],
        "points": [_point_keys(point, trace.parameter) | _spectrum_keys(point) for point in trace.points],
    }


def evolution_dataset(soliton: "solutions.Soliton", found: Evolution, initial: str | None = None) -> Dataset:
    """The arrays are `x`, `density` (|Ψ|², a row a time) and `final`. `initial` names the start's file."""
    run, growth, eigenvalue = found.run, found.growth, found.eigenvalue
    header = envelope("evolution") | {
        **equation_keys(soliton.equation),
        "code": soliton.code,
        "settings": asdict(soliton.settings),
        **{name: getattr(run, name) for name in ("time", "noise", "seed", "mode", "absorb", "samples")},
        "kick": run.kick,
        "pair": run.pair,
        "phase": _plain(run.phase),
        "initial": initial,
        "points": found.points,
        "periods": found.periods,
        "layer": found.layer,
        "dt": _plain(found.dt),
        **{name: _rounded(getattr(found, name), 3) for name in _FIGURES},
        "growth": growth
        and {
            "rate": _rounded(growth.rate, 6),
            "spread": _rounded(growth.spread, 2),
            "start": _rounded(growth.start, 6),
            "stop": _rounded(growth.stop, 6),
        },
        "eigenvalue": eigenvalue and {"re": _rounded(eigenvalue.real, 6), "im": _rounded(eigenvalue.imag, 6)},
        "collapse": found.collapse and _rounded(found.collapse, 3),
        "trusted": found.trusted,
        "doubts": " ".join(found.doubts) or None,
    }
    rows = [(_plain(t), _rounded(value, 6)) for t, value in zip(found.t, found.deviation, strict=True)]
    centre = [known(x, 1e-8 * soliton.equation.medium.d) for x in found.centre.tolist()]
    document = header | {
        "deviation": [{"t": t, "value": value} for t, value in rows],
        "centre": {"t": [t for t, _ in rows], "value": centre},
    }
    arrays = {"x": found.x, "density": found.density, "final": found.final}
    table = [(*row, x) for row, x in zip(rows, centre, strict=True)]
    return Dataset(header, ("t", "deviation", "centre"), table, document, arrays)


def _rounded(value: float, digits: int) -> Decimal:
    return significant(float(value), digits) if value else Decimal(0)


def _plain(value: float) -> Decimal:
    return Decimal(f"{value:.15g}")
