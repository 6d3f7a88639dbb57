"""What a run in time gives. Nothing here needs numba or SciPy."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.analyses.evolution.run import Run
from solver.model.notebook import html_table
from solver.runtime.arrays import Array


@dataclass(frozen=True, slots=True)
class Growth:
    """The deviation follows exp(`rate`·t) from t = `start` to `stop`, where the fit has the size `first`.

    `spread` is how far the rate of any third of that stretch is from `rate`.
    """

    rate: float
    spread: float
    start: float
    stop: float
    first: float


@dataclass(frozen=True, eq=False)
class Frame:
    """The state at one of the sample times: |Ψ|² at the points x, and the distance from the soliton.

    So many `points` of x make one period.
    """

    t: float
    deviation: float
    x: Array = field(repr=False)
    density: Array = field(repr=False)
    points: int
    centre: float
    state: Any = field(default=None, repr=False)
    """What `evolve_steps` needs to go on from here."""


@dataclass(frozen=True, eq=False)
class Evolution:
    """A finished run. `density[i, j]` is |Ψ|² at `t[i]` and `x[j]`, and `final` is Ψ at the last time.

    `deviation` is the least ‖Ψ − exp(iθ)ψ‖/‖ψ‖ over θ, in L². The drifts are the largest changes at the
    sample times, against N and against |E| + |ω|N. They include what absorbing edges took, which is
    `norm_absorbed` of N by the end; `norm_error` and `energy_error` leave that out. `eigenvalue` is the
    fastest on the whole line: it is sought for a mode, and to check a `growth`. `points`, `periods` and `dt`
    are those used, with `layer` absorbing periods at each edge. `doubts` are the reasons, if any, not to
    trust the run. If Ψ becomes infinite, `collapse` is about that time, and `t` ends before it.

    `centre` is the centre of mass at each time. Unless the run is of one soliton `at_rest`, the deviation is
    from its start without the noise, and no growth is fitted.
    """

    run: Run
    points: int
    periods: int
    layer: int
    dt: float
    x: Array = field(repr=False)
    t: Array = field(repr=False)
    density: Array = field(repr=False)
    deviation: Array = field(repr=False)
    centre: Array = field(repr=False)
    final: NDArray[np.complex128] = field(repr=False)
    norm_drift: float
    energy_drift: float
    norm_absorbed: float
    norm_error: float
    energy_error: float
    growth: Growth | None
    eigenvalue: complex | None
    doubts: tuple[str, ...]
    collapse: float | None
    at_rest: bool

    @property
    def trusted(self) -> bool:
        return not self.doubts

    def _repr_html_(self) -> str:
        return html_table(
            "Evolution",
            {
                "time": self.run.time,
                "last deviation": f"{self.deviation[-1]:.3g}",
                "growth rate": self.growth and f"{self.growth.rate:.4g} ± {self.growth.spread:.1g}",
                "collapses at": self.collapse and f"{self.collapse:.3g}",
                "norm drift": f"{self.norm_drift:.2g}",
                "energy drift": f"{self.energy_drift:.2g}",
                "trusted": self.trusted,
                "doubts": " ".join(self.doubts) or None,
            },
        )
