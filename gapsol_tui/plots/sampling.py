"""From a soliton to the few hundred points that a plot of it needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gapsol_tui.plots import look
from gapsol_tui.plots.canvas import Limits
from gapsol_tui.plots.chart import Curve
from gapsol_tui.plots.potential import potential_curve
from gapsol_tui.plots.soliton import NamedCell, Profile
from gapsol_tui.plots.tiles import Thumbnail
from solver import linear, solutions
from solver.analyses import branch, stability
from solver.errors import GapsolError
from solver.files import number_text
from solver.model import Equation, Symbol, number, quietly
from solver.numbers import known, significant

_SAMPLES_A_LOBE = 16
_READ_DIGITS = 6
_MOST_NAMED = 42


def sample_profile(
    soliton: solutions.Soliton,
    width: int,
    window: Limits | None = None,
    level: int | None = None,
    log: bool = False,
    others: Sequence[solutions.Soliton] = (),
    difference: bool = False,
) -> Profile:
    """The data for a plot `width` cells wide: by default of the whole code, with two wells on each side.

    With `level`, the orbits from the ends of that bracket are sampled too. `others` are laid over it,
    or with `difference` the last of them is taken from it.
    """
    equation, code = soliton.equation, soliton.code
    wells = max(len(each.code) for each in (soliton, *others))
    window = window or (equation.borders(-1)[0], equation.borders(wells + 2)[1])
    profile = _sampled(
        _less(soliton, others[-1]) if difference else soliton,
        width,
        window,
        lambda k: code[k - 1] if 1 <= k <= len(code) else 0,
        lambda x: () if level is None else soliton.edge_orbits(level, x),
        log,
    )
    profile = replace(profile, cells=_named_cells(equation, window))
    if difference:
        return replace(profile, difference=True)
    overlays = tuple(sample_profile(other, width, window, log=log).psi for other in others)
    return replace(profile, overlays=overlays, peak=max(each.peak for each in (soliton, *others)))


def _wells_in(equation: Equation, window: Limits) -> range:
    low, high = ((x - equation.well(0)) / equation.medium.d * equation.cells.count for x in window)
    return range(math.floor(low) - equation.cells.count + 1, math.ceil(high) + equation.cells.count)


def _named_cells(equation: Equation, window: Limits) -> tuple[NamedCell, ...]:
    """None, if the cells are alike. Many get no alphabets, which could not be read."""
    wells = () if equation.alike else _wells_in(equation, window)

    def held(well: int) -> str:
        if not (numbers := linear.symbol_numbers(equation, well)):
            return "0"
        return f"±{numbers[0]}" + (look.MORE if equation.attracts else f"–{numbers[-1]}" * (len(numbers) > 1))

    return tuple(
        NamedCell(equation.well(k), equation.first_cell + k - 1, held(k) if len(wells) <= _MOST_NAMED else "")
        for k in wells
        if window[0] <= equation.well(k) <= window[1]
    )


def link_places(soliton: solutions.Soliton) -> Generator[None, None, tuple[float, ...]]:
    """The x in the middle of each unstable link. There are none unless the count bears out the rule."""
    links = None
    if stability.unstable_links(soliton.code, soliton.L):
        # A finite problem may have a solution where the whole line has none.
        with suppress(GapsolError):
            links = (yield from quietly(stability.count_real(soliton))).unstable_links
    return tuple((soliton.equation.well(a) + soliton.equation.well(b)) / 2 for a, b in links or ())


def reading(
    solution: solutions.Soliton | solutions.BoundedState, x: float, less: solutions.Soliton | None = None
) -> str:
    """`ψ = 1.23456` at x with only its known digits, or a bound if none is. Δψ, if `less` is taken away."""
    name, value, error = "ψ", float(solution(x)), _error(solution, abs(x))
    if less:
        name, value, error = "Δψ", value - less(x), error + _error(less, abs(x))
    if shown := known(value, error, _READ_DIGITS):
        return f"{name} = {number_text(shown)}"
    return f"|{name}| < 1e{math.ceil(math.log10(abs(value) + error))}"


def _error(solution: solutions.Soliton | solutions.BoundedState, reach: float) -> float:
    """How far ψ, in doubles, may be from the true solution's where |x| is within `reach`."""
    reach /= solution.equation.medium.length
    # The truncation is an estimate, which the true distance can pass by a little.
    relative = 2 * float(solution.error.truncation) + float(solution.error.rounding) + 1e-14 * (100 + reach)
    return relative * solution.peak + float(solution.psi_error)


