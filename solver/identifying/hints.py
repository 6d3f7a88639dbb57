"""Which equation the samples do solve, whatever their code is.

Against a smooth bump φ, the equation reads ∫ψφ'' + ∫(ω − U − gψ² − qψ⁴)ψφ = 0. That needs no derivative of
the samples, and is linear in ω, A and the scale of g, so least squares over many bumps finds them.
"""

import math

import numpy as np

from solver.flow.lanes import Array
from solver.flow.model import Model, cosine_sum
from solver.identifying.grid import Grid
from solver.identifying.guessing import smoothed

_WELLS = 40
_CAUSES = (("ω",), ("scale",), ("shift",), ("A",), ("ω", "A"), ("ω", "scale"), ("ω", "A", "scale", "shift"))
"""The simplest explanation that is as good as the last is given."""


def hint(grid: Grid, model: Model) -> str | None:
    """What would make the samples fit, if that is clear."""
    equation, spacing = grid.equation, model.spacing / 8
    centre = grid.x[np.abs(grid.psi).argmax()]
    start, stop = (
        max(grid.x[0], centre - _WELLS * math.pi / 2),
        min(grid.x[-1], centre + _WELLS * math.pi / 2),
    )
    x, half = np.arange(start, stop, spacing), round(min(3 / model.rate, 1.5) / spacing)
    if len(x) < 6 * half:
        return None
    psi, angle = smoothed(grid, x, spacing), np.arange(-half, half + 1) * (math.pi / 2 / half)
    bump = np.cos(angle) ** 6
    curvature = (30 * np.cos(angle) ** 4 - 36 * bump) * (math.pi / 2 / half / spacing) ** 2

    def tested(values: Array, against: Array = bump) -> Array:
        return np.convolve(values, against, "valid")[:: max(half // 4, 1)]

    cubic = cosine_sum(np.array(equation.g, dtype=float), x) * psi**3
    potential = cosine_sum(np.array([-equation.omega, equation.A, *equation.harmonics], dtype=float), x)
    defect = tested(psi, curvature) - tested(potential * psi + cubic + equation.quintic * psi**5)
    cosine, sine = tested(np.cos(2 * x) * psi), tested(np.sin(2 * x) * psi)
    columns = {"ω": [-tested(psi)], "A": [cosine], "scale": [tested(cubic)], "shift": [cosine, sine]}

    def explained(causes: tuple[str, ...]) -> tuple[float, dict[str, float]]:
        names = [name for name in causes if name != "A" or "shift" not in causes]
        matrix = np.column_stack([column for name in names for column in columns[name]])
        changes = np.linalg.lstsq(matrix, defect)[0]
        keys = [key for name in names for key in (("A", "sine") if name == "shift" else (name,))]
        return float(np.linalg.norm(defect - matrix @ changes)), dict(
            zip(keys, changes.tolist(), strict=True)
        )

    least = explained(_CAUSES[-1])[0]
    if not least < 0.3 * np.linalg.norm(defect):
        return None
    for causes in _CAUSES:
        left, changes = explained(causes)
        if left <= 1.5 * least + 0.003 * np.linalg.norm(defect):
            return _worded(grid, changes)
    return None


def _worded(grid: Grid, changes: dict[str, float]) -> str | None:
    equation, parts = grid.equation, []
    A, sine = equation.A + changes.get("A", 0), changes.get("sine", 0)
    shift = math.atan2(sine * equation.A, A * equation.A) / 2
    if abs(shift) > 2e-3:
        A = math.copysign(math.hypot(A, sine), equation.A)
    for name, old, new in ("ω", equation.omega, equation.omega + changes.get("ω", 0)), ("A", equation.A, A):
        if abs(new - old) > (5e-3 if len(changes) > 1 else 1e-3) * max(abs(old), 1):
            parts.append(f"{name} ≈ {new:.{3 + (abs(new - old) < 0.01 * abs(old))}g}")
    strength = 1 + changes.get("scale", 0)
    if strength <= 0:
        return "they seem to solve an equation whose nonlinearity does not repel"
    if abs(strength - 1) > 4e-3:
        parts.append(f"ψ multiplied by about {math.sqrt(strength):.3g}")
    if abs(shift) > math.pi / 2 - 0.02:
        parts.append("x moved by half a period, which is the other sign of A")
    elif abs(shift) > 2e-3:
        parts.append(f"about {-shift:.3g} added to x")
    return f"they would fit better with {' and '.join(parts)}" if parts else None
