"""Lattices whose true period is a whole fraction of the one given."""

import math
from collections.abc import Iterable

import numpy as np

from solver.model.equation import Equation


def _repeats(equation: Equation) -> str | None:
    medium = equation.medium
    x = np.arange(1, 65) * 0.6180339887498949 % 1 * medium.d
    for n in range(12, 1, -1):
        if all(
            np.allclose(f(x + medium.d / n), f(x), 1e-9, 1e-9 * medium.energy) for f in (medium.U, medium.g)
        ):
            return (
                f"This lattice's true period is {n} times shorter: give --period"
                f" '({equation.period.text})/{n}', and a code with one symbol for each true period"
            )
    return None


def shorter_period(equation: Equation) -> str | None:
    """The same equation as a command in its true period, if that is shorter than π.

    With ψ(x) = nφ(nx), ω and U are divided by n², g stays, and q is multiplied by n².
    """
    if equation.medium.W or equation.medium.uniform:
        return None
    if not (equation.is_cosine_sum and isinstance(equation.g, tuple)):
        return _repeats(equation)
    potential = (0.0, equation.A, *equation.harmonics)
    n = math.gcd(*(k for series in (potential, equation.g) for k, term in enumerate(series) if term))
    if n < 2:
        return None
    A, *harmonics = (term / n**2 for term in potential[n::n])
    options: dict[str, Iterable[float]] = {
        "--omega": [equation.omega / n**2],
        "-A": [A],
        "--harmonics": harmonics,
        "--g": equation.g[::n] if len(equation.g) > 1 or equation.g[0] != 1 else (),
        "--quintic": [equation.quintic * n**2] if equation.quintic else (),
    }
    words = (f"{name} {','.join(f'{v:.15g}' for v in values)}" for name, values in options.items() if values)
    return (
        f"This lattice's true period is π/{n}, and in that period the equation is `gapsol solve"
        f" {' '.join(words)}`. Give it a code with one symbol for each true period; its soliton φ gives"
        f" ψ(x) = {n}φ({n}x), with {n} times the norm"
    )
