"""A short way for the commonest lattices, sums of sines and cosines: their series are one matrix product."""

import cmath
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from solver.formula.program import Program
from solver.formula.series import Array


class Waves(NamedTuple):
    """Re Σ amplitudes · exp(i · rates · x)."""

    rates: Array
    amplitudes: Any

    def series(self, x: Array, terms: int, unit: float) -> Array:
        """Taylor coefficients in t at x + unit·t, in the shape (terms, len(x))."""
        factors = np.empty((terms, len(self.rates)), complex)
        factors[0], factors[1:] = self.amplitudes, self.rates * (1j * unit) / np.arange(1, terms)[:, None]
        factors = factors.cumprod(axis=0)
        parts = []
        for start in range(0, len(x) or 1, block := 2**20 // (len(self.rates) + 1)):
            phases = self.rates[:, None] * x[start : start + block]
            parts.append(factors.real @ np.cos(phases) - factors.imag @ np.sin(phases))
        return parts[0] if len(parts) == 1 else np.hstack(parts)


def as_waves(program: Program, constants: Mapping[int, Array]) -> Waves | None:
    """The formula as a sum of waves, if it is written as one. `constants` are its constant steps."""
    # A form maps each rate to its amplitude, and None to the coefficient of x.
    forms: dict[int, dict[float | None, complex]] = {}
    for index in program.needs(program.result):
        kind, args, _ = program.steps[index]
        if index in constants:
            forms[index] = {0.0: constants[index].item()}
        elif kind == "x":
            forms[index] = {None: 1.0}
        elif kind == "add":
            a, b = (forms[arg] for arg in args)
            forms[index] = a | {rate: a.get(rate, 0) + size for rate, size in b.items()}
        elif kind == "multiply" and (args[0] in constants or args[1] in constants):
            factor, other = args if args[0] in constants else args[::-1]
            forms[index] = {rate: forms[factor][0.0] * size for rate, size in forms[other].items()}
        elif kind in ("sin", "cos") and forms[args[0]].keys() <= {None, 0.0}:
            rate, phase = (forms[args[0]].get(key, 0).real for key in (None, 0.0))
            forms[index] = {rate: cmath.exp(1j * phase) * (-1j if kind == "sin" else 1)}
        else:
            return None
        if not all(map(cmath.isfinite, forms[index].values())):
            return None
    form = forms[program.result]
    return None if None in form else Waves(np.array(list(form)), np.array(list(form.values()), complex))
