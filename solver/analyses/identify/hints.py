"""What would make the samples fit. A hint is given only once they have been changed so, and do fit.

Against a smooth bump φ, the equation reads ∫aψφ'' + ∫(ω − U − W − F(ψ²))ψφ = 0. That needs no derivative of
the samples, so least squares over many bumps suggests other parameters, another scale of ψ or origin of x.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from solver.analyses.identify.guessing import smoothed
from solver.analyses.identify.nearest import Search
from solver.analyses.identify.signs import one_signed, signed
from solver.analyses.identify.unseen import End
from solver.analyses.identify.wells import SampledWells, in_wells
from solver.errors import InputError, NoSolutionError
from solver.flow.coefficients import Model
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.runtime.arrays import Array

_WELLS = 40
_TRIALS = 10
_SCALE, _SHIFT = "scale of ψ", "origin of x"
"""Causes beside the parameters, whose names have no spaces."""
_PERIODS = {"π": math.pi, "1": 1.0, "2π": 2 * math.pi, "2": 2.0, "1/2": 0.5}
_FACTORS = {
    math.pi: "multiplied by π",
    0.5: "halved",
    math.pi / 2: "multiplied by π/2",
    math.tau: "multiplied by 2π",
}
_FORMS = {1.0: "a modulus |ψ|", 0.5: "a density |ψ|²"}


@dataclass(frozen=True, slots=True)
class _Change:
    """Its numbers are rounded as they are shown.

    `period` names the one that the samples seem to have, and `power` turns samples without signs into |ψ|.
    """

    equation: Equation
    period: str | None = None
    power: float | None = None
    values: tuple[tuple[str, float], ...] = ()
    factor: float = 1.0
    shift: float = 0.0

    @property
    def stretch(self) -> float:
        return self.equation.medium.d / _PERIODS[self.period] if self.period else 1.0

    def applied(self, grid: SampledWells) -> SampledWells:
        equation, x = self.equation.at(**dict(self.values)), grid.x * self.stretch + self.shift
        psi = grid.psi if self.power is None else np.abs(grid.psi) ** self.power
        changed = in_wells(equation, x, psi * self.factor)
        return changed if self.power is None else replace(changed, psi=signed(changed))

    def __str__(self) -> str:
        how = _FACTORS.get(self.stretch, f"multiplied by {self.stretch:.8g}")
        parts = [f"x {how} (its period seems to be {self.period})"] * bool(self.period)
        parts += [f"{'ω' if name == 'omega' else name} ≈ {new:.12g}" for name, new in self.values]
        if self.factor != 1:
            parts.append(f"ψ multiplied by about {self.factor:g}")
        if self.shift == self.equation.medium.d / 2:
            remark = ", which is the other sign of A" * _half_period_negates_A(self.equation)
            parts.append(f"x moved by half a period{remark}")
        elif self.shift:
            parts.append(f"about {self.shift:g} added to x")
        changes = f" with {' and '.join(parts)}" if parts else ""
        if self.power:
            return f"they fit as {_FORMS[self.power]}{changes}, but the code needs the signs: save ψ itself"
        if self.factor > 1.02 and len(parts) == 1:
            phase = math.acos(1 / self.factor)
            changes += f", as would the real part of a ψ with a global phase of ±{phase:.2g}"
        return f"they would fit{changes}"


def hint(search: Search, tolerance: float) -> Generator[Progress, None, str | None]:
    """A change with which the samples fit a soliton to within `tolerance`, if one is found."""
    grid, model, best = search.grid, search.lattice.model, search.best
    # A lone hump in other units of x is like that of some other lattice, so a near miss is not stretched.
    near = best is not None and best.alike and best.misfit < 0.08 * best.soliton.peak
    powers: list[float | None] = [None] if not (one_signed(grid) and search.lattice.gap.index) else []
    powers += list(_FORMS) * one_signed(grid)
    periods = [name for name, period in _PERIODS.items() if not (near or math.isclose(period, grid.period))]
    bases = [_Change(grid.equation, period, power) for period in (None, *periods) for power in powers]
    suggestions: list[tuple[float, _Change]] = []
    for base in bases:
        yield Progress("looking for the cause of the misfit")
        suggestions += _suggestions(base, _strongest_part(grid, base.stretch), model)
    changes = dict.fromkeys(change for _, change in sorted(suggestions, key=lambda pair: pair[0]))
    for change in [change for change in changes if change != _Change(grid.equation)][:_TRIALS]:
        with suppress(InputError, NoSolutionError):
            changed = change.applied(grid)
            trial = Search(changed)
            fit = yield from trial.run()
            # A piece of one hump is like that of many a soliton.
            if fit and fit.holds(tolerance) and min(End(trial, fit, side).room for side in (-1, 1)) > 0.25:
                return str(change)
    return None


def _strongest_part(grid: SampledWells, stretch: float) -> SampledWells:
    near = np.abs(grid.x - grid.x[np.abs(grid.psi).argmax()]) * stretch < _WELLS * grid.period / 2
    return SampledWells(grid.equation, grid.x[near], grid.psi[near])


def _suggestions(base: _Change, samples: SampledWells, model: Model) -> Iterator[tuple[float, _Change]]:
    """Changes on top of `base`, each with the defect that it leaves, and a handicap for each cause."""
    equation, count = base.equation, 16 * math.ceil(3.1 * model.rate + 1.5)
    spacing, half = samples.period / count, round(min(3 / model.rate, 1.5) * count / math.pi)
    x = np.arange(samples.x[0] * base.stretch, samples.x[-1] * base.stretch, spacing)
    if len(x) < 6 * half or len(samples.x) < 3:
        return
    psi = smoothed(base.applied(samples), x, spacing)
    angle = np.arange(-half, half + 1) * (math.pi / 2 / half)
    bump = np.cos(angle) ** 6
    curvature = (30 * np.cos(angle) ** 4 - 36 * bump) * (count / 2 / half) ** 2
    # Only where ψ is strong: elsewhere its noise would outweigh it.
    starts = np.arange(0, len(x) - 2 * half, max(half // 4, 1))
    power = np.convolve(psi**2, bump, "valid")[starts]
    under = starts[power >= 0.02 * power.max(), None] + np.arange(len(bump))
    bending = psi[under] @ curvature
    if not (size := float(np.linalg.norm(bending))):
        return
    lattice, terms = _one_period(equation, x[0], count), model.terms
    changes = dict(_nearby(equation, x[0], count))

    density, bumps = psi**2, psi[under] * bump

    @cache
    def tested(step: float, name: str = "") -> Array:
        """Rows of the terms with U + W − ω, with F and with F's powers above the first.

        x is moved by `step` points, and the parameter `name` by its own step.
        """
        whole, rows = math.floor(step), changes[name][1] if name else lattice
        places = np.arange(whole, whole + count + 1) % count
        rows = rows[:, places[:-1]] * (whole + 1 - step) + rows[:, places[1:]] * (step - whole)
        V, g = np.tile(rows, len(x) // count + 1)[:, : len(x)]
        V = V + _added(changes[name][2] if name else equation, x + step * spacing, spacing)
        F = terms.factor(g, density)
        values = np.array([V, F, terms.stiffening(g, density) - F]).take(under, axis=1)
        return np.asarray(np.einsum("ijk,jk->ij", values, bumps))

    def fitted(causes: tuple[str, ...], step: float) -> tuple[float, dict[str, float]]:
        linear, nonlinear, higher = tested(step)
        columns = {
            name: np.add(*tested(step, name)[:2]) - linear - nonlinear for name in changes if name in causes
        }
        if _SCALE in causes:
            columns |= {_SCALE: nonlinear} | ({"": higher} if higher.any() else {})
        if _SHIFT in causes:
            columns[_SHIFT] = np.add(*tested(step + 0.5)[:2]) - np.add(*tested(step - 0.5)[:2])
        matrix, defect = (
            np.reshape(list(columns.values()), (-1, len(bending))).T,
            bending - linear - nonlinear,
        )
        amounts = np.linalg.lstsq(matrix, defect)[0]
        found = dict(zip(columns, amounts.tolist(), strict=True))
        return float(np.linalg.norm(defect - matrix @ amounts)) / size, found

    names = [name for name in changes if name != "omega"]
    for causes in (
        *((), ("omega",), (_SCALE,), (_SHIFT,), ("omega", _SCALE), (_SCALE, _SHIFT)),
        *(causes for name in names for causes in ((name,), ("omega", name), (name, _SHIFT))),
        ("omega", *names[:1], _SCALE, _SHIFT),
    ):
        step = 0.0
        if _SHIFT in causes:
            rest = tuple(cause for cause in causes if cause != _SHIFT)
            step = min(range(-count // 2, count // 2, count // 8), key=lambda step: fitted(rest, step)[0])
            for _ in range(2):
                step += fitted(causes, step)[1][_SHIFT]
        left, found = fitted(causes, step)
        if left < 0.4 and found.get(_SCALE, 0) > -1:
            found |= {name: found[name] * changes[name][0] for name in found.keys() & changes.keys()}
            shift = (step + found.get(_SHIFT, 0)) * spacing
            yield (left + 0.002) * 1.4 ** (len(found) + (_SHIFT in found)), _rounded(base, found, shift)


def _one_period(equation: Equation, start: float, count: int) -> Array:
    """U − ω and g at so many points, in the solver's units. Means over their steps place a jump well."""
    medium = equation.medium
    x = start + (np.arange(count)[:, None] + (np.arange(16) - 7.5) / 16) * medium.d / count
    means: Array = np.array([medium.U(x) - equation.omega, medium.g(x)]).mean(axis=2) / medium.energy
    return means


