"""The paper's accuracy check: solve again with larger M, K and ψ∞, and measure what moved."""

from collections.abc import Iterator

import gmpy2
from gmpy2 import mpfr

from solver.errors import InputError
from solver.model.records import Bracket, Progress, Verification
from solver.model.settings import MAX_PERIODS, MAX_PSI_INF, Settings
from solver.numbers.shielding import shielded
from solver.orbit.accuracy import make_cutoff
from solver.solutions.soliton import Soliton, profile_of
from solver.solutions.solving import solve_steps


@shielded
def verify_steps(soliton: Soliton) -> Iterator[Bracket | Progress | Verification]:
    """The second solve as it happens, by the same method. The last item is the comparison.

    M and K grow by enough to cut the truncation error a thousandfold, and ψ∞ a hundredfold.
    """
    more = make_cutoff(profile_of(soliton).lattice).wells_to_gain(3)
    if max(soliton.M, soliton.K) + more > MAX_PERIODS:
        raise InputError(
            f"the check needs {more:,} more empty wells, which takes M or K above {MAX_PERIODS:,}", "verify"
        )
    settings = Settings(
        M=soliton.M + more,
        K=soliton.K + more,
        psi_inf=min(100 * soliton.psi_inf, MAX_PSI_INF),
        digits=soliton.digits,
        method=soliton.settings.method,
        step=soliton.settings.step,
    )
    for step in solve_steps(soliton.equation, soliton.code, settings):
        if not isinstance(step, Soliton):
            yield step
    assert isinstance(step, Soliton)
    yield _compare(soliton, step)


def _compare(first: Soliton, second: Soliton) -> Verification:
    more, lattice = second.M - first.M, profile_of(first).lattice
    skipped = more * lattice.model.steps
    psi, (_, later_psi, later_dpsi) = first.samples()[1], second.samples()
    with gmpy2.context(precision=max(first.epsilon.precision, second.epsilon.precision, 64)):
        # ε is compared at the first launch, as the part of the second orbit along the unstable direction.
        stretch = mpfr(second.multiplier) ** more
        epsilon = linear = second.epsilon * stretch
        if abs(psi[0]) > 1e-200 or isinstance(psi[0], mpfr):
            parts = mpfr(later_psi[skipped]) / psi[0], mpfr(later_dpsi[skipped]) / first.samples()[2][0]
            epsilon = first.epsilon * (parts[0] + parts[1]) / 2
        # Between the launches e becomes e·stretch·(1 + bend·e²), which gives the scale of each bracket.
        bend = (epsilon / linear - 1) / second.epsilon**2
        widths = [
            abs(
                b.width * abs(stretch) * (1 + bend * (b.left**2 + b.left * b.right + b.right**2)) / a.width
                - 1
            )
            for a, b in zip(first.brackets, second.brackets, strict=False)
        ]
        known = [bracket.offset_error / bracket.width for bracket in (*first.brackets, *second.brackets)]
        energy_scale = abs(first.energy) + abs(first.equation.omega) * first.norm
        return Verification(
            M=second.M,
            K=second.K,
            psi_inf=second.psi_inf,
            norm=abs(mpfr(second.norm) / first.norm - 1),
            energy=abs(mpfr(second.energy) - first.energy) / energy_scale,
            epsilon=abs(epsilon / first.epsilon - 1),
            profile=max(abs(a - b) for a, b in zip(psi, later_psi[skipped:], strict=False)) / first.peak,
            widths=max(widths, default=None),
            resolution=mpfr(first.error.rounding) + second.error.rounding,
            width_resolution=2 * max(known) if widths else None,
        )
