"""What the columns beside ψ mean for it. Each is used, or left out with a note, or refused by name."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.errors import InputError
from solver.files.readers.columns import Column, is_slope, label, monotonic, roles_of

_NEGLIGIBLE = 0.02
"""Of the peak of ψ."""


@dataclass
class Reading:
    """`doubt` names an unnamed column that is taken for ψ', and would be another profile if it were not."""

    x: Column
    psi: Column
    dpsi: Column | None = None
    doubt: str | None = None
    notes: list[str] = field(default_factory=list)
    was_complex: bool = False
    had_more: bool = False


def combined(
    names: Sequence[str], column: Callable[[int], Column], places: list[int], *, chosen: bool
) -> Reading:
    """The profile in the columns at `places`. If they were `chosen`, only its own parts are added."""
    x, psi, *third = map(column, places)
    reading, name, roles = Reading(x.real, psi), label(names, places[1]), roles_of(names)
    if np.abs(x.imag).max(initial=0) > 1e-6 * np.abs(x).max(initial=0):
        raise InputError(f"x, in {label(names, places[0])}, is complex: choose another column", "columns")
    if len(x) != len(psi):
        raise InputError(
            f"x, in {label(names, places[0])}, has {len(x):,} values, and ψ, in {name}, has {len(psi):,}:"
            " save as many of each, or name two that belong together, like --columns 1,2",
            "columns",
        )
    if third and len(third[0]) != len(x) and not chosen and roles[places[2]] in (None, "dpsi"):
        places, third = places[:2], []
    others = [k for k in range(len(names)) if k not in places]
    alone = not any(roles[k] == roles[places[1]] for k in others if roles[k])
    parts = [k for k, kind in enumerate(roles) if kind in ("phase", "imaginary") and k not in places[:2]]
    part = _part(psi, parts, roles) if alone else None
    if part is not None and len(values := column(part)) == len(psi):
        others, third = [k for k in others if k != part], [] if part in places else third
        name = f"{name} and {label(names, part)}"
        size = np.sqrt(np.abs(psi)) if roles[places[1]] == "density" else psi
        reading.psi = psi + 1j * values if roles[part] == "imaginary" else _phased(size, values)
        reading.notes.append(f"ψ was put together from {name}.")
    elif part is not None:
        raise InputError(f"{label(names, part)} has not as many values as ψ, in {name}: save as many of each")
    elif roles[places[1]] in ("modulus", "density") and not chosen:
        raise InputError(f"{name} has lost the signs of ψ, which the code needs: save ψ itself", "columns")
    elif third and not (chosen or names[places[2]]) and len(third[0]) == len(psi):
        third = _unnamed_third(reading, third[0], name, label(names, places[2]))
    turn = _make_real(reading, name)
    reading.dpsi = (third[0] * turn).real if third else None
    if not chosen:
        _leave_out(reading, names, column, others)
    return reading


def _part(psi: Column, parts: list[int], roles: list[str | None]) -> int | None:
    """A modulus is completed by a phase, and a real part by an imaginary one."""
    unsigned = psi.real.min(initial=0) >= 0
    kinds = () if np.iscomplexobj(psi) else ("phase", "imaginary") if unsigned else ("imaginary",)
    if "psi" in roles and "imaginary" in roles:
        kinds = kinds[-1:]
    return next((k for kind in kinds for k in parts if roles[k] == kind), None)


def _phased(size: Column, phase: Column) -> Column:
    """The phase may be in radians, in degrees or in units of π: in the right one, ψ is most nearly real."""
    readings = [size * np.exp(1j * unit * phase.real) for unit in (1, math.pi / 180, math.pi)]
    strong = np.abs(size) > 0.1 * np.abs(size).max(initial=0)
    if not strong.any() or np.ptp(phase.real[strong]) < 0.9:
        return readings[0]
    # Any phase is nearly constant in too small a unit.
    turning = [psi for psi in readings if (psi[strong] / psi[strong][0]).real.min() < 0]
    return next((psi for psi in turning if _is_real(psi, None)), readings[0])