def _added(equation: Equation, x: Array, spacing: float) -> Array | float:
    """The same of W, at any points."""
    if not (W := equation.medium.W):
        return 0.0
    return np.divide(W(x[:, None] + (np.arange(4) - 1.5) / 4 * spacing).mean(axis=1), equation.medium.energy)


def _nearby(
    equation: Equation, start: float, count: int
) -> Iterator[tuple[str, tuple[float, Array, Equation]]]:
    """For each parameter, a small step in it, and `_one_period` and the equation after that."""
    for name, value in equation.values.items():
        step = -0.02 * (equation.medium.energy if name == "omega" else value or 1)
        with suppress(InputError):
            other = equation.at(**{name: value + step})
            if other.medium.d == equation.medium.d and (name != "A" or equation.uses_A):
                yield name, (step, _one_period(other, start, count), other)


def _half_period_negates_A(equation: Equation) -> bool:
    with suppress(InputError):
        moved = _one_period(equation, 0.6 * equation.medium.d, 16)
        negated = _one_period(equation.at(A=-equation.A), 0.1 * equation.medium.d, 16)
        return bool(
            equation.uses_A and equation.A and equation.alike and np.allclose(moved, negated, 1e-9, 1e-9)
        )
    return False


def _rounded(base: _Change, found: dict[str, float], shift: float) -> _Change:
    equation, medium = base.equation, base.equation.medium

    def shown(old: float, new: float, unit: float) -> float | None:
        if abs(new - old) <= (5e-3 if len(found) > 1 else 1e-3) * unit:
            return None
        finer = math.ceil(math.log10(max(abs(new) / unit / 3, 1)))
        return float(f"{new:.{3 + finer + (abs(new) > 10 or abs(new - old) < 0.01 * unit)}g}")

    olds = equation.values
    news = {name: old + found[name] for name, old in olds.items() if name in found}
    if news.get("A", 0) * equation.A < 0 and _half_period_negates_A(equation):
        news["A"], shift = -news["A"], shift + medium.d / 2
    units = {name: abs(old) or 1.0 for name, old in olds.items()}
    units["omega"] = max(abs(equation.omega - medium.survey.U.mean()), medium.energy)
    values = ((name, shown(olds[name], new, units[name])) for name, new in news.items())
    shift = math.remainder(shift, medium.d)
    angle = abs(shift) / medium.length
    return replace(
        base,
        values=tuple((name, new) for name, new in values if new is not None),
        factor=shown(1, math.sqrt(1 + found.get(_SCALE, 0)), 1) or 1.0,
        shift=medium.d / 2
        if angle > math.pi / 2 - 0.02 and not medium.W
        else float(f"{shift:.3g}") * (angle > 2e-3),
    )