def _less(soliton: solutions.Soliton, other: solutions.Soliton) -> _Plain:
    """The difference. Where it is within the errors it is zero, or a fitted axis would magnify noise."""

    def psi(x: ArrayLike) -> ArrayLike:
        apart, reach = soliton(x) - other(x), float(np.abs(x).max())
        return np.where(np.abs(apart) > _error(soliton, reach) + _error(other, reach), apart, 0)

    return _Plain(soliton.equation, max(soliton.L, other.L), soliton.peak + other.peak, psi)


def sample_thumbnail(soliton: solutions.Soliton, wells: int, width: int) -> Thumbnail:
    """A small plot, centred in a window for `wells` symbols, with four digits of the norm."""
    equation, reach = soliton.equation, ((wells - 1) / 2 + 1.25) * soliton.equation.medium.d
    reach /= equation.cells.count
    centre = (equation.well(1) + equation.well(len(soliton.code))) / 2
    profile = sample_profile(soliton, width, (centre - reach, centre + reach))
    norm = significant(soliton.norm, min(4, len(soliton.shown("norm").as_tuple().digits)))
    return Thumbnail(
        profile.window,
        profile.psi,
        profile.potential,
        profile.peak,
        f"norm {number_text(norm)}",
        profile.period,
    )


def sample_state(state: solutions.BoundedState, width: int, wells: Limits) -> Profile:
    """The same for a periodic state or a wall, over a stretch counted in wells."""
    low, high = (state.equation.well(0) + well * state.equation.medium.d for well in wells)
    return _sampled(state, width, (low, high), state.symbol, lambda _: (), log=False)


def sample_point(point: branch.BranchPoint, L: int, symbols: int, width: int) -> Profile:
    """The same for a point of a branch. Its wells have no symbols."""
    equation = point.equation
    window = equation.well(-2) - equation.medium.d / 2, equation.well(symbols + 3) + equation.medium.d / 2
    solution = _Plain(equation, L, point.peak, point)
    return replace(_sampled(solution, width, window, lambda _: 0, lambda _: (), log=False), wells=())


@dataclass(frozen=True)
class _Plain:
    equation: Equation
    L: int
    peak: float
    psi: Callable[[ArrayLike], ArrayLike]

    def __call__(self, x: ArrayLike) -> ArrayLike:
        return self.psi(x)


def _sampled(
    solution: solutions.Soliton | solutions.BoundedState | _Plain,
    width: int,
    window: Limits,
    symbol: Callable[[int], Symbol],
    edges: Callable[[NDArray[np.float64]], tuple[ArrayLike, ...]],
    log: bool,
) -> Profile:
    equation, (low, high) = solution.equation, window
    columns, period = max(width, 1) * look.DOTS[0], equation.medium.d
    wells = [(equation.well(k), symbol(k)) for k in _wells_in(equation, window)]
    lobes = max(solution.L, *(abs(number(each)) for _, each in wells)) + 1
    each = max(4, math.ceil((high - low) / period * equation.cells.count * lobes * _SAMPLES_A_LOBE / columns))
    x = np.linspace(low, high, columns * each)

    def curve(values: NDArray[np.float64]) -> Curve:
        if log:
            with np.errstate(divide="ignore"):
                values = np.log10(np.abs(values))
        return _envelope(x, values, columns)

    medium = equation.medium
    name = "U+W" if medium.W else "U" if medium.uniform or np.ptp(medium.survey.U) else "g"
    return Profile(
        window=(low, high),
        psi=curve(np.asarray(solution(x), dtype=float)),
        potential=potential_curve(equation, window, 2 * columns, name == "g"),
        peak=float(solution.peak),
        wells=tuple(wells),
        edges=tuple(curve(np.asarray(edge, dtype=float)) for edge in edges(x)),
        log=log,
        period=period,
        pitch=period / equation.cells.count,
        lattice=name,
    )


def _envelope(x: NDArray[np.float64], y: NDArray[np.float64], columns: int) -> Curve:
    """The least and the greatest sample of each column of dots, so that no peak is lost between columns."""
    groups = y.reshape(columns, -1)
    finite = np.isfinite(groups)
    least = np.where(finite, groups, np.inf).argmin(axis=1)
    greatest = np.where(finite, groups, -np.inf).argmax(axis=1)
    starts = np.arange(columns) * groups.shape[1]
    kept = np.union1d(starts + least, starts + greatest)
    return Curve(x[kept].tolist(), y[kept].tolist())
