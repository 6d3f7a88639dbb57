"""The classical Runge–Kutta method with a constant step, in compiled doubles or in gmpy2's numbers."""

import math
from collections.abc import Generator
from typing import Any, NamedTuple, TypeAlias, TypeVar

import gmpy2
import numpy as np
from gmpy2 import mpfr

from solver.errors import NoSolutionError
from solver.linear.floquet import Lattice
from solver.model.records import Progress
from solver.runtime.arrays import Array
from solver.runtime.compiling import kernel, uncompiled

T = TypeVar("T")
Work: TypeAlias = Generator[Progress, None, T]

DOUBLE = 53
_STEPS_BETWEEN_SIGNS = 4000
"""Of gmpy2's. A compiled step counts as a hundredth of one."""
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_GAUSS = tuple(zip(((_POINTS + 1) / 2).tolist(), (_WEIGHTS / 2).tolist(), strict=True))


@kernel
def march(
    v: Any, g: Any, q: Any, h: Any, bound: Any, y: Any, p: Any, start: int, stop: int
) -> tuple[Any, Any, int, int]:
    """Steps `start` to `stop` of y' = p, p' = (v + gy² + qy⁴)y, with v and g given at every half step.

    Returns y, p, the step reached and the zeros of y. It stops early where y is beyond `bound` and grows by
    a fifth in a step, since a constant step cannot follow a collapse any further.
    """
    half, sixth, zeros = h / 2, h / 6, 0
    for k in range(start, stop):
        if abs(y) > bound and 5 * h * p / y > 1:
            return y, p, k, zeros
        j = 2 * k
        u = y * y
        a1 = (v[j] + (g[j] + q * u if q else g[j]) * u) * y
        y2, p2 = y + half * p, p + half * a1
        u = y2 * y2
        a2 = (v[j + 1] + (g[j + 1] + q * u if q else g[j + 1]) * u) * y2
        y3, p3 = y + half * p2, p + half * a2
        u = y3 * y3
        a3 = (v[j + 1] + (g[j + 1] + q * u if q else g[j + 1]) * u) * y3
        y4, p4 = y + h * p3, p + h * a3
        u = y4 * y4
        a4 = (v[j + 2] + (g[j + 2] + q * u if q else g[j + 2]) * u) * y4
        middle_p, middle_a, negative = p2 + p3, a2 + a3, y < 0
        y, p = y + sixth * (p + middle_p + middle_p + p4), p + sixth * (a1 + middle_a + middle_a + a4)
        zeros += negative != (y < 0)
    return y, p, stop, zeros


class Shot(NamedTuple):
    """An orbit's fate. `spare` is how far past the target it reaches ψ∞: negative if it collapses before."""

    epsilon: mpfr
    spare: float
    sign: int
    zeros: int


