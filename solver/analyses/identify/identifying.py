"""Naming a profile, or saying why it has no name."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from solver.analyses.identify.fit import NOISIEST, Fit
from solver.analyses.identify.halves import find_half
from solver.analyses.identify.hints import hint
from solver.analyses.identify.nearest import Search
from solver.analyses.identify.record import (
    DEFAULT_TOLERANCE,
    NOT_THE_DERIVATIVE,
    Identification,
    MisfitError,
    Samples,
    UndecidedError,
    parse_tolerance,
    shortened,
)
from solver.analyses.identify.signs import dips, nodeless, one_signed, signs_lost
from solver.analyses.identify.unseen import check_ends, check_stretches, left_out, missing_part, no_samples
from solver.analyses.identify.wells import SampledWells, ordered, period_name
from solver.errors import InputError
from solver.model.codes import format_code
from solver.model.equation import Equation
from solver.model.records import Progress
from solver.model.steps import last_step
from solver.numbers.parsing import Number
from solver.runtime.arrays import Array
from solver.solutions.soliton import profile_of

_SAMPLES_A_WELL = 512
"""More add nothing to the search. The distance is measured at all of them."""
_NOTABLE = 1e-3
"""The cause of a misfit above this is looked for."""
_NEGLIGIBLE = 1e-8
"""A misfit above this gets a note, if it is also far above the noise."""


def identify(
    equation: Equation,
    x: ArrayLike,
    psi: ArrayLike,
    dpsi: ArrayLike | None = None,
    *,
    tolerance: Number = DEFAULT_TOLERANCE,
) -> Identification:
    """The code of the soliton of `equation` that these samples show, and their distance from it.

    `x`, `psi` and `dpsi` are equally long, and in the equation's own units. x may be uneven and in any order,
    and the soliton may lie in any wells. The code is decided by ψ, and `dpsi` is only compared.
    `tolerance` is the largest difference beyond noise in any well, as a root mean square relative to the
    soliton's peak, that is put down to the solver that made the samples.

    Raises `InputError` if the input is wrong, and `NoSolutionError` with the `reason` "misfit" if no soliton
    fits, or "undecided" if the samples cannot tell which does.
    """
    return last_step(identify_steps(equation, x, psi, dpsi, tolerance=tolerance), Identification)


def identify_steps(
    equation: Equation,
    x: ArrayLike,
    psi: ArrayLike,
    dpsi: ArrayLike | None = None,
    *,
    tolerance: Number = DEFAULT_TOLERANCE,
) -> Iterator[Progress | Identification]:
    """Signs of life, and then the answer. To cancel, stop iterating."""
    allowed, (grid, slopes) = parse_tolerance(tolerance), ordered(equation, x, psi, dpsi)
    search = Search(grid.thinned(_SAMPLES_A_WELL))
    if not grid.psi.any():
        raise MisfitError("ψ is 0 at every sample, which is no soliton: check that it is the right column")
    if grid.x[-1] - grid.x[0] < grid.period:
        remedy = yield from hint(search, allowed)
        raise UndecidedError(
            f"x covers only {grid.x[-1] - grid.x[0]:.3g}, less than one period: "
            + (remedy or f"give the whole profile, in units in which the period is {period_name(equation)}")
        )
    fit = yield from search.run()
    half, notes = (yield from find_half(search, allowed)), []
    whole, sides = (half.whole, [-half.side]) if half else (search, [-1, 1])
    if half:
        fit = half.fit
        notes.append(f"The samples are {half}. The other half was taken to be their mirror image.")
    if fit is None or not fit.alike:
        cause = f" (for the likeliest code, {search.failure})" if search.failure and not fit else ""
        raise (
            yield from _misfit(search, allowed, f"the samples are like no soliton of this equation{cause}")
        )
    try:
        notes += check_ends(whole, whole.best or fit, sides)
    except UndecidedError as cut:
        # In other units of x, a whole profile can look cut off.
        if not fit.holds(allowed) and (remedy := (yield from hint(search, allowed))):
            raise MisfitError(f"the samples do not fit these parameters; {remedy}") from None
        raise cut
    if difference := _difference(fit, grid, allowed):
        raise (yield from _misfit(search, allowed, difference))
    _check_signs(fit)
    _check_decided(whole, whole.best or fit, sides[0])
    notes += check_stretches(search, fit)
    misfit, better = fit.misfit / fit.soliton.peak, None
    if misfit > _NOTABLE:
        better = yield from hint(whole, misfit / 2)
    found = _measured(whole, fit, grid, slopes, better)
    yield replace(found, notes=(*notes, *found.notes))


def _difference(fit: Fit, grid: SampledWells, allowed: float) -> str | None:
    """How the samples differ from the nearest soliton, if it is too much."""
    peak = fit.soliton.peak
    if fit.misfit > allowed * peak:
        return (
            f"the samples do not fit these parameters: beyond their noise, they differ from the nearest"
            f" soliton by {_percent(fit.misfit / peak)} of its peak, most of all at"
            f" x = {fit.grid.x[np.abs(fit.residual).argmax()]:.4g}, and the tolerance is {_percent(allowed)}"
        )
    if fit.scatter > NOISIEST * peak:
        return f"the samples scatter about the nearest soliton by {_percent(fit.scatter / peak)} of its peak"
    if (k := fit.outlier(grid, allowed)) is not None:
        distance = abs(grid.psi[k] - fit.at(grid.x[k : k + 1])[0]) / peak
        return (
            f"the sample at x = {grid.x[k]:.6g} is {_percent(distance)} of the peak away from the nearest"
            " soliton, which is more than noise and the tolerance explain"
        )
    return None


def _misfit(search: Search, allowed: float, cause: str) -> Generator[Progress, None, MisfitError]:
    remedy = yield from hint(search, allowed)
    if not remedy and one_signed(search.grid) and search.lattice.gap.index:
        remedy = "they never change sign, as a soliton does: if they are |ψ| or a density, save ψ itself"
    remedy = remedy or missing_part(search)
    return MisfitError(f"{cause}; {remedy or 'check the equation, and the units of x and ψ'}")


def _check_signs(fit: Fit) -> None:
    """In a deep lattice, |ψ| of one code is very near to the soliton of another."""
    if sum(symbol != 0 for symbol in fit.where.code) > 1 and signs_lost(fit):
        raise UndecidedError(
            "the samples do not change sign where a soliton does, so they may be |ψ|, and cannot fix the"
            f" signs in a code like {shortened(fit.where.code)}: save ψ itself with all its digits, or add a"
            " column named phase"
        )


def _check_decided(search: Search, fit: Fit, side: int) -> None:
    """It begins on that side, so that it names a well of the samples and not of their mirror image."""
    grid, where, noise = fit.grid, fit.where, fit.scatter / fit.soliton.peak
    remedy = "give more samples there, or less noisy ones"
    margins = dict(zip(grid.wells.tolist(), search.margins(fit).tolist(), strict=True))
    for well in range(where.first - 1, where.last + 2)[::-side]:
        if margins.get(well, 0) < 1:
            if hole := left_out(grid, range(well, well + 1)):
                raise UndecidedError(
                    f"{no_samples(hole)}, so the symbol of the well at x = {grid.centre(well):.4g}"
                    " cannot be told: give that stretch too"
                )
            count = grid.counts[grid.wells == well].sum()
            raise UndecidedError(
                f"the symbol of the well at x = {grid.centre(well):.4g} cannot be told from {count}"
                f" sample{'s' * int(count != 1)} that scatter by {_percent(noise)} of the peak: check the"
                f" equation, or {remedy}"
            )
    for rival in filter(None, search.fits.values()):
        if rival is not fit and not fit.beats(rival):
            place = grid.x[np.abs(fit.psi - rival.psi).argmax()]
            raise UndecidedError(
                f"the codes {shortened(where.code)} and {shortened(rival.where.code)} fit almost equally"
                f" well, and differ most at x = {place:.4g}: check the equation, or {remedy}"
            )


def _measured(
    search: Search, fit: Fit, grid: SampledWells, slopes: Array | None, better: str | None
) -> Identification:
    soliton, where, peak = fit.soliton, fit.where, fit.soliton.peak
    residual = np.abs(grid.psi - fit.at(grid.x)) / peak
    core, noise, misfit = grid.within(where.first - 1, where.last + 1), fit.noise / peak, fit.misfit / peak
    notes, dpsi_distance = [], None
    if signs_lost(fit):
        notes.append(
            "The samples do not change sign where the soliton does. If they are |ψ|, its sign is unknown."
        )
    elif nodeless(fit) and one_signed(grid) and any(4 * own >= other for own, other in dips(fit)):
        notes.append("If the samples are |ψ|, a hump may have the other sign: they cannot show a node there.")
    if misfit > min(_NOTABLE, max(30 * noise, _NEGLIGIBLE)):
        notes.append(
            f"The samples differ from the soliton beyond their noise, by {_percent(misfit)} of its peak: "
            f"{better or 'their grid or box may be too small, or their parameters slightly other'}."
        )
    if residual.max() > max(10 * noise + 5 * misfit, 1e-2):
        notes.append(
            f"The sample at x = {grid.x[residual.argmax()]:.6g} is far off, and was taken for noise."
        )
    if not search.complete and not fit.exact:
        notes.append(
            "Codes can be much alike at these parameters, and only the likeliest others were ruled out."
        )
    if slopes is not None:
        steepest = float(np.abs(profile_of(soliton).chain.nodes[:, 1]).max()) / grid.unit
        true = soliton.derivative(grid.x - fit.shift)
        dpsi_distance = float(np.abs(slopes - true).max() / max(steepest, np.abs(true).max()))
        if np.linalg.norm((slopes - true)[core]) > 0.5 * np.linalg.norm(true[core]) or dpsi_distance > 0.5:
            notes.append(NOT_THE_DERIVATIVE)
    equation, shift = grid.equation, where.first - 1
    if not equation.alike:
        equation, shift = equation.at(first_cell=equation.first_cell + shift), 0
    return Identification(
        equation=equation,
        code=where.code,
        shift=shift + fit.grid.origin / grid.period if fit.grid.origin else shift,
        distance=float(residual.max()),
        rms=math.sqrt(np.mean(residual[core] ** 2)),
        noise=noise,
        misfit=misfit,
        dpsi_distance=dpsi_distance,
        peak=peak,
        samples=len(grid.x),
        route=soliton.route,
        notes=tuple(notes),
    )


def _percent(fraction: float) -> str:
    return f"{float(f'{100 * fraction:.2g}'):g}%"


def identify_samples(
    equation: Equation, samples: Samples, tolerance: float = DEFAULT_TOLERANCE
) -> Iterator[Progress | Identification]:
    """As `identify_steps`. The reader's notes go with the answer, and with a refusal too."""
    try:
        for step in identify_steps(equation, samples.x, samples.psi, samples.dpsi, tolerance=tolerance):
            yield _annotated(step, samples) if isinstance(step, Identification) else step
    except (MisfitError, UndecidedError) as error:
        notes = list(samples.notes)
        if samples.doubt:
            notes.append(f"The file's {samples.doubt} was taken for ψ'.")
        raise type(error)(". ".join([str(error), " ".join(notes)]) if notes else str(error)) from None


def _annotated(found: Identification, samples: Samples) -> Identification:
    if samples.doubt and NOT_THE_DERIVATIVE in found.notes:
        raise InputError(
            f"the file's {samples.doubt} is not ψ' and has a hump of its own, so it may be an imaginary part"
            " or a second profile: if it can be left out, name the columns of x and ψ, like --columns 1,2",
            "columns",
        )
    notes = [*samples.notes, *found.notes]
    if samples.equation and samples.equation.at(first_cell=found.equation.first_cell) != found.equation:
        notes.append("The options replace some of the parameters that the file states.")
    if samples.code and samples.code != found.code:
        notes.append(f"The file's header states another code, {format_code(samples.code)}.")
    return replace(found, notes=tuple(notes))
