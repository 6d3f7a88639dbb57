"""What would make the samples fit. A hint is given only once they have been changed so, and do fit.

Against a smooth bump φ, the equation reads ∫ψφ'' + ∫(ω − U − gψ² − qψ⁴)ψφ = 0. That needs no derivative of
the samples, and is linear in ω, A and the scale of g, so least squares over many bumps suggests them.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from solver.analyses.identify.guessing import smoothed
from solver.analyses.identify.nearest import Search
from solver.analyses.identify.signs import one_signed, signed
from solver.analyses.identify.unseen import End
from solver.analyses.identify.wells import SampledWells
from solver.errors import InputError, NoSolutionError
from solver.flow.coefficients import Model, cosine_sum
from solver.linear.floquet import make_lattice
from solver.model.records import Progress
from solver.runtime.arrays import Array

_WELLS = 40
_TRIALS = 10
_CAUSES = ((), ("ω",), ("scale",), ("shift",), ("A",), ("ω", "A"), ("ω", "scale"), ("scale", "shift"))
_EVERY_CAUSE = ("ω", "A", "scale", "shift")
_STRETCHES = {
    1.0: "",
    math.pi: "x multiplied by π (its period seems to be 1)",
    0.5: "x halved (its period seems to be 2π)",
    math.pi / 2: "x multiplied by π/2 (its period seems to be 2)",
    2 * math.pi: "x multiplied by 2π (its period seems to be 1/2)",
}
_FORMS = {1.0: "a modulus |ψ|", 0.5: "a density |ψ|²"}


@dataclass(frozen=True, slots=True)
class _Change:
    """Its numbers are rounded as they are shown. `power` turns samples without signs into |ψ|."""

    stretch: float = 1.0
    power: float | None = None
    omega: float | None = None
    A: float | None = None
    factor: float = 1.0
    shift: float = 0.0

    def applied(self, grid: SampledWells) -> SampledWells:
        equation, x = grid.equation.at(self.omega, self.A), grid.x * self.stretch + self.shift
        psi = grid.psi if self.power is None else np.abs(grid.psi) ** self.power
        changed = SampledWells(equation, x, psi * self.factor)
        return changed if self.power is None else SampledWells(equation, x, signed(changed))

    def __str__(self) -> str:
        parts = [_STRETCHES[self.stretch]] * (self.stretch != 1)
        parts += [f"{name} ≈ {new:g}" for name, new in (("ω", self.omega), ("A", self.A)) if new is not None]
        if self.factor != 1:
            parts.append(f"ψ multiplied by about {self.factor:g}")
        if self.shift == math.pi / 2:
            parts.append("x moved by half a period, which is the other sign of A")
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
    powers = list(_FORMS) if one_signed(grid) else [None]
    bases = [_Change(stretch, power) for stretch in ([1.0] if near else _STRETCHES) for power in powers]
    suggestions: list[tuple[float, _Change]] = []
    for base in bases:
        yield Progress("looking for the cause of the misfit")
        suggestions += _suggestions(base, _strongest_part(grid, base.stretch), model)
    changes = dict.fromkeys(change for _, change in sorted(suggestions, key=lambda pair: pair[0]))
    for change in [change for change in changes if change != _Change()][:_TRIALS]:
        with suppress(InputError, NoSolutionError):
            changed = change.applied(grid)
            trial = Search(make_lattice(changed.equation), changed)
            fit = yield from trial.run()
            # A piece of one hump is like that of many a soliton.
            if fit and fit.holds(tolerance) and min(End(trial, fit, side).room for side in (-1, 1)) > 0.25:
                return str(change)
    return None


def _strongest_part(grid: SampledWells, stretch: float) -> SampledWells:
    near = np.abs(grid.x - grid.x[np.abs(grid.psi).argmax()]) * stretch < _WELLS * math.pi / 2
    return SampledWells(grid.equation, grid.x[near], grid.psi[near])


def _suggestions(base: _Change, samples: SampledWells, model: Model) -> Iterator[tuple[float, _Change]]:
    """Changes on top of `base`, each with the defect that it leaves, and a handicap for each cause."""
    spacing, equation = model.spacing / 8, samples.equation
    half = round(min(3 / model.rate, 1.5) / spacing)
    x = np.arange(samples.x[0] * base.stretch, samples.x[-1] * base.stretch, spacing)
    if len(x) < 6 * half or len(samples.x) < 3:
        return
    psi = smoothed(base.applied(samples), x, spacing)
    angle = np.arange(-half, half + 1) * (math.pi / 2 / half)
    bump = np.cos(angle) ** 6
    curvature = (30 * np.cos(angle) ** 4 - 36 * bump) * (math.pi / 2 / half / spacing) ** 2

    stride = max(half // 4, 1)
    power = np.convolve(psi**2, bump, "valid")[::stride]

    def tested(values: Array, against: Array = bump) -> Array:
        """Only where ψ is strong: elsewhere its noise would outweigh it."""
        return np.convolve(values, against, "valid")[::stride][power >= 0.02 * power.max()]

    cubic = cosine_sum(np.array(equation.g, dtype=float), x) * psi**3
    bending, quintic = tested(psi, curvature), tested(equation.quintic * psi**5)
    if not (size := float(np.linalg.norm(bending))):
        return
    defect = bending - tested(SampledWells(equation, x, psi).curvature(psi))
    cosine, sine = tested(np.cos(2 * x) * psi), tested(np.sin(2 * x) * psi)
    columns = {
        "ω": {"ω": -tested(psi)},
        "A": {"A": cosine},
        "scale": {"scale": tested(cubic)} | ({"quintic": quintic} if equation.quintic else {}),
        "shift": {"A": cosine, "sine": sine},
    }
    for causes in (*_CAUSES, _EVERY_CAUSE):
        terms = {name: column for cause in causes for name, column in columns[cause].items()}
        matrix = np.array(list(terms.values())).reshape(len(terms), len(defect)).T
        amounts = np.linalg.lstsq(matrix, defect)[0]
        left = float(np.linalg.norm(defect - matrix @ amounts)) / size
        found = dict(zip(terms, amounts.tolist(), strict=True))
        if left < 0.4 and found.get("scale", 0) > -1:
            yield (left + 0.002) * 1.4 ** len(terms), _rounded(base, samples, found)


def _rounded(base: _Change, samples: SampledWells, found: dict[str, float]) -> _Change:
    equation = samples.equation

    def shown(old: float, new: float) -> float | None:
        if abs(new - old) <= (5e-3 if len(found) > 1 else 1e-3) * max(abs(old), 1):
            return None
        return float(f"{new:.{3 + (abs(new) > 10 or abs(new - old) < 0.01 * abs(old))}g}")

    A, sine = equation.A + found.get("A", 0), found.get("sine", 0)
    shift = -math.atan2(sine * equation.A, A * equation.A) / 2
    if abs(shift) > 2e-3:
        A = math.copysign(math.hypot(A, sine), equation.A)
    return replace(
        base,
        omega=shown(equation.omega, equation.omega + found.get("ω", 0)),
        A=shown(equation.A, A),
        factor=shown(1, math.sqrt(1 + found.get("scale", 0))) or 1.0,
        shift=math.pi / 2 if abs(shift) > math.pi / 2 - 0.02 else float(f"{shift:.3g}") * (abs(shift) > 2e-3),
    )