class Shooter:
    """The Cauchy problem from the launch ε(ξ, η), with `steps` steps a period and `bits` of precision.

    The coefficients are the same doubles at every precision, so that all levels search one discrete map.
    Their rounding is far below the error of the step.
    """

    def __init__(self, lattice: Lattice, steps: int, psi_inf: float) -> None:
        model, medium = lattice.model, lattice.grid.medium
        self.model, self.steps, self.psi_inf, self.h = model, steps, psi_inf, math.pi / steps
        x = lattice.x(0) + np.linspace(0, medium.d, 2 * steps + 1)
        self._v, self._g = medium.U(x) / medium.energy - model.omega, medium.g(x) / medium.energy
        self._doubles = self._v, self._g, model.terms.q, self.h, 2 * model.bound
        self._precise = (
            *([mpfr(value, DOUBLE) for value in table.tolist()] for table in (self._v, self._g)),
            *(mpfr(value, DOUBLE) for value in self._doubles[2:]),
        )
        self.multiplier, self.xi, self.eta = self._floquet()
        self.exact = gmpy2.context(precision=DOUBLE)
        self.progress, self._work = Progress("shooting"), 0.0

    def _floquet(self) -> tuple[float, float, float]:
        (a, c, *_), (b, d, *_) = (
            march(self._v, 0 * self._g, 0.0, self.h, math.inf, y, p, 0, self.steps)
            for y, p in ((1.0, 0.0), (0.0, 1.0))
        )
        discriminant = (a - d) ** 2 / 4 + b * c
        if discriminant <= 0:
            raise NoSolutionError("this RK4 step cannot tell ω from the band's edge: take a smaller step")
        multiplier = (a + d) / 2 + math.copysign(math.sqrt(discriminant), a + d)
        slope = (multiplier - a) / b
        return multiplier, 1 / math.hypot(1, slope), slope / math.hypot(1, slope)

    @property
    def bits(self) -> int:
        return int(self.exact.precision)

    def raise_precision(self, bits: int) -> None:
        if bits > self.bits:
            self.exact = gmpy2.context(precision=bits)

    def between(self, a: mpfr, b: mpfr, fraction: float) -> mpfr:
        return self.exact.add(a, self.exact.mul(self.exact.sub(b, a), fraction))

    def shoot(self, epsilon: mpfr, periods: int) -> Work[Shot]:
        """It goes a quarter of a period past the target, so that `spare` is smooth through zero."""
        y, p = self._launch(epsilon)
        zeros = 0
        for period in range(periods + 1):
            stop = self.steps if period < periods else self.steps // 4
            y, p, reached, more = yield from self._march(y, p, 0, stop)
            zeros += more
            if reached < stop:
                spare = ((period - periods) * self.steps + reached) * self.h
                spare += self._distance_left(abs(float(y)), float(p), reached)
                return Shot(epsilon, spare, 1 if y > 0 else -1, zeros)
        return Shot(epsilon, math.inf, 0, zeros)

    def orbit(self, epsilon: mpfr, periods: int, nodes: int) -> Work[Array]:
        """(ψ, ψ') of an orbit that does not collapse, at so many nodes a period."""
        y, p = self._launch(epsilon)
        states, stride = [(float(y), float(p))], self.steps // nodes
        for start in list(range(0, self.steps, stride)) * periods:
            y, p, _, _ = yield from self._march(y, p, start, start + stride)
            states.append((float(y), float(p)))
        return np.array(states)

    def _launch(self, epsilon: mpfr) -> tuple[Any, Any]:
        if self.bits == DOUBLE:
            return float(epsilon) * self.xi, float(epsilon) * self.eta
        return self.exact.mul(epsilon, self.xi), self.exact.mul(epsilon, self.eta)

    def _march(self, y: Any, p: Any, start: int, stop: int) -> Work[tuple[Any, Any, int, int]]:
        if self._work > _STEPS_BETWEEN_SIGNS:
            self._work = 0
            yield self.progress
        if self.bits == DOUBLE:
            self._work += (stop - start) / 100
            return march(*self._doubles, y, p, start, stop)
        self._work += stop - start
        v, g, q, h, bound = self._precise
        with gmpy2.context(precision=self.bits):
            return uncompiled(march)(v, g, q, h, bound, y, p, start, stop)

    def _distance_left(self, y: float, p: float, step: int) -> float:
        """∫dψ/ψ' from y to ψ∞, with the coefficients frozen: about √2/y for the plain equation.

        Then ψ'² − Vψ² − gψ⁴/2 − qψ⁶/3 is constant, and the integrand is smooth in 1/ψ.
        """
        v, g, q = float(self._v[2 * step]), float(self._g[2 * step]), self.model.terms.q

        def well(psi: float) -> float:
            return psi**2 * (v + psi**2 * (g / 2 + q * psi**2 / 3))

        energy, span, total = p * p - well(y), 1 / y - 1 / self.psi_inf, 0.0
        for point, weight in _GAUSS:
            psi = 1 / (1 / y - point * span)
            total += weight * psi**2 / math.sqrt(max(energy + well(psi), 1e-6 * p * p))
        return total * span