def _unnamed_third(reading: Reading, values: Column, first: str, name: str) -> list[Column]:
    """Use it as a phase or an imaginary part if it is clearly one. Otherwise return it, as ψ'."""
    psi, order = reading.psi, np.argsort(reading.x)
    peak = np.abs(psi).max(initial=0)
    small = np.abs(values).max(initial=0) <= _NEGLIGIBLE * peak
    if np.iscomplexobj(values) and not (np.iscomplexobj(psi) or values.real.any()):
        # A fixed width has parted `1.5 +2.5i`.
        reading.psi = psi + values
        return []
    if not (small or np.iscomplexobj(psi) or np.iscomplexobj(values)):
        strong, phased = np.abs(psi) > 0.1 * peak, _phased(psi, values)
        if psi.min() >= 0 and _is_real(phased, None) and not has_hump(values[order]):
            steady = np.abs(np.sin(np.angle(phased[strong] / phased[strong][0]))).max() < 0.1
            if steady:
                reading.psi = phased
                reading.notes.append(f"ψ was put together from {first} and the phase in {name}.")
                return []
        if _is_real(psi + 1j * values, order):
            reading.psi = psi + 1j * values
            reading.notes.append(f"ψ was put together from {first} and the imaginary part in {name}.")
            return []
    if _is_profile(values, reading):
        reading.doubt = name
    return [values]


def _make_real(reading: Reading, name: str) -> complex:
    """Take the constant phase out of ψ, and return the factor that did."""
    psi = reading.psi
    if not np.iscomplexobj(psi):
        return 1
    order = np.argsort(reading.x)
    phase, turned = _phase(psi), psi * np.exp(-1j * _phase(psi))
    left = np.abs(turned.imag).max(initial=0) / max(np.abs(psi).max(initial=0), 1e-300)
    if not _is_real(psi, order):
        raise InputError(
            f"ψ is complex, in {name}: with the best constant phase, an imaginary part of {left:.0%} of the"
            " peak is left, so it is no stationary soliton: save one that is",
            "columns",
        )
    if abs(phase) > 1e-6:
        reading.notes.append(f"A global phase of {phase:.3g} was taken out, so the overall sign is a choice.")
    if left > 1e-6:
        reading.notes.append(f"An imaginary part of up to {left:.1e} of the peak was left out.")
    reading.psi, reading.was_complex = turned.real, True
    return complex(np.exp(-1j * phase))


def _phase(psi: Column) -> float:
    return float(np.angle(np.sum((psi / max(np.abs(psi).max(initial=0), 1e-300)) ** 2))) / 2


def _is_real(psi: Column, order: Column | None) -> bool:
    """Whether a constant phase leaves little of the imaginary part or, in this order of x, only noise."""
    turned = psi * np.exp(-1j * _phase(psi))
    if np.abs(turned.imag).max(initial=0) <= _NEGLIGIBLE * np.abs(psi).max(initial=0):
        return True
    if order is None:
        return False
    left = turned.imag[order]
    rough = np.linalg.norm(np.diff(left)) > 1.15 * np.linalg.norm(left)
    return bool(rough and not has_hump(left) and has_hump(turned.real[order]))


def has_hump(values: Column) -> bool:
    """Whether the values stand far higher somewhere than at one of their ends."""
    squares = (np.abs(values) / max(np.abs(values).max(initial=0), 1e-300)) ** 2
    end, width = max(len(values) // 10, 1), max(len(values) // 30, 5)
    if len(values) <= width:
        return False
    sums = np.cumsum(squares)
    highest = (sums[width:] - sums[:-width]).max() / width
    return bool(highest > 12 * min(squares[:end].mean(), squares[-end:].mean()))


def _is_profile(values: Column, reading: Reading) -> bool:
    """Whether a column has a hump, and is neither negligible nor a multiple of ψ, |ψ| or ψ²."""
    size, peak = np.abs(values).max(initial=0), np.abs(reading.psi).max(initial=0)
    if size <= _NEGLIGIBLE * peak or monotonic(values):
        return False
    # Differences of ψ are one or two fewer than ψ.
    if 0 < len(reading.x) - (n := len(values)) <= 2 and is_slope(reading.x[:n], reading.psi[:n], values):
        return False
    if len(values) == len(reading.psi):
        psi = reading.psi.real / max(peak, 1e-300)
        for known in psi, np.abs(psi), psi**2:
            if np.abs(values - known * (known @ values) / max(known @ known, 1e-300)).max() < 1e-3 * size:
                return False
        values = values[np.argsort(reading.x)]
    return has_hump(values)


def _leave_out(
    reading: Reading, names: Sequence[str], column: Callable[[int], Column], others: list[int]
) -> None:
    roles = roles_of(names)
    for k in others:
        try:
            values = column(k)
        except InputError:
            continue
        if roles[k] not in ("phase", "dpsi") and _is_profile(values, reading):
            raise InputError(
                f"{label(names, k)} has a hump of its own, and may be a second profile or an imaginary part:"
                " if it can be left out, name the columns of x and ψ, like --columns 1,2",
                "columns",
            )
    if others:
        reading.had_more = True
        listed = ", ".join(label(names, k) for k in others[:8]) + (", …" if len(others) > 8 else "")
        reading.notes.append(f"Not used: {listed}.")
