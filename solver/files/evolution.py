"""A run as a dataset: for `--json`, and for files."""

from dataclasses import asdict
from decimal import Decimal
from typing import TYPE_CHECKING

from solver.analyses.evolution.record import Evolution
from solver.files.dataset import Dataset
from solver.files.documents import envelope, equation_keys
from solver.numbers.decimals import significant

if TYPE_CHECKING:
    from solver.solutions.soliton import Soliton

_FIGURES = ("norm_drift", "energy_drift", "norm_absorbed", "norm_error", "energy_error")


def evolution_dataset(soliton: "Soliton", found: Evolution) -> Dataset:
    """The table has `t` and `deviation`; the arrays are `x`, `density` (|Ψ|², a row a time) and `final`."""
    run, growth, eigenvalue = found.run, found.growth, found.eigenvalue
    header = envelope("evolution") | {
        **equation_keys(soliton.equation),
        "code": soliton.code,
        "settings": asdict(soliton.settings),
        **{name: getattr(run, name) for name in ("time", "noise", "seed", "mode", "absorb", "samples")},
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
        "trusted": found.trusted,
        "doubts": " ".join(found.doubts) or None,
    }
    rows = [(_plain(t), _rounded(value, 6)) for t, value in zip(found.t, found.deviation, strict=True)]
    document = header | {"deviation": [{"t": t, "value": value} for t, value in rows]}
    arrays = {"x": found.x, "density": found.density, "final": found.final}
    return Dataset(header, ("t", "deviation"), rows, document, arrays)


def _rounded(value: float, digits: int) -> Decimal:
    return significant(float(value), digits) if value else Decimal(0)


def _plain(value: float) -> Decimal:
    return Decimal(f"{value:.15g}")
