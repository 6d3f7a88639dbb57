"""Internal modes, eigenfunctions and the spectra of periodic states as datasets."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from solver.analyses.stability.record import Stability
from solver.analyses.stability.spectra import Modes, PeriodicStability, known_parts, listed
from solver.files.datasets import Cell, Dataset
from solver.files.documents import envelope, equation_keys
from solver.model.codes import Code
from solver.model.equation import Equation
from solver.numbers.decimals import known, significant

_EDGE = 4e-9
_PLACES = 1e-7
"""Curves are written to six places."""


class Eigenfunctions(NamedTuple):
    """`values` is [function, u or v, point]. `numbers` are their places in the list of eigenvalues."""

    numbers: Sequence[int]
    x: Any
    psi: Any
    values: Any
    period: float


def with_modes(dataset: Dataset, found: Stability, modes: Modes) -> Dataset:
    """A verdict's dataset, with a row for each mode too."""
    searched = {"lower": significant(modes.lowest, 2) if modes.lowest else Decimal(0)}
    searched |= {"upper": Decimal(f"{modes.highest:g}"), "margin": Decimal(f"{modes.margin:g}")}
    added = {"searched": searched, "modes_note": modes.note}
    rows = [(*known_parts(z, error), significant(error, 2), sign) for z, error, sign in listed(found, modes)]
    document = {
        **dataset.document,
        **added,
        "modes": [{"im": im, "krein": krein, "error": error} for _, im, error, krein in rows if krein],
        "bands": [{"lower": known(a, _EDGE), "upper": known(b, _EDGE)} for a, b in modes.bands],
    }
    return Dataset({**dataset.header, **added}, ("re", "im", "error", "krein"), rows, document)


def with_eigenfunctions(dataset: Dataset, shapes: Eigenfunctions) -> Dataset:
    """The dataset of `with_modes`, with a row for each x instead. Its eigenvalues go into the header."""
    x = [Decimal(f"{point:.12g}") for point in shapes.x]
    columns, header, functions = {"x": x, "psi": _curve(shapes.psi)}, dict(dataset.header), []
    for number, (u, v) in zip(shapes.numbers, shapes.values, strict=True):
        eigenvalue = dict(zip(dataset.columns, dataset.rows[number - 1], strict=True))
        parts = {"u_re": u.real, "u_im": u.imag, "v_re": v.real, "v_im": v.imag}
        curves = {name: _curve(part) for name, part in parts.items()}
        header[f"eigenvalue_{number}"] = eigenvalue
        columns |= {f"{name}_{number}": curve for name, curve in curves.items()}
        functions.append({"number": number, **eigenvalue, **curves})
    return replace(
        dataset,
        header=header,
        columns=tuple(columns),
        rows=list(zip(*columns.values(), strict=True)),
        document={**dataset.document, "x": x, "psi": columns["psi"], "eigenfunctions": functions},
    )


def periodic_dataset(equation: Equation, code: Code, found: PeriodicStability) -> Dataset:
    """A row for each eigenvalue at each phase."""
    re, fastest = Decimal(0), None
    if (shown := found.shown()) and found.error:
        re, im, phase, k = shown
        fastest = {"re": re, "im": im, "error": significant(found.error, 2), "phase": phase, "k": k}
    header = envelope("periodic stability") | {
        **equation_keys(equation),
        "code": code,
        "verdict": found.verdict,
        "threshold": Decimal(f"{found.threshold:.3g}"),
        "growth_rate": re,
        "real_at_least": found.real_at_least,
        "fastest": fastest,
        "highest": significant(found.highest, 3),
        "note": found.note,
    }
    columns = "phase", "k", "re", "im", "krein"
    rows: list[Sequence[Cell]] = [
        (
            *(Decimal(f"{wave.phase / length:.12g}") for length in (1, found.length)),
            *(known(part, _PLACES / 100 if abs(z) > 1e-2 else _PLACES) for part in (z.real, z.imag)),
            krein,
        )
        for wave in found.waves
        for z, krein in zip(wave.eigenvalues, wave.krein, strict=True)
    ]
    spectrum = [dict(zip(columns, row, strict=True)) for row in rows]
    return Dataset(header, columns, rows, header | {"spectrum": spectrum})


def _curve(values: Any) -> list[Decimal]:
    return [known(value, _PLACES) for value in values.tolist()]
